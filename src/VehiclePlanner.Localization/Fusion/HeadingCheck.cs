using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// Checks the heading of two antennas. Against the way driven, an error is in the antennas' angle. Against the scans,
/// it is in that angle or in the datum's. Errors are in radians, counter-clockwise from the truth to the heading.
/// </summary>
internal sealed class HeadingCheck(PoseFilter filter, SensorLayout layout)
{
    private const double FreshSeconds = 1.2;

    // Against the scans: the largest error, the weight of one heading in its mean, and how near the one before a
    // heading must be to count. In a fast turn, timing spoils the comparison.
    private const double MaxScanErrorRadians = 1.5 * Angles.Degree;
    private const double ScanWeight = 0.2;
    private const double SteadyRadians = 3 * Angles.Degree;
    private const double MaxTurnRadiansPerSecond = 0.15;

    /// <summary>A vehicle crabs by about this much on a slope.</summary>
    private const double MaxCrabRadians = 4 * Angles.Degree;

    // An error against the way must show on several legs in a row, and stand out from their noise.
    private const int MinLegs = 2;
    private const int MaxLegs = 100;
    private const double MinErrorSigmas = 3;

    // A leg between two fixes is this many of their sigmas long, and both ends add to the noise of its direction.
    private const double LegSigmas = 8;
    private const double MinLegMetres = 0.12;
    private const double MaxLegSeconds = 5;
    private const double EndSigmas = 1.5;

    /// <summary>Over longer than this, odometry's drift would spoil a chord.</summary>
    private const double MaxChordSeconds = 20;

    // A gross error soon stops the vehicle, so a shorter leg will do to confirm it.
    private const double GrossErrorRadians = 60 * Angles.Degree;
    private const double ConfirmingLegShare = 0.5;

    /// <summary>A leg whose two lengths differ by more than this share has slip or a jump in it.</summary>
    private const double MaxLengthErrorShare = 0.35;

    /// <summary>How far a turning vehicle may skid aside, for each radian.</summary>
    private const double SkidMetresPerRadian = 0.25;

    // The course over ground: the least speed at which it counts, and the noise of the velocity that it comes from.
    private const double MinCourseMetresPerSecond = 0.3;
    private const double VelocitySigmaMetresPerSecond = 0.08;

    /// <summary>A receiver smooths its course, which is therefore stale for this long after a turn.</summary>
    private const double CourseLagSeconds = 1.5;

    /// <summary>Turns the filter's odometry into the map frame, as the newest heading has it.</summary>
    private double odometryToMap;
    private double headingAt = double.NegativeInfinity;
    private double courseAt = double.NegativeInfinity;
    private double turnedAt = double.NegativeInfinity;
    private double rtkAt = double.NegativeInfinity;
    private double lastScanError;
    private double scanError;
    private LegStart start = new(double.NegativeInfinity, default, default);
    private LegStart firstStart = new(double.NegativeInfinity, default, default);
    private double? chordError;
    private double meanError;
    private double meanSigma;
    private int legs;

    /// <summary>Null unless the way driven shows one.</summary>
    public double? MountError { get; private set; }

    /// <summary>Null unless the scans have shown one.</summary>
    public double? ScanError => Math.Abs(scanError) > MaxScanErrorRadians ? scanError : null;

    public bool IsWrong => MountError is not null || ScanError is not null;

    /// <summary>
    /// The antennas' angle that would remove <see cref="MountError"/>. A few legs give it only roughly, and antennas
    /// mostly sit along or across a vehicle, so a right angle is preferred if it is within the noise.
    /// </summary>
    public double LikelyAntennaYaw
    {
        get
        {
            double measured = Angles.Wrap(layout.AntennaYaw + (chordError ?? meanError));
            double pastRightAngle = Math.IEEERemainder(measured, Math.PI / 2);
            bool isWithinNoise = Math.Abs(pastRightAngle) < MinErrorSigmas * meanSigma / Math.Sqrt(legs);
            return isWithinNoise ? measured - pastRightAngle : measured;
        }
    }

    private bool HasHeading => filter.Time - headingAt < FreshSeconds;

    /// <summary>The heading as a yaw in the map frame.</summary>
    public void AddHeading(double yaw)
    {
        double yawNow = yaw + filter.Twist.TurnRate * layout.GpsLatency;
        odometryToMap = yawNow - filter.Odometry.Yaw;
        headingAt = filter.Time;

        bool isTurning = Math.Abs(filter.Twist.TurnRate) > MaxTurnRadiansPerSecond;
        if (isTurning)
            turnedAt = filter.Time;
        if (!filter.LastSighting.IsFreshAt(filter.Time) || isTurning)
            return;
        double error = Angles.Wrap(yawNow - filter.Pose.Yaw);
        double news = Angles.Wrap(error - scanError);
        if (Math.Abs(Angles.Wrap(error - lastScanError)) < SteadyRadians)
            scanError = Angles.Wrap(scanError + (Math.Abs(news) > SteadyRadians ? news : ScanWeight * news));
        lastScanError = error;
    }

    /// <summary>Only while the wheels grip, since they tell forward from backward.</summary>
    public void AddFix(Point2 antenna, double sigma)
    {
        if (sigma < GpsAiding.RtkSigmaMetres)
            rtkAt = filter.Time;
        Pose2 odometry = filter.OdometryBefore(layout.GpsLatency);
        if (HasHeading && filter.Time - start.Time < MaxLegSeconds)
        {
            Point2 driven = odometry.ToParent(layout.Antenna) - start.Odometry.ToParent(layout.Antenna);
            double share = legs == 1 && Math.Abs(meanError) > GrossErrorRadians ? ConfirmingLegShare : 1;
            if (driven.Length < share * Math.Max(MinLegMetres, LegSigmas * sigma))
                return;
            Point2 seen = antenna - start.Antenna;
            double error = Angles.Wrap(driven.Bearing + odometryToMap - seen.Bearing);
            double turn = Math.Abs(Angles.Wrap(odometry.Yaw - start.Odometry.Yaw));
            double skidAngle = SkidMetresPerRadian * turn / driven.Length;
            bool mayBeSkid = skidAngle > MaxCrabRadians && Math.Abs(error) < skidAngle;
            if (!mayBeSkid && Math.Abs(seen.Length - driven.Length) < MaxLengthErrorShare * driven.Length / share)
            {
                AddLeg(error, EndSigmas * sigma / driven.Length);
                MeasureChord(antenna, odometry, sigma);
            }
        }

        start = new LegStart(filter.Time, odometry, antenna);
    }

    /// <summary>The course over ground as a yaw in the map frame. It serves where the fixes are too coarse.</summary>
    public void AddCourse(double yaw, double speed)
    {
        bool isFastEnough = Math.Min(speed, Math.Abs(filter.Twist.Speed)) > MinCourseMetresPerSecond;
        bool isStale = filter.Time - turnedAt < CourseLagSeconds;
        bool hasRtk = filter.Time - rtkAt < FreshSeconds;

        // Two sentences of one epoch give the same course.
        bool isRepeat = filter.Time - courseAt < NoiseModel.TimingSigma(0);
        if (!HasHeading || !isFastEnough || isStale || hasRtk || isRepeat)
            return;
        courseAt = filter.Time;
        double reversal = filter.Twist.Speed < 0 ? Math.PI : 0;
        double error = Angles.Wrap(filter.Odometry.Yaw + odometryToMap + reversal - yaw);
        AddLeg(error, VelocitySigmaMetresPerSecond / speed);
    }

    /// <summary>One chord across all the legs has the noise of only two fixes, over a much longer way.</summary>
    private void MeasureChord(Point2 antenna, Pose2 odometry, double sigma)
    {
        if (legs == 1)
            firstStart = start;
        Point2 driven = odometry.ToParent(layout.Antenna) - firstStart.Odometry.ToParent(layout.Antenna);
        double chordSigma = EndSigmas * sigma / driven.Length;
        if (filter.Time - firstStart.Time > MaxChordSeconds || chordSigma > meanSigma / Math.Sqrt(legs))
            return;
        chordError = Angles.Wrap(driven.Bearing + odometryToMap - (antenna - firstStart.Antenna).Bearing);
    }

    private void AddLeg(double error, double sigma)
    {
        if (Math.Abs(Angles.Wrap(error - meanError)) > MinErrorSigmas * double.Hypot(sigma, meanSigma))
            legs = 0;
        chordError = null;
        legs = Math.Min(legs + 1, MaxLegs);
        meanError = Angles.Wrap(meanError + Angles.Wrap(error - meanError) / legs);
        meanSigma += (sigma - meanSigma) / legs;
        if (legs < MinLegs)
            return;

        double noise = MinErrorSigmas * meanSigma / Math.Sqrt(legs);
        double limit = MountError is null ? MaxCrabRadians + noise : MaxCrabRadians;
        MountError = Math.Abs(meanError) > limit ? meanError : null;
    }

    private readonly record struct LegStart(double Time, Pose2 Odometry, Point2 Antenna);
}
