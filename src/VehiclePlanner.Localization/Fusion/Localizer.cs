using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <param name="Lidar">Null if none is fitted.</param>
/// <param name="Antenna">The GPS antenna in the vehicle's frame.</param>
/// <param name="GpsLatency">How old a fix is when it arrives, in seconds.</param>
internal sealed record SensorLayout(LidarMount? Lidar, Point2 Antenna = default, double GpsLatency = 0);

/// <summary>The pose, from whichever of wheels, gyro, scans, GPS and the operator's word there are. docs/localization.md has the rules.</summary>
internal sealed class Localizer
{
    private const double FreshSeconds = 2.5;
    private const double OldestSample = 1;
    private const double GivenSigma = 0.5;
    private const double GivenYawSigma = 15 * Angles.Degree;
    private const double LeastSigma = 0.015;
    private const double LeastYawSigma = 0.15 * Angles.Degree;
    private const double MostYawSigma = 1.2;
    private const double GpsPatienceSeconds = 10;

    private readonly SensorLayout layout;
    private readonly PoseFilter filter = new();
    private readonly GpsAiding gps;
    private readonly ScanAiding scans;
    private Walls? walls;
    private Datum? datum;
    private DatumSurvey? survey;
    private bool hasPosition;
    private double wheelsAt = double.NegativeInfinity;
    private double placedAt = double.NegativeInfinity;
    private double gpsLostAt = double.NegativeInfinity;

    public Localizer(SensorLayout layout) => (this.layout, gps, scans) = (layout, new(filter, layout), new(filter));

    /// <summary>The newest scan, corrected for the motion during its sweep.</summary>
    public Cloud Cloud { get; } = new();

    /// <summary>Not null while a map is being built.</summary>
    public GrowingMap? NewMap => walls as GrowingMap;

    /// <summary>The datum of the frame in use.</summary>
    public Datum? Datum => survey is null ? datum : survey.Result();

    public Twist Twist => filter.Twist;

    public Pose2 Odometry => filter.Odometry;

    public Twist WheelScale => filter.WheelScale;

    public GpsFix? LastFix => gps.LastFix;

    public bool GpsDisagrees => gps.Disagreement > 2;

    /// <summary>Null without a LIDAR and a map.</summary>
    public Tracking? ScanTracking => layout.Lidar is null || walls is null ? null : scans.Tracking;

    public bool IsLost => scans.Tracking == Tracking.Lost || filter.Time - gpsLostAt < FreshSeconds;

    /// <summary>Whether the newest scan contradicted the map, so that the pose is in doubt though not yet lost.</summary>
    public bool IsContradicted => scans.Verdict == Verdict.Contradicts;

    /// <summary>When something last told how the vehicle moves or where it is.</summary>
    private double AidedAt => Math.Max(Math.Max(wheelsAt, gps.AgreedAt), scans.FittedAt);

    private bool IsMatching => filter.Time - scans.FittedAt < FreshSeconds && scans.Tracking != Tracking.Lost;

    /// <summary>Takes a finished map in the frame already in use, or the first map.</summary>
    public void Use(Walls? known, Datum? frame) => (walls, datum, survey) = (known, frame, null);

    /// <summary>A known pose keeps its frame and datum. Otherwise the frame starts at the vehicle, and GPS is used to find the datum.</summary>
    public void StartMapping(MappingSettings settings, double now)
    {
        if (Estimate(now) is not { HasYaw: true, PositionSigma: < GpsAiding.Precise })
        {
            (datum, survey) = (null, new());
            Place(default, 1e-3, 1e-4, now);
        }

        survey ??= datum is null ? new() : null;
        walls = new GrowingMap(settings, filter.Pose.Position);
        scans.Restart(Tracking.Locked);
    }

    /// <summary>With scans to refine it the pose may be rough. Without, it is taken at its word.</summary>
    public void SetPose(Pose2 pose, double now)
    {
        double roughness = ScanTracking is null ? 0.1 : 1;
        Place(pose, roughness * GivenSigma, roughness * GivenYawSigma, now);
        scans.Restart(Tracking.Searching);
    }

    public void Add(in Sample sample)
    {
        if (sample.Time < filter.Time - OldestSample)
            return;
        Advance(sample.Time);
        if (sample.Wheels is { } wheels)
        {
            filter.ObserveWheels(wheels);
            wheelsAt = filter.Time;
        }

        if (sample.TurnRate is { } rate)
            filter.ObserveGyro(rate);
        if (sample.Fix is { } fix)
            AddFix(fix);
        if (sample.HeadingDegrees is { } degrees && IsMatching)
            survey?.AddHeading(degrees, filter.Pose.Yaw);
        if (sample.HeadingDegrees is { } heading && datum is not null)
            gps.AddHeading(datum.ToYaw(heading), mayOverrule: !IsMatching);
        if (
            sample.Course is var (course, speed)
            && datum is not null
            && !IsMatching
            && filter.Time - wheelsAt > FreshSeconds
        )
            gps.AddCourse(datum.ToYaw(course), speed);
    }

    public void Add(LaserScan scan)
    {
        Advance(scan.Time);
        Cloud.Fill(scan, layout.Lidar ?? LidarMount.Centred, filter.Twist, isOnAHusky: true);
        if (walls is null || !hasPosition)
            return;
        bool wasLost = scans.Tracking == Tracking.Lost;
        scans.Add(Cloud, walls, gps.SigmaAt(filter.Time));
        if (!wasLost && scans.Tracking == Tracking.Lost)
            filter.Loosen(1, 0.5);

        // A scan that shows only new ground goes in on the word of the other sensors. One that contradicts the map never does.
        bool isNewGround =
            scans.Verdict == Verdict.Blind
            && (walls.Surfaces.IsEmpty || filter.Time - Math.Max(wheelsAt, gps.AgreedAt) < OldestSample);
        if (
            NewMap is { } map
            && scans.Tracking is Tracking.Locked or Tracking.Coasting
            && (scans.Verdict == Verdict.Fits || isNewGround)
        )
            map.Offer(Cloud, filter.Pose);
    }

    /// <summary>Null when it is unknown or lost, or when the sensors that kept it have all fallen silent.</summary>
    public PoseEstimate? Estimate(double now)
    {
        bool isResting = AidedAt < placedAt;
        if (!hasPosition || IsLost || (!isResting && now - AidedAt > FreshSeconds))
            return null;
        double ahead = isResting ? 0 : Math.Max(now - filter.Time, 0);
        Matrix3 doubt = filter.PoseCovariance;

        // Averaging cannot remove what the errors of a map, or of a receiver, have in common. A receiver's part outlasts its fixes.
        bool restsOnGps = !IsMatching && gps.AgreedAt >= Math.Max(placedAt, scans.FittedAt);
        double floor = restsOnGps ? Math.Max(gps.AgreedSigma / 2, LeastSigma) : LeastSigma;
        double sigma = Math.Sqrt(doubt.PositionAxes.Larger + floor * floor) + 0.2 * ahead * ahead;
        return filter.HasYaw
            ? new(
                filter.Pose.Advanced(filter.Twist.Speed * ahead, filter.Twist.TurnRate * ahead),
                sigma,
                Math.Sqrt(doubt.Yaw.Yaw + LeastYawSigma * LeastYawSigma)
            )
            : new(filter.Pose, sigma, double.PositiveInfinity);
    }

    private void Place(Pose2 pose, double sigma, double yawSigma, double now)
    {
        Advance(now);
        filter.PlaceAt(pose.Position, sigma);
        filter.Face(pose.Yaw, yawSigma);
        (hasPosition, placedAt, gpsLostAt) = (true, Math.BitIncrement(filter.Time), double.NegativeInfinity);
    }

    private void Advance(double time)
    {
        if (AidedAt < placedAt && time - wheelsAt > FreshSeconds)
            filter.Rest(time);
        else
            filter.Predict(time);
        if (filter.PoseCovariance.Yaw.Yaw > MostYawSigma * MostYawSigma)
            filter.ForgetYaw();
    }

    private void AddFix(GpsFix fix)
    {
        if (IsMatching)
            survey?.Add(fix, filter.Pose.ToParent(layout.Antenna));
        if (datum is null)
        {
            gps.Note(fix);
            return;
        }

        bool hasWheels = filter.Time - wheelsAt < FreshSeconds;
        if (hasPosition)
            gps.Add(fix, datum, hasWheels);

        // Fixes that disagree are ignored while the scans fit. If nothing else vouches for the pose, in the end they win.
        bool mustYield = !IsMatching && gps.Disagreement > (hasWheels && !IsLost ? GpsPatienceSeconds : 1);
        if (hasPosition && !mustYield)
            return;
        if (mustYield)
        {
            gpsLostAt = filter.Time;
            filter.ForgetYaw();
            scans.Restart(Tracking.Searching);
        }

        gps.PlaceBy(fix, datum);
        hasPosition = true;
    }
}
