using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// Follows a log from scan to scan against the last few metres of map. Odometry is only a first guess: real logs have it frozen,
/// jumping, reversed or absent, so other guesses are tried whenever it does not fit.
/// </summary>
internal sealed class LocalTracker
{
    private const int KeyframesPerMap = 30;
    private const double LeastScore = 0.25;

    private readonly PoseSearch search = new();

    // Scans are matched to the older, and both grow, so there is always some history to match against.
    private SurfaceMap older = new(SurfaceMap.NoiseOfScans, isLarge: false);
    private SurfaceMap newer = new(SurfaceMap.NoiseOfScans, isLarge: false);
    private Pose2 lastStep;
    private double usualScore = 0.7;
    private int keyframes;

    public Pose2 Pose { get; private set; }

    /// <param name="cloud">The next scan.</param>
    /// <param name="odometry">The step since the last one, if the log has it.</param>
    /// <returns>The match, with the guess's information included; null if the scan fits nowhere, and the pose is only the guess.</returns>
    public Match? Track(Cloud cloud, Pose2? odometry)
    {
        Pose2 step = odometry ?? lastStep;
        double length = Math.Max(step.Position.Length, lastStep.Position.Length);
        double turn = Math.Max(Math.Abs(step.Yaw), Math.Abs(lastStep.Yaw));
        Matrix3 trust = Matrix3.Covariance((odometry is null ? 0.1 : 0.03) + 0.2 * length, 0.05 + 0.5 * turn).Inverse;
        Match best = ScanMatcher.Align(older, cloud, Pose.ToParent(step), trust, 1);

        // Another guess must fit clearly better, or a corridor would let it win by chance.
        void Try(Pose2 guess, int level, double margin)
        {
            Match other = ScanMatcher.Align(older, cloud, guess, trust, level);
            best = other.Score > best.Score + margin ? other : best;
        }

        if (step.Position.Length > 0.02)
            Try(Pose.ToParent(new Pose2(step.Position * -1, step.Yaw)), 1, step.X * lastStep.X < 0 ? 0.005 : 0.03);
        if (best.Score < 0.9 * usualScore)
        {
            Try(Pose.ToParent(lastStep), 1, 0.03);
            Try(Pose.ToParent(step), 2, 0.03);
            Try(Pose, 1, 0.03);
        }

        if (best.Score < 0.7 * usualScore && cloud.Count >= ScanMatcher.LeastPoints && !older.IsEmpty)
        {
            search.Begin(older, cloud, Pose, 0.6 + length, 0.7 + turn);
            search.Advance(int.MaxValue);
            Try(search.Best.Pose, 0, 0.1);
        }

        bool fits = best.Score >= Math.Min(LeastScore, usualScore / 2) && best.Score > 0;
        Pose2 next = fits ? best.Pose : Pose.ToParent(older.IsEmpty && odometry is null ? default : step);
        (lastStep, Pose) = (Pose.ToLocal(next), next);
        usualScore += older.IsEmpty ? 0 : 0.1 * (Math.Max(best.Score, 0.3) - usualScore);
        return fits ? best with { Information = best.Information + trust } : null;
    }

    public void Insert(Cloud cloud)
    {
        older.Insert(cloud, Pose);
        newer.Insert(cloud, Pose);
        if (++keyframes % KeyframesPerMap != 0)
            return;
        (older, newer) = (newer, older);
        newer.Clear();
    }

    /// <summary>Forgets the map, when nothing has fitted it for too long.</summary>
    public void Restart()
    {
        older.Clear();
        newer.Clear();
    }
}
