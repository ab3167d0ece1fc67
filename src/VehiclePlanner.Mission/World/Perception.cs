using VehiclePlanner.Core;
using VehiclePlanner.Localization;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>
/// What the vehicle knows of itself and its surroundings, from the samples that the devices have left.
/// </summary>
internal sealed class Perception(MissionSettings settings, SensorInbox inbox, DeviceMonitor[] monitors)
{
    private const double UnmatchedWarningSeconds = 5;
    private const double MaxViewAgeSeconds = 1;

    /// <summary>
    /// Speed in metres a second plus turn rate in radians a second, above which the vehicle is moving.
    /// </summary>
    private const double StandstillMotion = 0.1;

    /// <summary>Half of a sweep of the scanner: how far in time a beam can be from the scan's middle.</summary>
    private const double HalfSweepSeconds = 0.01;

    private readonly ObstacleLayer? obstacleLayer = settings.Layout.Lidar is { } mount
        ? new(mount, settings.Layout.Vehicle.Body, settings.ObstacleRules)
        : null;
    private readonly CoveredScannerDetector? cover = settings.Layout.Lidar is { } mount
        ? new(mount, settings.Layout.Vehicle.Body, settings.Layout.ScannerHeight)
        : null;
    private readonly ScanFilter scanFilter = new(
        settings.Layout.Lidar ?? LidarMount.Centred,
        settings.Layout.ScannerHeight,
        mayIgnoreGround: settings.HasBody
    );
    private readonly TiltEstimator tilts = new(settings.Layout.ScannerHeight);
    private readonly List<Sample> samples = new(SensorInbox.Capacity);
    private readonly LaserScan scan = new();
    private readonly LaserScan previousScan = new();
    private readonly FrozenGyroDetector gyro = new();
    private double wheelsAt = double.NegativeInfinity;
    private double baseStatusAt = double.NegativeInfinity;
    private double unmatchedSince;
    private bool hasNewScan;
    private int obstaclesEpoch;

    public Localizer Localizer { get; } = new(settings.Layout);

    public NearbyMemory Nearby { get; } =
        new(settings.Layout.Lidar ?? LidarMount.Centred, settings.Layout.Vehicle.Body);

    public DeviceReport[] Devices { get; } = new DeviceReport[monitors.Length];

    public PoseEstimate? Pose { get; private set; }

    public Problem WhyNoPose => Localizer.IsLost ? Problems.Lost : Problems.NoPose;

    public Twist Twist => Localizer.Twist;

    public Cloud Cloud => Localizer.Cloud;

    /// <summary>The newest scan as it came, except that masked beams are NaN.</summary>
    public LaserScan Scan => scan;

    /// <summary>The same, with NaN also for the echoes that are taken for drops, dust or the ground.</summary>
    public LaserScan BelievedScan => scanFilter.Believed;

    /// <summary>The ranges that <see cref="Cloud"/> was made of.</summary>
    public LaserScan MatchedScan => scanFilter.ForMatching;

    /// <summary>At the time of the newest scan.</summary>
    public Tilt Tilt { get; private set; }

    public double ScanAt { get; private set; } = double.NegativeInfinity;

    /// <summary>For how long the scans have been exactly alike though the vehicle moved.</summary>
    public double ScanFrozenSeconds { get; private set; }

    /// <summary>For how long the scanner has been unable to see ahead.</summary>
    public double ScannerCoveredSeconds => cover?.CoveredSeconds ?? 0;

    /// <summary>Whether the wheels are being told to turn, however slowly.</summary>
    public bool IsDriven { get; set; }

    public BaseStatus? Base { get; private set; }

    /// <summary>When the base last reported both its wheels and its safety flags.</summary>
    public double BaseAt => Math.Min(wheelsAt, baseStatusAt);

    public ObstacleSet Obstacles => obstacleLayer?.Obstacles ?? ObstacleSet.None;

    /// <summary>Those of <see cref="Obstacles"/> that have been hit from so near that they are no slope.</summary>
    public ReadOnlySpan<Point2> ObstaclesSeenFromNear => (obstacleLayer?.SeenFromNear ?? ObstacleSet.None).Centres;

    public int ObstacleRevision => obstacleLayer?.Revision ?? 0;

    private bool IsMoving => IsDriven || Math.Abs(Twist.Speed) + Math.Abs(Twist.TurnRate) > StandstillMotion;

    /// <summary>Copies what the devices have left. The caller holds the inbox's gate.</summary>
    public void Collect()
    {
        while (inbox.TryTake(out Sample sample))
            samples.Add(sample);
        hasNewScan = inbox.TryTake(scan);
        for (int index = 0; index < monitors.Length; index++)
        {
            DeviceMonitor device = monitors[index];
            Devices[index] = new DeviceReport(
                device.Name,
                device.Health,
                device.GoodMessages,
                device.BadMessages,
                device.Reconnects
            );
        }
    }

    /// <summary>Gives the localizer what was collected, in the order of its arrival.</summary>
    public void Update(double now, PreparedMap? map)
    {
        foreach (Sample sample in samples)
        {
            if (hasNewScan && scan.Time < sample.Time)
                TakeScan(map);
            TakeSample(sample);
        }

        samples.Clear();
        if (hasNewScan)
            TakeScan(map);
        Pose = Localizer.Estimate(now);
        Nearby.Locate(Localizer.Odometry, Localizer.HasWheels);

        bool hasWalls = map is { Walls.Surfaces.IsEmpty: false };
        bool isUnmatched = hasWalls && Pose is not null && Localizer.ScanTracking == Tracking.Searching;
        if (!isUnmatched)
            unmatchedSince = now;
    }

    public void SetPose(Pose2 pose, double now)
    {
        Localizer.SetPose(pose, now);
        StartOver(now);
    }

    public void ClearObstacles(double now)
    {
        obstacleLayer?.ForgetWhatIsNotInSight(now);
        Nearby.Clear();
    }

    public void StartMapping(MappingSettings mapping, double now)
    {
        Localizer.StartMapping(mapping, now);
        StartOver(now);
    }

    public void DiscardMapping(PreparedMap? oldMap, double now)
    {
        Localizer.DiscardMapping(oldMap?.Walls, oldMap?.GeoMap.Datum);
        StartOver(now);
    }

    /// <returns>False if the result is of a map that has been given up.</returns>
    public bool TryAccept(MapResult result, double now)
    {
        if (!Localizer.TryAccept(result))
            return false;
        Pose = Localizer.Estimate(now);
        return true;
    }

    /// <summary>An entry is null where all is well.</summary>
    public Problem?[] Warnings(double now) =>
        [
            MapWarning(),
            now - unmatchedSince > UnmatchedWarningSeconds ? Problems.NotMatched : null,
            GpsProblems.OfFixes(Localizer),
            GpsProblems.OfHeading(Localizer.HeadingError),
            Localizer is { LastFix: not null, NewMap: null, Datum: null } ? Problems.NoDatum : null,
            gyro.IsFrozen ? Problems.ImuFrozen : null,
            Problems.OfWheelScale(Localizer.WheelScale, Localizer.WheelScaleSigma),
            .. Devices.Select(device => Problems.OfDevice(device.Name, device.Health)),
        ];

    public ScanView View(double now)
    {
        Point2[] echoes = [];
        if (Pose is { HasYaw: true } pose && now - ScanAt < MaxViewAgeSeconds)
            echoes = [.. Cloud.Echoes.ToArray().Select(echo => pose.Pose.ToParent(echo.Point))];
        return new ScanView(echoes, [.. Obstacles.Centres]);
    }

    /// <summary>The pose or its frame was changed from outside. The obstacles were placed by the old one.</summary>
    private void StartOver(double now)
    {
        Nearby.ForgetFreeGround();
        obstacleLayer?.Clear();
        Pose = Localizer.Estimate(now);
        unmatchedSince = now;
    }

    private Problem? MapWarning()
    {
        if (Localizer.Mapping is not { } mapping)
            return Problems.OfObstacleSensing(obstacleLayer?.Sensing);
        if (mapping.IsFull)
            return Problems.MapFull;
        return Pose is { } pose && !mapping.Covers(pose.Position) ? Problems.MapEdge : null;
    }

    private void TakeSample(in Sample sample)
    {
        if (sample.TurnRate is { } rate)
            gyro.Add(rate, sample.Time, IsMoving);
        if (sample.TurnRate is null || !gyro.IsFrozen)
            Localizer.Add(sample);
        if (sample.Inertia is { } inertia && !gyro.IsFrozen)
            tilts.Add(inertia, Twist, sample.Time);
        if (sample.Wheels is not null)
            wheelsAt = sample.Time;
        if (sample.Base is not null)
        {
            Base = sample.Base;
            baseStatusAt = sample.Time;
        }
    }

    private void TakeScan(PreparedMap? map)
    {
        hasNewScan = false;
        Tilt = tilts.At(scan.Time);
        scanFilter.IsMapping = Localizer.NewMap is not null;
        scanFilter.Add(scan, Localizer.OdometryAt(scan.Time), Twist, Tilt);
        cover?.Add(scan, scanFilter.Kinds, Tilt);

        // Real ranges are never twice the same. Those of a noiseless stand-in are, but only while it stands still.
        bool isRepeat = Cloud.Count > 0 && scan.Ranges.SequenceEqual(previousScan.Ranges);
        if (!isRepeat)
            ScanFrozenSeconds = 0;
        else if (IsMoving || ScanFrozenSeconds > 0)
            ScanFrozenSeconds += scan.Time - ScanAt;
        previousScan.CopyFrom(scan);
        ScanAt = scan.Time;
        if (ScanFrozenSeconds > 0)
            return;

        Localizer.Add(MatchedScan, Tilt);
        ForgetObstaclesAfterAJump();
        if (Localizer.AreWheelsSlipping)
            Nearby.Clear();
        else if (Localizer.IsLost)
            Nearby.ForgetFreeGround();
        Nearby.Add(scan, BelievedScan, Localizer.Odometry, Twist);
        if (map is not null && Localizer.NewMap is null && !Localizer.IsContradicted)
            obstacleLayer?.Update(BelievedScan, PoseDuringScan(), Localizer.Odometry, Tilt, map.Clearance);
    }

    /// <summary>They were placed by a pose that has proved wrong.</summary>
    private void ForgetObstaclesAfterAJump()
    {
        if (Localizer.Estimate(scan.Time) is not { } pose || pose.Epoch == obstaclesEpoch)
            return;
        obstaclesEpoch = pose.Epoch;
        obstacleLayer?.ForgetWhatThePosePlaced();
    }

    /// <summary>
    /// The obstacle layer takes a scan as instantaneous, so a turn during it counts as doubt in the heading.
    /// </summary>
    private PoseEstimate? PoseDuringScan()
    {
        if (Localizer.Estimate(scan.Time) is not { } pose)
            return null;
        return pose with { YawSigma = pose.YawSigma + HalfSweepSeconds * Math.Abs(Twist.TurnRate) };
    }
}
