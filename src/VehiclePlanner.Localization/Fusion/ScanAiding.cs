using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// Ties scans to a map: searches for the first fit, feeds later ones to the filter, and notices when they stop fitting.
/// </summary>
internal sealed class ScanAiding(PoseFilter filter)
{
    /// <summary>How long scans must contradict the map before the pose is lost. One bad match is not enough.</summary>
    private const double LostAfterSeconds = 0.4;

    /// <summary>How long without a fit before the other sensors are said to carry the pose.</summary>
    private const double CoastingAfterSeconds = 0.5;

    // A prediction this good is within reach of the medium grid, so the coarse one is skipped.
    private const double GoodPredictionSigmaMetres = 0.1;
    private const double GoodPredictionSigmaRadians = 0.03;

    // A prediction that has drifted past these is out of the matcher's reach, and needs a search.
    private const double MaxCoastingSigmaMetres = 0.3;
    private const double MaxCoastingSigmaRadians = 0.15;

    /// <summary>How well a scan's time is known. In a turn that becomes an error in yaw.</summary>
    private const double ArrivalJitterSeconds = 0.004;

    /// <summary>A match this far from a sound prediction comes less than once in a hundred times.</summary>
    private const double SurpriseSquaredSigmas = 12;

    /// <summary>The pause between searches, which leaves the control loop some time.</summary>
    private const double RetrySeconds = 0.3;

    /// <summary>No search starts this soon after the pose is lost, so the loss is seen and the vehicle stops.</summary>
    private const double MinLostSeconds = 2;

    /// <summary>The share of a search that is done for each scan, so that no tick runs long.</summary>
    private const int LookUpsPerScan = 100_000;

    // A search covers this many sigmas of the prediction, within bounds. A lost pose is worse than its sigma says.
    private const double SearchSigmas = 3;
    private const double MinSearchMetres = 0.2;
    private const double MinSearchMetresWhenLost = 1.5;
    private const double MaxSearchMetres = 10;
    private const double MinSearchRadians = 0.05;

    // The wider the search, the likelier a chance fit, and so the higher the score that it must reach.
    private const double WideSearchMetres = 0.5;
    private const double MinScoreNarrow = 0.4;
    private const double MinScoreWide = 0.55;
    private const double MinScoreWhenLost = 0.75;

    /// <summary>The lead in score that the best place needs. Where two places fit alike, neither is taken.</summary>
    private const double MinScoreLead = 0.05;

    /// <summary>Of the heading that a search finds.</summary>
    private const double FoundYawSigmaRadians = 0.02;

    /// <summary>The error of odometry, as a share of the motion that it reports during a search.</summary>
    private const double OdometryErrorShare = 0.1;

    /// <summary>The map's own errors are the same in every scan, so no match is better than this.</summary>
    private static readonly Matrix3 MapError = Matrix3.Covariance(sigmaMetres: 0.02, sigmaRadians: 0.004);

    /// <summary>Added to the prediction's covariance, so that a confident filter does not hold a match back.</summary>
    private static readonly Matrix3 PredictionSlack = Matrix3.Covariance(sigmaMetres: 0.05, sigmaRadians: 0.03);

    private readonly PoseSearch search = new();
    private readonly Cloud cloudAtSearch = new();
    private Pose2 odometryAtSearch;
    private double nextSearchAt;
    private double searchRadius;
    private double contradictedSince = double.PositiveInfinity;
    private bool isSearching;

    public Tracking Tracking { get; private set; }

    /// <summary>On the newest scan.</summary>
    public Verdict Verdict { get; private set; }

    /// <summary>When a scan last fitted the map.</summary>
    public double FittedAt { get; private set; } = double.NegativeInfinity;

    public void Restart(Tracking tracking)
    {
        Tracking = tracking;
        isSearching = false;
        nextSearchAt = tracking == Tracking.Lost ? filter.Time + MinLostSeconds : 0;
        contradictedSince = double.PositiveInfinity;
    }

    /// <param name="cloud">The newest scan.</param>
    /// <param name="walls">The map.</param>
    /// <param name="gpsSigma">Of a fresh fix that agrees with the filter; infinite without one.</param>
    public void Add(Cloud cloud, Walls walls, double gpsSigma)
    {
        Verdict = Verdict.Inconclusive;
        if (Tracking is Tracking.Locked or Tracking.Coasting)
            Track(cloud, walls, gpsSigma);
        else
            Search(cloud, walls, gpsSigma);
    }

    private static int CoarsestLevelFor(in Matrix3 covariance)
    {
        bool isPositionGood = covariance.PositionAxes.Larger < GoodPredictionSigmaMetres * GoodPredictionSigmaMetres;
        bool isYawGood = covariance.Yaw.Yaw < GoodPredictionSigmaRadians * GoodPredictionSigmaRadians;
        return isPositionGood && isYawGood ? SurfaceMap.MediumLevel : SurfaceMap.CoarseLevel;
    }

    /// <summary>Goes by the better-known axis, since drift along a corridor does not spoil a fit.</summary>
    private static bool HasDriftedTooFar(in Matrix3 covariance) =>
        covariance.PositionAxes.Smaller > MaxCoastingSigmaMetres * MaxCoastingSigmaMetres
        || covariance.Yaw.Yaw > MaxCoastingSigmaRadians * MaxCoastingSigmaRadians;

    /// <summary>Aligns the scan, starting from the filter's prediction.</summary>
    private void Track(Cloud cloud, Walls walls, double gpsSigma)
    {
        Matrix3 covariance = filter.PoseCovariance;
        Matrix3 prior = (covariance + PredictionSlack).Inverse;
        Match match = ScanMatcher.Align(walls.Surfaces, cloud, filter.Pose, prior, CoarsestLevelFor(covariance));
        Verdict = walls.Judge(cloud, match);

        if (Verdict == Verdict.Fits)
        {
            contradictedSince = double.PositiveInfinity;
            Matrix3 timingError = Matrix3.Covariance(0, ArrivalJitterSeconds * filter.Twist.TurnRate);
            Fuse(match, MapError + timingError);
            return;
        }

        if (Verdict == Verdict.Contradicts)
        {
            contradictedSince = Math.Min(contradictedSince, filter.Time);
            if (filter.Time - contradictedSince > LostAfterSeconds)
            {
                // If RTK confirms the pose, it is the map that is wrong.
                Restart(gpsSigma < GpsAiding.RtkSigmaMetres ? Tracking.Searching : Tracking.Lost);
                return;
            }
        }

        if (filter.Time - FittedAt > CoastingAfterSeconds)
            Tracking = HasDriftedTooFar(covariance) ? Tracking.Searching : Tracking.Coasting;
    }

    private void Fuse(in Match match, in Matrix3 extraCovariance)
    {
        Matrix3 noise = match.Covariance + extraCovariance;
        Vector3 innovation = Vector3.Between(filter.Pose, match.Pose);
        double squaredSigmas = (noise + filter.PoseCovariance).Inverse.SquaredSigmas(innovation);

        // A scan that fits outranks the prediction: the wheels have spun, or the vehicle was pushed.
        if (squaredSigmas > SurpriseSquaredSigmas)
            filter.Inflate(double.Hypot(innovation.X, innovation.Y), innovation.Yaw);
        filter.ObservePose(match.Pose, noise.Inverse);
        Tracking = Tracking.Locked;
        FittedAt = filter.Time;
    }

    /// <summary>Does one slice of a search, which spans several scans and uses only the first of them.</summary>
    private void Search(Cloud cloud, Walls walls, double gpsSigma)
    {
        if (!isSearching)
        {
            if (filter.Time < nextSearchAt || cloud.Count < ScanMatcher.MinPoints || walls.Surfaces.IsEmpty)
                return;
            BeginSearch(cloud, walls, gpsSigma);
        }

        bool isDone = search.Advance(LookUpsPerScan);
        if (!isDone)
            return;
        isSearching = false;
        nextSearchAt = filter.Time + RetrySeconds;
        if (IsConvincing(search.Best, walls))
            LockOnto(search.Best);
    }

    private void BeginSearch(Cloud cloud, Walls walls, double gpsSigma)
    {
        Matrix3 covariance = filter.PoseCovariance;
        bool isLost = Tracking == Tracking.Lost;

        double sigma = Math.Sqrt(covariance.PositionAxes.Larger);
        if (double.IsFinite(gpsSigma))
            sigma = Math.Max(sigma, gpsSigma);
        double minRadius = isLost ? MinSearchMetresWhenLost : MinSearchMetres;
        searchRadius = Math.Clamp(SearchSigmas * sigma, minRadius, MaxSearchMetres);

        double searchRadians = Math.PI;
        if (filter.HasYaw && !isLost)
            searchRadians = Math.Max(SearchSigmas * Math.Sqrt(covariance.Yaw.Yaw), MinSearchRadians);

        cloudAtSearch.CopyFrom(cloud);
        odometryAtSearch = filter.Odometry;
        search.Begin(walls.Surfaces, cloudAtSearch, filter.Pose, searchRadius, searchRadians);
        isSearching = true;
    }

    private bool IsConvincing(in Match found, Walls walls)
    {
        bool isWeak = found.Score < RequiredScore();
        bool isAmbiguous = search.RivalScore > found.Score - MinScoreLead;
        return !isWeak && !isAmbiguous && walls.Judge(cloudAtSearch, found) == Verdict.Fits;
    }

    private double RequiredScore()
    {
        if (Tracking == Tracking.Lost)
            return MinScoreWhenLost;
        return searchRadius > WideSearchMetres ? MinScoreWide : MinScoreNarrow;
    }

    /// <summary>Carries what the search found forward by the motion since it began, and adopts that.</summary>
    private void LockOnto(in Match found)
    {
        Pose2 motion = odometryAtSearch.ToLocal(filter.Odometry);
        Pose2 pose = found.Pose.ToParent(motion);
        if (searchRadius > WideSearchMetres)
            filter.Inflate(searchRadius / SearchSigmas, 0);
        filter.ResetYaw(pose.Yaw, FoundYawSigmaRadians + OdometryErrorShare * Math.Abs(motion.Yaw));

        Matrix3 odometryError = Matrix3.Covariance(
            OdometryErrorShare * motion.Position.Length,
            OdometryErrorShare * motion.Yaw
        );
        Fuse(found with { Pose = pose }, MapError + odometryError);
    }
}
