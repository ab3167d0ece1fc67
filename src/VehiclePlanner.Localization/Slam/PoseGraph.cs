using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>Where one pose was measured to be, seen from another, with the information of that in the first one's frame.</summary>
internal sealed record Constraint(int From, int To, Pose2 Offset, Matrix3 Information, bool IsLoop);

/// <summary>Poses and the measurements between them, brought into the best agreement by Gauss-Newton. The first pose stays fixed.</summary>
internal sealed class PoseGraph
{
    /// <summary>Beyond this weighted squared error a loop pulls less and less, so a false one cannot fold the map.</summary>
    private const double Tolerance = 16;

    private readonly List<List<Constraint>> touching = [];

    public List<Pose2> Poses { get; } = [];

    public List<Constraint> Constraints { get; } = [];

    public void Add(Pose2 pose)
    {
        Poses.Add(pose);
        touching.Add([]);
    }

    public void Add(Constraint constraint)
    {
        Constraints.Add(constraint);
        touching[constraint.From].Add(constraint);
        touching[constraint.To].Add(constraint);
    }

    public Vector3 ErrorOf(Constraint constraint) =>
        Vector3.Between(constraint.Offset, Poses[constraint.From].ToLocal(Poses[constraint.To]));

    /// <summary>How far each pose is from one, by way of the measurements. Drift between two poses grows with that.</summary>
    public double[] TravelFrom(int start)
    {
        double[] travel = [.. Poses.Select(_ => double.PositiveInfinity)];
        PriorityQueue<int, double> open = new([(start, travel[start] = 0)]);
        while (open.TryDequeue(out int pose, out double so))
        {
            foreach (Constraint constraint in so > travel[pose] ? [] : touching[pose])
            {
                int other = constraint.From + constraint.To - pose;
                double farther =
                    so + constraint.Offset.Position.Length + Math.Abs(constraint.IsLoop ? 0 : constraint.Offset.Yaw);
                if (farther < travel[other])
                    open.Enqueue(other, travel[other] = farther);
            }
        }

        return travel;
    }

    /// <param name="iterations">The most steps.</param>
    /// <param name="trustedFrom">Loops from this constraint on count in full at the first step, since a new one starts far from met.</param>
    public void Optimize(int iterations, int trustedFrom = int.MaxValue)
    {
        for (int iteration = 0; iteration < iterations; iteration++)
        {
            var system = new SparseSystem(Poses.Count);
            system.Add(0, 0, Matrix3.Diagonal(1e8, 1e8, 1e8));
            for (int index = 0; index < Constraints.Count; index++)
                Linearize(Constraints[index], system, isTrusted: iteration < 2 && index >= trustedFrom);
            Vector3[] steps = system.Solve();
            double longest = steps.Max(step => step.Dot(step));
            if (!steps.All(step => double.IsFinite(step.Dot(step))))
                return;
            for (int pose = 0; pose < Poses.Count; pose++)
                Poses[pose] += steps[pose];
            if (longest < 1e-6)
                return;
        }
    }

    private void Linearize(Constraint constraint, SparseSystem system, bool isTrusted)
    {
        (int from, int to) = (constraint.From, constraint.To);
        Vector3 error = ErrorOf(constraint);
        Matrix3 information =
            constraint.Information
            * (constraint.IsLoop && !isTrusted ? 1 / (1 + constraint.Information.Weigh(error) / Tolerance) : 1);
        Point2 seen = Poses[from].ToLocal(Poses[to].Position);
        Matrix3 byTo = Matrix3.Rotation(-Poses[from].Yaw);
        Matrix3 byFrom = byTo * -1 + new Matrix3(new(0, 0, seen.Y), new(0, 0, -seen.X), default);
        Matrix3 fromWeighted = byFrom.Transposed * information;
        Matrix3 toWeighted = byTo.Transposed * information;
        system.Add(from, from, fromWeighted * byFrom);
        system.Add(to, to, toWeighted * byTo);
        system.Add(from, to, fromWeighted * byTo);
        system.Right[from] -= fromWeighted * error;
        system.Right[to] -= toWeighted * error;
    }
}
