using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// Poses and the measurements between them, brought into the best agreement by Gauss-Newton. The first pose stays
/// fixed.
/// </summary>
internal sealed class PoseGraph
{
    /// <summary>Beyond this error a loop pulls less and less, so a false one cannot fold the map.</summary>
    private const double LoopToleranceSquaredSigmas = 16;

    /// <summary>A new loop starts far from met, so it counts in full for this many steps.</summary>
    private const int TrustedIterations = 2;

    /// <summary>Holds the first pose to 0.1 mm and 0.1 mrad. Without it the whole graph could move.</summary>
    private const double AnchorInformation = 1e8;

    /// <summary>The graph has settled when no pose moves by 1 mm or 1 mrad.</summary>
    private const double SettledSquaredStep = 1e-6;

    private readonly List<List<Constraint>> constraintsByPose = [];

    public List<Pose2> Poses { get; } = [];

    public List<Constraint> Constraints { get; } = [];

    public void Add(Pose2 pose)
    {
        Poses.Add(pose);
        constraintsByPose.Add([]);
    }

    public void Add(Constraint constraint)
    {
        Constraints.Add(constraint);
        constraintsByPose[constraint.From].Add(constraint);
        constraintsByPose[constraint.To].Add(constraint);
    }

    /// <summary>One pose as seen from another.</summary>
    public Pose2 OffsetBetween(int from, int to) => Poses[from].ToLocal(Poses[to]);

    public Vector3 ErrorOf(Constraint constraint) =>
        Vector3.Between(constraint.Offset, OffsetBetween(constraint.From, constraint.To));

    /// <summary>
    /// How far each pose is from one, by the shortest way along the measurements. Drift between two poses grows with
    /// that.
    /// </summary>
    public double[] TravelFrom(int start)
    {
        double[] travel = new double[Poses.Count];
        Array.Fill(travel, double.PositiveInfinity);
        travel[start] = 0;
        var open = new PriorityQueue<int, double>();
        open.Enqueue(start, 0);
        while (open.TryDequeue(out int pose, out double travelSoFar))
        {
            if (travelSoFar > travel[pose])
                continue;
            foreach (Constraint constraint in constraintsByPose[pose])
            {
                // A radian turned counts as a metre driven. A loop's change of heading was never driven.
                double turn = constraint.IsLoop ? 0 : Math.Abs(constraint.Offset.Yaw);
                double total = travelSoFar + constraint.Offset.Position.Length + turn;
                int other = pose == constraint.From ? constraint.To : constraint.From;
                if (total < travel[other])
                {
                    travel[other] = total;
                    open.Enqueue(other, total);
                }
            }
        }

        return travel;
    }

    /// <param name="maxIterations">It stops sooner once the graph has settled.</param>
    /// <param name="trustedFrom">Loops from this constraint on count in full at first.</param>
    public void Optimize(int maxIterations, int trustedFrom = int.MaxValue)
    {
        for (int iteration = 0; iteration < maxIterations; iteration++)
        {
            var system = new SparseSystem(Poses.Count);
            system.Add(0, 0, Matrix3.Diagonal(AnchorInformation, AnchorInformation, AnchorInformation));
            for (int index = 0; index < Constraints.Count; index++)
                Linearize(Constraints[index], system, isTrusted: iteration < TrustedIterations && index >= trustedFrom);

            Vector3[] steps = system.Solve();
            if (!steps.All(step => double.IsFinite(step.Dot(step))))
                return;
            for (int pose = 0; pose < Poses.Count; pose++)
                Poses[pose] += steps[pose];
            if (steps.All(step => step.Dot(step) < SettledSquaredStep))
                return;
        }
    }

    private void Linearize(Constraint constraint, SparseSystem system, bool isTrusted)
    {
        int from = constraint.From;
        int to = constraint.To;
        Vector3 error = ErrorOf(constraint);
        Matrix3 information = constraint.Information;
        if (constraint.IsLoop && !isTrusted)
            information *= 1 / (1 + information.SquaredSigmas(error) / LoopToleranceSquaredSigmas);

        // How the error changes with each pose. Turning the first also swings the second across its view.
        Point2 seen = Poses[from].ToLocal(Poses[to].Position);
        var swing = new Matrix3(new Vector3(0, 0, seen.Y), new Vector3(0, 0, -seen.X), default);
        Matrix3 toJacobian = Matrix3.Rotation(-Poses[from].Yaw);
        Matrix3 fromJacobian = toJacobian * -1 + swing;

        Matrix3 fromWeighted = fromJacobian.Transposed * information;
        Matrix3 toWeighted = toJacobian.Transposed * information;
        system.Add(from, from, fromWeighted * fromJacobian);
        system.Add(to, to, toWeighted * toJacobian);
        system.Add(from, to, fromWeighted * toJacobian);
        system.RightSide[from] -= fromWeighted * error;
        system.RightSide[to] -= toWeighted * error;
    }
}
