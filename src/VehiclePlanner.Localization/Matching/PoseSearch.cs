using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// Finds a pose that is known only roughly: tries a lattice of them on a coarse grid, then aligns the most promising. It works
/// in slices, so that the control loop can spread a search over many ticks.
/// </summary>
internal sealed class PoseSearch
{
    private const int Probes = 64;
    private const int Finalists = 24;
    private const int MostFineLatticePoints = 60_000;

    private readonly Cloud cloud = new();
    private readonly Echo[] turned = new Echo[Probes];
    private readonly (Pose2 Pose, double Score)[] finalists = new (Pose2, double)[Finalists];
    private readonly Match[] aligned = new Match[Finalists];
    private SurfaceMap? map;
    private Pose2 centre;
    private double step;
    private double yawStep;
    private double radius;
    private int level;
    private int halfSide;
    private int halfTurns;
    private int turn;
    private int row;
    private int finalistCount;
    private int alignedCount;

    /// <summary>The best match, once the search is done.</summary>
    public Match Best { get; private set; }

    /// <summary>The score of the best other place, which tells how sure <see cref="Best"/> is.</summary>
    public double RivalScore { get; private set; }

    public void Begin(SurfaceMap surfaces, Cloud scan, Pose2 around, double withinMetres, double withinRadians)
    {
        (map, centre, radius) = (surfaces, around, withinMetres);
        cloud.CopyFrom(scan);
        for (level = 1; ; level++)
        {
            step = SurfaceMap.CellSide(level) * (level == 1 ? 1.4 : 1);
            yawStep = step / 6;
            (halfSide, halfTurns) = (
                (int)Math.Ceiling(withinMetres / step),
                (int)Math.Ceiling(Math.Min(withinRadians, Math.PI) / yawStep)
            );
            if (level == SurfaceMap.Levels - 1 || 8L * halfSide * halfSide * halfTurns <= MostFineLatticePoints)
                break;
        }

        (turn, row, finalistCount, alignedCount) = (-halfTurns, -halfSide, 0, 0);
    }

    /// <summary>Does about this many grid look-ups, and tells whether the search is done.</summary>
    public bool Advance(int work)
    {
        for (; turn <= halfTurns && work > 0; work -= (2 * halfSide + 1) * Probes / 2)
        {
            TryRow();
            (turn, row) = row < halfSide ? (turn, row + 1) : (turn + 1, -halfSide);
        }

        for (; alignedCount < finalistCount && work > 0; work -= 20 * cloud.Count)
        {
            aligned[alignedCount] = ScanMatcher.Align(
                map!,
                cloud,
                finalists[alignedCount].Pose,
                Matrix3.Covariance(3 * step, 5 * yawStep).Inverse,
                level
            );
            alignedCount++;
        }

        if (turn <= halfTurns || alignedCount < finalistCount)
            return false;
        Judge();
        return true;
    }

    private void TryRow()
    {
        int probes = Math.Min(Probes, cloud.Count);
        double yaw = centre.Yaw + turn * yawStep;
        double side = SurfaceMap.CellSide(level);
        double cellsPerMetre = 1 / side;
        double softness = 1 / (4 * side * side);
        Point2 forward = Point2.Polar(1, yaw);
        for (int probe = 0; probe < probes; probe++)
        {
            Echo echo = cloud.Echoes[probe * cloud.Count / probes];
            turned[probe] = new(echo.Point.Rotated(forward), echo.Facing.Rotated(forward));
        }

        for (int column = -halfSide; column <= halfSide; column++)
        {
            Point2 position = centre.Position + new Point2(column, row) * step;
            double score = probes;
            double needed = finalistCount == Finalists ? finalists[^1].Score : 0;
            for (int probe = 0; probe < probes && score > needed; probe++)
            {
                Point2 point = position + turned[probe].Point;
                ref Patch patch = ref map!.Nearest(level, cellsPerMetre, point);
                double miss = patch.Weight > 0 ? Math.Min((patch.Point - point).LengthSquared * softness, 1) : 1;
                score -= patch.Normal.Dot(turned[probe].Facing) < 0 ? Math.Max(miss, 0.5) : miss;
            }

            if (score > needed && position.DistanceTo(centre.Position) <= radius + step)
                Shortlist(new(position, Angles.Wrap(yaw)), score);
        }
    }

    /// <summary>Keeps the list in order of score, with one pose from each neighbourhood.</summary>
    private void Shortlist(Pose2 pose, double score)
    {
        int place = 0;
        while (place < finalistCount && !AreNear(finalists[place].Pose, pose, 1.5 * step, 2.5 * yawStep))
            place++;
        if (place < finalistCount && finalists[place].Score >= score)
            return;
        if (place == finalistCount)
            place = (finalistCount = Math.Min(finalistCount + 1, Finalists)) - 1;
        for (; place > 0 && finalists[place - 1].Score < score; place--)
            finalists[place] = finalists[place - 1];
        finalists[place] = (pose, score);
    }

    private void Judge()
    {
        (Best, RivalScore) = (new(centre, default, 0), 0);
        foreach (Match match in aligned.AsSpan(0, alignedCount))
            Best = match.Score > Best.Score ? match : Best;

        // Another place along a direction that the scan leaves open, as in a corridor, is the same answer.
        foreach (Match match in aligned.AsSpan(0, alignedCount))
        {
            if (
                !AreNear(match.Pose, Best.Pose, 0.25, 0.05)
                && Best.Information.Weigh(Vector3.Between(Best.Pose, match.Pose)) > 25
            )
                RivalScore = Math.Max(RivalScore, match.Score);
        }
    }

    private static bool AreNear(Pose2 a, Pose2 b, double metres, double radians) =>
        a.Position.DistanceTo(b.Position) < metres && Math.Abs(Angles.Wrap(a.Yaw - b.Yaw)) < radians;
}
