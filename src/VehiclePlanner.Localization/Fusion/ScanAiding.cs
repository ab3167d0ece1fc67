using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

internal enum Tracking
{
    /// <summary>The scans have not been tied to the map yet.</summary>
    Searching,
    Locked,

    /// <summary>Locked, but the newest scans show too little of the map, so the pose rests on the other sensors.</summary>
    Coasting,

    /// <summary>The scans contradicted the map.</summary>
    Lost,
}

/// <summary>Ties scans to a map: searches for the first fit, feeds later ones to the filter, and notices when they stop fitting.</summary>
internal sealed class ScanAiding(PoseFilter filter)
{
    private const double LostAfterSeconds = 0.4;
    private const double CoastingAfterSeconds = 0.5;
    private const double RetrySeconds = 0.3;
    private const double LeastLostSeconds = 2;
    private const double WidestSearch = 10;
    private const double ArrivalJitter = 0.004;
    private const int LookUpsPerScan = 100_000;

    // The map's own errors are the same in every scan, so no match is better than this.
    private static readonly Matrix3 Floor = Matrix3.Covariance(0.02, 0.004);

    private readonly PoseSearch search = new();
    private readonly Cloud sought = new();
    private Pose2 odometryAtSearch;
    private double nextSearchAt;
    private double searchRadius;
    private double contradictedSince = double.PositiveInfinity;
    private bool isSearching;

    public Tracking Tracking { get; private set; }

    public Verdict Verdict { get; private set; }

    public double FittedAt { get; private set; } = double.NegativeInfinity;

    public void Restart(Tracking tracking) =>
        (Tracking, isSearching, nextSearchAt, contradictedSince) = (
            tracking,
            false,
            tracking == Tracking.Lost ? filter.Time + LeastLostSeconds : 0,
            double.PositiveInfinity
        );

    /// <param name="cloud">The newest scan.</param>
    /// <param name="walls">The map.</param>
    /// <param name="gpsSigma">Of a fresh fix that agrees with the filter; infinite without one.</param>
    public void Add(Cloud cloud, Walls walls, double gpsSigma)
    {
        Verdict = Verdict.Blind;
        if (Tracking is Tracking.Locked or Tracking.Coasting)
            Follow(cloud, walls, gpsSigma);
        else
            Seek(cloud, walls, gpsSigma);
    }

    private void Follow(Cloud cloud, Walls walls, double gpsSigma)
    {
        Matrix3 doubt = filter.PoseCovariance;
        bool isSure = doubt.PositionAxes.Larger < 0.1 * 0.1 && doubt.Yaw.Yaw < 0.03 * 0.03;
        Match match = ScanMatcher.Align(
            walls.Surfaces,
            cloud,
            filter.Pose,
            (doubt + Matrix3.Covariance(0.05, 0.03)).Inverse,
            isSure ? 1 : 2
        );
        Verdict = walls.Judge(cloud, match);
        contradictedSince =
            Verdict == Verdict.Contradicts ? Math.Min(contradictedSince, filter.Time)
            : Verdict == Verdict.Fits ? double.PositiveInfinity
            : contradictedSince;
        if (Verdict == Verdict.Fits)
        {
            Fuse(match, Floor + Matrix3.Covariance(0, ArrivalJitter * filter.Twist.TurnRate));
        }
        else if (Verdict == Verdict.Contradicts && filter.Time - contradictedSince > LostAfterSeconds)
        {
            // If RTK confirms the pose, it is the map that is wrong.
            Restart(gpsSigma < GpsAiding.Precise ? Tracking.Searching : Tracking.Lost);
        }
        else if (filter.Time - FittedAt > CoastingAfterSeconds)
        {
            Tracking =
                doubt.PositionAxes.Smaller > 0.3 * 0.3 || doubt.Yaw.Yaw > 0.15 * 0.15
                    ? Tracking.Searching
                    : Tracking.Coasting;
        }
    }

    private void Fuse(in Match match, in Matrix3 floor)
    {
        Matrix3 noise = match.Covariance + floor;
        Vector3 surprise = Vector3.Between(filter.Pose, match.Pose);

        // A scan that fits outranks the prediction: the wheels have spun, or the vehicle was pushed.
        if ((noise + filter.PoseCovariance).Inverse.Weigh(surprise) > 12)
            filter.Loosen(double.Hypot(surprise.X, surprise.Y), surprise.Yaw);
        filter.ObservePose(match.Pose, noise.Inverse);
        (Tracking, FittedAt) = (Tracking.Locked, filter.Time);
    }

    private void Seek(Cloud cloud, Walls walls, double gpsSigma)
    {
        if (!isSearching)
            BeginSearch(cloud, walls, gpsSigma);
        if (!isSearching || !search.Advance(LookUpsPerScan))
            return;
        (isSearching, nextSearchAt) = (false, filter.Time + RetrySeconds);
        Match found = search.Best;

        // The wider the search, the likelier a chance fit.
        double needed =
            Tracking == Tracking.Lost ? 0.75
            : searchRadius > 0.5 ? 0.55
            : 0.4;
        if (
            found.Score < needed
            || search.RivalScore > found.Score - 0.05
            || walls.Judge(sought, found) != Verdict.Fits
        )
            return;
        Pose2 since = odometryAtSearch.ToLocal(filter.Odometry);
        Pose2 pose = found.Pose.ToParent(since);
        if (searchRadius > 0.5)
            filter.Loosen(searchRadius / 3, 0);
        filter.Face(pose.Yaw, 0.02 + 0.1 * Math.Abs(since.Yaw));
        Fuse(found with { Pose = pose }, Floor + Matrix3.Covariance(0.1 * since.Position.Length, 0.1 * since.Yaw));
    }

    private void BeginSearch(Cloud cloud, Walls walls, double gpsSigma)
    {
        Matrix3 doubt = filter.PoseCovariance;
        double sigma = Math.Max(Math.Sqrt(doubt.PositionAxes.Larger), double.IsFinite(gpsSigma) ? gpsSigma : 0);
        if (filter.Time < nextSearchAt || cloud.Count < ScanMatcher.LeastPoints || walls.Surfaces.IsEmpty)
            return;
        searchRadius = Math.Clamp(3 * sigma, Tracking == Tracking.Lost ? 1.5 : 0.2, WidestSearch);
        double radians =
            filter.HasYaw && Tracking != Tracking.Lost ? Math.Max(3 * Math.Sqrt(doubt.Yaw.Yaw), 0.05) : Math.PI;
        search.Begin(walls.Surfaces, sought.CopyFrom(cloud), filter.Pose, searchRadius, radians);
        (isSearching, odometryAtSearch) = (true, filter.Odometry);
    }
}
