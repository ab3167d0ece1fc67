using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// Ties scans to a map: has <see cref="PoseFinder"/> search for the first fit, feeds the filter with the later ones
/// from <see cref="ScanTracker"/>, and gives the pose up when they contradict it. docs/matching.md has the rules.
/// </summary>
internal sealed class ScanAiding(PoseFilter filter)
{
    /// <summary>How long scans must contradict the map before the pose is lost. One bad match is not enough.</summary>
    private const double LostAfterSeconds = 0.4;

    /// <summary>In m². Until then the sigma grows, since the pose may already be wrong.</summary>
    private const double DoubtVariancePerSecond = 0.03;

    /// <summary>How long without a fit before the other sensors are said to carry the pose.</summary>
    private const double CoastingAfterSeconds = 0.5;

    // A prediction that has drifted past these is out of the matcher's reach, and needs a search.
    private const double MaxCoastingSigmaMetres = 0.3;
    private const double MaxCoastingSigmaRadians = 0.15;

    /// <summary>How well a scan's time is known. In a turn that becomes an error in yaw.</summary>
    private const double ArrivalJitterSeconds = 0.004;

    /// <summary>A match this far from a sound prediction comes less than once in a hundred times.</summary>
    private const double SurpriseSquaredSigmas = 12;

    // A match this far from the prediction shows an error of the wheels. A share of it stays in the sigma.
    private const double MinWheelErrorMetres = 0.1;
    private const double RepeatedErrorShare = 0.5;

    /// <summary>No search starts this soon after the pose is lost, so the loss is seen and the vehicle stops.</summary>
    private const double MinLostSeconds = 2;

    // A search covers this many sigmas of the prediction, within bounds. A lost pose is worse than its sigma says.
    private const double SearchSigmas = 3;
    private const double MinSearchMetres = 0.2;
    private const double MinSearchMetresWhenLost = 1.5;
    private const double MaxSearchMetres = 10;
    private const double MinSearchRadians = 0.05;

    /// <summary>What a search finds beyond this is not held back by the filter's own belief.</summary>
    private const double WideSearchMetres = 0.5;

    // Of a pose that a search finds, before its match is fused.
    private const double FoundSigmaMetres = 0.3;
    private const double FoundYawSigmaRadians = 0.02;

    /// <summary>The error of odometry, as a share of the motion that it reports during a search.</summary>
    private const double OdometryErrorShare = 0.1;

    /// <summary>The map's own errors are the same in every scan, so no match is better than this.</summary>
    private static readonly Matrix3 MapError = Matrix3.Covariance(sigmaMetres: 0.02, sigmaRadians: 0.004);

    private readonly WeightedScan scan = new();
    private readonly ScanTracker tracker = new();
    private readonly PoseFinder finder = new();
    private Walls? lastWalls;
    private double lastScanAt;
    private Matrix3 covarianceBeforeDoubt;
    private double contradictedSince = double.PositiveInfinity;

    public Tracking Tracking { get; private set; }

    /// <summary>On the newest scan.</summary>
    public Verdict Verdict { get; private set; }

    /// <summary>When a scan last fitted the map.</summary>
    public double FittedAt { get; private set; } = double.NegativeInfinity;

    /// <summary>Beams may then pass over the map's walls, so a scan that does not fit contradicts nothing.</summary>
    public bool IsRocking { get; set; }

    public void Restart(Tracking tracking)
    {
        Tracking = tracking;
        Verdict = Verdict.Inconclusive;
        contradictedSince = double.PositiveInfinity;
        tracker.Restart();
        finder.Restart(notBefore: tracking == Tracking.Lost ? filter.Time + MinLostSeconds : 0);
    }

    public void ForgetScene() => tracker.ForgetScene();

    /// <param name="cloud">The newest scan.</param>
    /// <param name="walls">The map.</param>
    /// <param name="gpsSigma">Of a fresh fix that agrees with the filter; infinite without one.</param>
    /// <param name="hasPosition">Whether the filter was ever given one.</param>
    public void Add(Cloud cloud, Walls walls, double gpsSigma, bool hasPosition)
    {
        if (walls != lastWalls)
            Restart(Tracking);
        lastWalls = walls;

        Verdict = Verdict.Inconclusive;
        scan.Fill(cloud);
        if (Tracking is Tracking.Locked or Tracking.Coasting)
            Track(walls, gpsSigma, filter.Time - lastScanAt);
        else
            Search(walls, hasPosition ? RoughPose(walls, gpsSigma) : SearchWindow.Everywhere, gpsSigma);
        lastScanAt = filter.Time;
    }

    /// <summary>Goes by the better-known axis, since drift along a corridor does not spoil a fit.</summary>
    private static bool HasDriftedTooFar(in Matrix3 covariance) =>
        covariance.PositionAxes.Smaller > MaxCoastingSigmaMetres * MaxCoastingSigmaMetres
        || covariance.Yaw.Yaw > MaxCoastingSigmaRadians * MaxCoastingSigmaRadians;

    private void Track(Walls walls, double gpsSigma, double sinceLastScan)
    {
        // The doubt that contradictions add is for others to see. It must not make a wrong match look expected.
        if (tracker.Verdict != Verdict.Contradicts)
            covarianceBeforeDoubt = filter.PoseCovariance;
        Matrix3 covariance = covarianceBeforeDoubt;
        Match match = tracker.Follow(
            scan,
            walls,
            new Prediction(filter.Pose, covariance, filter.Odometry),
            filter.Time
        );
        if (tracker.Verdict == Verdict.Fits)
        {
            Verdict = Verdict.Fits;
            contradictedSince = double.PositiveInfinity;
            Matrix3 timingError = Matrix3.Covariance(0, ArrivalJitterSeconds * filter.Twist.TurnRate);
            Fuse(match, MapError + timingError);
            return;
        }

        if (filter.Time - FittedAt > CoastingAfterSeconds)
            Tracking = Tracking.Coasting;
        if (tracker.Verdict == Verdict.Contradicts && !IsRocking)
        {
            filter.Inflate(Math.Sqrt(DoubtVariancePerSecond * Math.Min(sinceLastScan, LostAfterSeconds)), 0);

            // If RTK confirms the pose, it is the map that is wrong.
            contradictedSince = Math.Min(contradictedSince, filter.Time);
            if (filter.Time - contradictedSince > LostAfterSeconds)
                Restart(gpsSigma < GpsAiding.RtkSigmaMetres ? Tracking.Searching : Tracking.Lost);
            Verdict = Verdict.Contradicts;
        }
        else if (Tracking == Tracking.Coasting && HasDriftedTooFar(covariance))
        {
            Restart(Tracking.Searching);
        }
    }

    private void Fuse(in Match match, in Matrix3 extraCovariance)
    {
        Matrix3 noise = match.Covariance + extraCovariance;
        Vector3 innovation = Vector3.Between(filter.Pose, match.Pose);
        double squaredSigmas = (noise + filter.PoseCovariance).Inverse.SquaredSigmas(innovation);

        // A scan that fits outranks the prediction: the wheels have spun, or the vehicle was pushed.
        double missedMetres = double.Hypot(innovation.X, innovation.Y);
        if (squaredSigmas > SurpriseSquaredSigmas)
            filter.Inflate(missedMetres, innovation.Yaw);
        filter.ObservePose(match.Pose, noise.Inverse);

        // Wheels that have just erred may do so again before the next scan, by as much as can be driven until then.
        if (missedMetres > MinWheelErrorMetres && Tracking == Tracking.Locked)
            filter.Inflate(RepeatedErrorShare * Math.Min(missedMetres, filter.TopSpeed * (filter.Time - FittedAt)), 0);
        Tracking = Tracking.Locked;
        FittedAt = filter.Time;
    }

    /// <summary>A vehicle that was carried may be anywhere, and a plain fix suits too many places.</summary>
    private SearchWindow RoughPose(Walls walls, double gpsSigma)
    {
        bool isLost = Tracking == Tracking.Lost;
        if (isLost && gpsSigma >= GpsAiding.RtkSigmaMetres && walls.Nearness is not null)
            return SearchWindow.Everywhere;

        Matrix3 covariance = filter.PoseCovariance;
        double sigma = Math.Sqrt(covariance.PositionAxes.Larger);
        if (double.IsFinite(gpsSigma))
            sigma = Math.Max(sigma, gpsSigma);
        double minMetres = isLost ? MinSearchMetresWhenLost : MinSearchMetres;

        double radians = Math.PI;
        if (filter.HasYaw && !isLost)
            radians = Math.Max(SearchSigmas * Math.Sqrt(covariance.Yaw.Yaw), MinSearchRadians);
        return new SearchWindow(filter.Pose, Math.Clamp(SearchSigmas * sigma, minMetres, MaxSearchMetres), radians);
    }

    private void Search(Walls walls, in SearchWindow rough, double gpsSigma)
    {
        if (finder.Add(scan, walls, rough, filter.Odometry, filter.Time) is not { } found)
            return;

        // Once lost, only a convincing place will do, and not one that is far from fixes that go on agreeing.
        double metresAway = found.Pose.Position.DistanceTo(filter.Pose.Position);
        bool suitsFixes = metresAway < MaxSearchMetres + SearchSigmas * gpsSigma;
        bool isEnough = Tracking != Tracking.Lost || (found.Fit.IsConvincing && suitsFixes);
        if (isEnough && tracker.TryBegin(scan, walls, found, filter.Odometry, filter.Time))
            LockOnto(found);
    }

    /// <summary>Carries what a search found forward by the motion since its scan, and adopts that.</summary>
    private void LockOnto(in Finding found)
    {
        Pose2 motion = found.Motion;
        Pose2 pose = found.Pose;
        if (double.IsInfinity(found.WithinMetres))
            filter.ResetPosition(pose.Position, FoundSigmaMetres);
        else if (found.WithinMetres > WideSearchMetres)
            filter.Inflate(found.WithinMetres / SearchSigmas, 0);
        filter.ResetYaw(pose.Yaw, FoundYawSigmaRadians + OdometryErrorShare * Math.Abs(motion.Yaw));

        Matrix3 odometryError = Matrix3.Covariance(
            OdometryErrorShare * motion.Position.Length,
            OdometryErrorShare * motion.Yaw
        );
        Fuse(found.Fit.Match with { Pose = pose }, MapError + odometryError);
    }
}
