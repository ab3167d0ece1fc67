using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// The pose, from whichever of wheels, gyro, scans, GPS and the operator's word there are. <see cref="PoseFilter"/>
/// holds the estimate, <see cref="GpsAiding"/> and <see cref="ScanAiding"/> correct it, and this class decides which
/// source to believe. docs/localization.md has the rules.
/// </summary>
internal sealed partial class Localizer
{
    /// <summary>How long a sensor's last word counts as current. A 1 Hz receiver may miss one fix.</summary>
    private const double FreshSeconds = 2.5;

    /// <summary>The filter cannot go back, so a late sample is used as if new, and a later one is dropped.</summary>
    private const double MaxSampleAgeSeconds = 1;

    // Averaging cannot remove what the errors of a map, or of a receiver, have in common.
    private const double MinSigmaMetres = 0.015;
    private const double MinYawSigmaRadians = 0.15 * Angles.Degree;

    /// <summary>Beyond this the filter's linearization fails, and the heading counts as unknown.</summary>
    private const double MaxYawSigmaRadians = 1.2;

    /// <summary>The speed may change after the last sample, so an extrapolation's error grows quadratically.</summary>
    private const double ExtrapolationMetresPerSecondSquared = 0.2;

    private readonly SensorLayout layout;
    private readonly PoseFilter filter;
    private readonly WheelAiding wheels;
    private readonly TurnAiding turns;
    private readonly ScanAiding scans;
    private Walls? walls;
    private Datum? datum;
    private DatumSurvey? survey;
    private bool hasPosition;
    private double wheelsAt = double.NegativeInfinity;
    private double placedAt = double.NegativeInfinity;

    /// <summary>When a scan last gave the position in both directions.</summary>
    private double pinnedAt = double.NegativeInfinity;

    public Localizer(SensorLayout layout)
    {
        this.layout = layout;
        filter = new PoseFilter(layout.Vehicle.TopSpeed);
        wheels = new WheelAiding(filter, layout);
        turns = new TurnAiding(filter, layout.Vehicle.Body);
        gps = new GpsAiding(filter, layout);
        jumps = new FixJumps(filter, wheels, layout);
        headings = new HeadingCheck(filter, layout);
        scans = new ScanAiding(filter);
    }

    /// <summary>The newest scan, corrected for the motion during its sweep.</summary>
    public Cloud Cloud { get; } = new();

    /// <summary>Not null while a map is being built.</summary>
    public GrowingMap? NewMap => walls as GrowingMap;

    /// <summary>The datum of the frame in use.</summary>
    public Datum? Datum => survey is null ? datum : survey.Result();

    public Twist Twist => filter.Twist;

    public Pose2 Odometry => filter.Odometry;

    public Twist WheelScale => filter.WheelScale;

    public Twist WheelScaleSigma => filter.WheelScaleSigma;

    /// <summary>Whether the wheels have turned for about a second without the vehicle following them.</summary>
    public bool AreWheelsSlipping => !wheels.IsStanding && (wheels.IsSlipping || turns.IsSlipping);

    /// <summary>Whether the vehicle has just failed to follow them, however briefly.</summary>
    public bool AreWheelsSuspect => !wheels.IsStanding && (wheels.IsSuspect || turns.IsSuspect);

    /// <summary>Whether scans or RTK would show it if they did not, even at a crawl.</summary>
    public bool AreWheelsWitnessed => wheels.IsWitnessed;

    public bool HasWheels => filter.Time - wheelsAt < FreshSeconds;

    /// <summary>Null without a LIDAR and a map.</summary>
    public Tracking? ScanTracking => layout.Lidar is null || MatchedWalls is null ? null : scans.Tracking;

    /// <summary>
    /// Whether the scans contradict the map, or GPS has just overruled the pose. One scan is enough if the fixes have
    /// left the pose too.
    /// </summary>
    public bool IsLost =>
        scans.Tracking == Tracking.Lost
        || filter.Time - gpsOverruledAt < FreshSeconds
        || (IsContradicted && jumps.IsPending);

    /// <summary>Whether the newest scan contradicted the map, so that the pose is in doubt but not yet lost.</summary>
    public bool IsContradicted => scans.Verdict == Verdict.Contradicts;

    /// <summary>When something last told how the vehicle moves or where it is.</summary>
    private double AidedAt => Math.Max(Math.Max(wheelsAt, gps.AgreedAt), scans.FittedAt);

    /// <summary>Whether no sensor has spoken since the pose was given, so that the vehicle is taken to stand.</summary>
    private bool IsUnaidedSincePlaced => AidedAt < placedAt;

    /// <summary>
    /// Whether scans have fitted the map lately. A fit from before the pose was set vouches for nothing.
    /// </summary>
    private bool IsMatching =>
        scans.FittedAt >= placedAt && filter.Time - scans.FittedAt < FreshSeconds && scans.Tracking != Tracking.Lost;

    public void Add(in Sample sample)
    {
        if (sample.Time < filter.Time - MaxSampleAgeSeconds)
            return;
        Advance(sample.Time);
        if (sample.Wheels is { } reported)
            AddWheels(reported);
        if (sample.TurnRate is { } turnRate)
            turns.AddGyro(turnRate);
        if (sample.Fix is { } fix)
            AddFix(fix);
        if (sample.HeadingDegrees is { } headingDegrees)
            AddHeading(headingDegrees);
        if (sample.Course is { } course)
            AddCourse(course.Degrees, course.Speed);
    }

    /// <summary>Null when it is unknown or lost, or when the sensors that kept it have all fallen silent.</summary>
    public PoseEstimate? Estimate(double now)
    {
        bool haveSensorsFallenSilent = !IsUnaidedSincePlaced && now - AidedAt > FreshSeconds;
        if (!hasPosition || IsLost || haveSensorsFallenSilent)
            return null;

        double secondsAhead = IsUnaidedSincePlaced ? 0 : Math.Max(now - filter.Time, 0);
        Matrix3 covariance = filter.PoseCovariance;
        double floor = double.Hypot(PositionSigmaFloor(), DisagreementSigma());
        double extrapolationError = ExtrapolationMetresPerSecondSquared * secondsAhead * secondsAhead;
        double sigma = Math.Sqrt(covariance.PositionAxes.Larger + floor * floor) + extrapolationError;
        if (!filter.HasYaw)
            return new PoseEstimate(filter.Pose, sigma, double.PositiveInfinity) { Epoch = filter.Epoch };

        Pose2 pose = filter.Pose.Advanced(filter.Twist.Speed * secondsAhead, filter.Twist.TurnRate * secondsAhead);
        double yawSigma = Math.Sqrt(covariance.Yaw.Yaw + MinYawSigmaRadians * MinYawSigmaRadians);
        return new PoseEstimate(pose, sigma, yawSigma) { Epoch = filter.Epoch };
    }

    /// <summary>About half of a receiver's error is common to its fixes, and that part outlasts them.</summary>
    private double PositionSigmaFloor()
    {
        bool restsOnGps = !IsMatching && gps.AgreedAt >= Math.Max(placedAt, scans.FittedAt);
        if (!restsOnGps)
            return MinSigmaMetres;

        // Without a heading the position is the antenna's, however many fixes there are.
        double leverError = filter.HasYaw ? 0 : layout.Antenna.Length / 2;
        return Math.Max(Math.Max(gps.AgreedSigma / 2, leverError), MinSigmaMetres);
    }

    private void Place(Pose2 pose, double sigma, double yawSigma, double now)
    {
        Advance(now);
        filter.ResetPosition(pose.Position, sigma);
        filter.ResetYaw(pose.Yaw, yawSigma);
        hasPosition = true;
        gpsOverruledAt = double.NegativeInfinity;
        jumps.Clear();
        gps.ForgetMisses();
        givenOffset.Forget();
        review.Restart();

        // Just after the present, so that a sample of this same instant counts as earlier.
        placedAt = Math.BitIncrement(filter.Time);
    }

    private void Advance(double time)
    {
        if (IsUnaidedSincePlaced && time - wheelsAt > FreshSeconds)
            filter.Rest(time);
        else
            filter.Predict(time);
        if (filter.PoseCovariance.Yaw.Yaw > MaxYawSigmaRadians * MaxYawSigmaRadians)
            filter.ForgetYaw();
    }

    private void AddWheels(Twist reported)
    {
        wheels.Add(reported);
        turns.AddWheels(reported.TurnRate, NoiseModel.WheelTurnRateSigma(reported));
        wheelsAt = filter.Time;
    }

    /// <summary>A scan is a witness of what the fixes claim, and if it has fitted, of what the wheels do.</summary>
    private void NoteSighting()
    {
        ReviewFixes();
        Sighting sighting = filter.LastSighting;
        if (sighting.Time < filter.Time)
            return;
        if (sighting.PinsPosition)
            pinnedAt = filter.Time;
        wheels.AddSighting(sighting);
        turns.AddSighting(sighting);
    }
}
