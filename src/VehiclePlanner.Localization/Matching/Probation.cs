using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// Follows a place that a search found, and its rival, through later scans and whatever motion there is. One scan can
/// mislead, as when someone hides the thing that tells two places apart.
/// </summary>
internal sealed class Probation
{
    private const double MinSeconds = 1;
    private const int MinScans = 5;

    // The sigmas of a step by odometry: a floor, and a share of the motion.
    private const double StepSigmaMetres = 0.15;
    private const double StepSigmaRadians = 0.1;
    private const double OdometryErrorShare = 0.2;

    // Each has the newest pose, and the mean shares of the scans so far.
    private Fit favourite;
    private Fit? rival;
    private Pose2 lastOdometry;
    private double beganAt;
    private int scans;

    /// <summary>Where the newest scan was taken, if the favourite is right.</summary>
    public Fit Fit => favourite;

    public bool IsPassed => favourite.IsConvincing && (rival is not { } other || favourite.IsClearlyBetterThan(other));

    /// <param name="search">One that is done.</param>
    /// <param name="odometry">When its scan was taken.</param>
    /// <param name="now">In seconds.</param>
    public void Begin(PlaceSearch search, Pose2 odometry, double now)
    {
        favourite = search.Best;
        rival = search.Rival;
        lastOdometry = odometry;
        beganAt = now;
        scans = 0;
    }

    /// <returns>Whether it is over.</returns>
    public bool Add(WeightedScan scan, Walls walls, Pose2 odometry, double now)
    {
        Pose2 step = lastOdometry.ToLocal(odometry);
        lastOdometry = odometry;
        scans++;
        favourite = Follow(favourite, step, scan, walls);
        if (rival is { } other)
            rival = Follow(other, step, scan, walls);
        return scans >= MinScans && now - beganAt >= MinSeconds;
    }

    private Fit Follow(in Fit before, Pose2 step, WeightedScan scan, Walls walls)
    {
        double sigma = StepSigmaMetres + OdometryErrorShare * step.Position.Length;
        double yawSigma = StepSigmaRadians + OdometryErrorShare * Math.Abs(step.Yaw);
        Matrix3 prior = Matrix3.Covariance(sigma, yawSigma).Inverse;
        Pose2 guess = before.Pose.ToParent(step);
        Fit fit = walls.Assess(
            scan,
            ScanMatcher.Align(walls.Surfaces, scan.Cloud, guess, prior, SurfaceMap.CoarseLevel)
        );
        return new Fit(
            fit.Match,
            Agreement: double.Lerp(before.Agreement, fit.Agreement, 1.0 / scans),
            Conflict: double.Lerp(before.Conflict, fit.Conflict, 1.0 / scans)
        );
    }
}
