using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>Feeds a receiver's positions and headings to the filter, and tracks whether they agree with it.</summary>
internal sealed class GpsAiding(PoseFilter filter, SensorLayout layout)
{
    /// <summary>Below this sigma a fix is RTK, whose errors are small and brief.</summary>
    public const double RtkSigmaMetres = 0.1;

    /// <summary>How long a fix or a heading counts as current. A 1 Hz receiver may miss one.</summary>
    private const double FreshSeconds = 2.5;

    /// <summary>Of a heading from two antennas.</summary>
    private const double HeadingSigmaRadians = 0.4 * Angles.Degree;

    /// <summary>Of the course over ground, taken as a heading.</summary>
    private const double CourseSigmaRadians = 10 * Angles.Degree;

    /// <summary>At a crawl the course over ground is mostly noise.</summary>
    private const double MinCourseMetresPerSecond = 0.3;

    // The time that one fix stands for is bounded, so that neither a burst nor a gap distorts its weight.
    private const double MinFixIntervalSeconds = 0.02;
    private const double MaxFixIntervalSeconds = 1;

    /// <summary>Ordinary fixes share their errors for about this long, so more of them a second tell no more.</summary>
    private const double CorrelationSeconds = 20;

    /// <summary>Without wheels the fixes are all that tells of motion, and must be followed more closely.</summary>
    private const double CorrelationSecondsWithoutWheels = 5;

    /// <summary>The time constant of <see cref="scatterVariance"/>.</summary>
    private const double ScatterAveragingSeconds = 30;

    // A drive gives the heading only once it is long against the noise of the fixes at its ends.
    private const double MinBaselineSigmas = 6;
    private const double MinBaselineMetres = 1;

    // The error of that heading: a part for wheel slip, and about √2 times a fix's sigma for the two ends.
    private const double BaselineSlipSigmaRadians = 0.05;
    private const double BaselineEndSigmas = 1.5;

    private BaselineStart? baselineStart;
    private double lastFixAt = double.NegativeInfinity;
    private double lastHeadingAt = double.NegativeInfinity;
    private double headingAgreedAt;
    private int missesInARow;

    /// <summary>
    /// The recent mean square, on each axis, by which ordinary fixes missed the pose. Near buildings it far exceeds
    /// what they state.
    /// </summary>
    private double scatterVariance;

    public GpsFix? LastFix { get; private set; }

    /// <summary>When a fix last agreed with the filter.</summary>
    public double AgreedAt { get; private set; } = double.NegativeInfinity;

    /// <summary>For how long every fix has been an outlier.</summary>
    public double DisagreementSeconds { get; private set; }

    /// <summary>From the pose's antenna to the newest fix, if that was not used.</summary>
    public Point2 Miss { get; private set; }

    /// <summary>Whether fixes have kept coming since the last one that agreed.</summary>
    public bool HasMissedEverSinceAgreeing => filter.Time - AgreedAt < DisagreementSeconds + FreshSeconds;

    /// <summary>Whether headings of two antennas have gone into the filter's yaw.</summary>
    public bool HasGivenYaw { get; private set; }

    /// <summary>The sigma credited to the fix that last agreed.</summary>
    public double AgreedSigma { get; private set; }

    /// <summary>How long a drive gives the heading, with fixes of this sigma.</summary>
    public static double BaselineMetres(double sigma) => Math.Max(MinBaselineSigmas * sigma, MinBaselineMetres);

    /// <summary><see cref="AgreedSigma"/> while that fix is fresh, and then infinity.</summary>
    public double SigmaAt(double now) => now - AgreedAt < FreshSeconds ? AgreedSigma : double.PositiveInfinity;

    /// <summary>Whether the newest fixes disagree with the pose. One alone may be a stray.</summary>
    public bool IsMissingAt(double now) => missesInARow > 1 && now - lastFixAt < FreshSeconds;

    public void ForgetMisses()
    {
        DisagreementSeconds = 0;
        missesInARow = 0;
        Miss = default;
    }

    public void DisownYaw() => HasGivenYaw = false;

    /// <summary>Ordinary fixes have been off by this distance, so they are weighed as if they still might be.</summary>
    public void DoubtBy(double metres) => scatterVariance = Math.Max(scatterVariance, metres * metres);

    /// <summary>Starts the position afresh from a fix, which lies at <paramref name="antenna"/> on the map.</summary>
    public void ResetPosition(GpsFix fix, Point2 antenna)
    {
        Point2 position = filter.HasYaw ? VehiclePositionFrom(antenna) : antenna;
        AgreedSigma = CreditedSigma(fix);
        filter.ResetPosition(position, AgreedSigma + layout.Antenna.Length);

        LastFix = fix;
        lastFixAt = filter.Time;
        AgreedAt = filter.Time;
        ForgetMisses();
        baselineStart = null;
    }

    /// <summary>Keeps a fix for the reports, without using it.</summary>
    public void Remember(GpsFix fix) => LastFix = fix;

    /// <summary>Counts a fix as one that disagrees.</summary>
    public void Reject(GpsFix fix, Point2 miss)
    {
        DisagreementSeconds += FixInterval();
        missesInARow = Math.Min(missesInARow + 1, 2);
        Miss = miss;
        LastFix = fix;
        lastFixAt = filter.Time;
    }

    public void AddFix(GpsFix fix, Point2 antenna, bool hasWheels)
    {
        double interval = FixInterval();
        double sigma = CreditedSigma(fix);
        Point2 miss = antenna - filter.Pose.ToParent(layout.Antenna);
        double independentSigma = IndependentSigma(sigma, interval, hasWheels);
        if (layout.AcceptsCoarsePose && hasWheels)
            independentSigma = Math.Min(independentSigma, SigmaToKeepUp(sigma, interval));
        bool agrees = filter.ObservePoint(antenna, layout.Antenna, independentSigma, sigma, layout.GpsLatency);

        if (agrees)
        {
            LastFix = fix;
            lastFixAt = filter.Time;
            AgreedAt = filter.Time;
            AgreedSigma = sigma;
            ForgetMisses();

            // Without wheels and a heading, a miss may be the vehicle's own motion.
            if (hasWheels && filter.HasYaw && sigma >= RtkSigmaMetres)
                scatterVariance += (miss.LengthSquared / 2 - scatterVariance) * interval / ScatterAveragingSeconds;
        }
        else
        {
            Reject(fix, miss);
        }

        if (!filter.HasYaw && hasWheels)
            FindYawByDriving(antenna, fix.Sigma);
    }

    /// <param name="yaw">In the map frame.</param>
    /// <param name="mayOverrule">Whether a heading that keeps disagreeing is believed in the end.</param>
    public void AddHeading(double yaw, bool mayOverrule)
    {
        lastHeadingAt = filter.Time;
        HasGivenYaw = true;
        if (!filter.HasYaw)
        {
            filter.ResetYaw(yaw, HeadingSigmaRadians);
            return;
        }

        bool agrees = filter.ObserveYaw(yaw, HeadingSigmaRadians, layout.GpsLatency);
        if (agrees)
            headingAgreedAt = filter.Time;
        else if (mayOverrule && filter.Time - headingAgreedAt > FreshSeconds)
            filter.ResetYaw(yaw, HeadingSigmaRadians);
    }

    /// <summary>Only for a vehicle with nothing better, which is taken to drive forward.</summary>
    public void AddCourse(double yaw, double speed)
    {
        bool isFastEnough = speed >= MinCourseMetresPerSecond;
        bool lacksHeading = filter.Time - lastHeadingAt > FreshSeconds;
        if (!isFastEnough || !lacksHeading)
            return;

        if (filter.HasYaw)
        {
            bool agrees = filter.ObserveYaw(yaw, CourseSigmaRadians, layout.GpsLatency);
            if (agrees)
                return;
        }

        filter.ResetYaw(yaw, CourseSigmaRadians);
    }

    /// <summary>The sigma with which the filter may treat a fix as independent of the ones before it.</summary>
    private static double IndependentSigma(double sigma, double interval, bool hasWheels)
    {
        if (sigma < RtkSigmaMetres)
            return sigma;
        double correlationSeconds = hasWheels ? CorrelationSeconds : CorrelationSecondsWithoutWheels;
        return sigma * Math.Sqrt(correlationSeconds / interval);
    }

    /// <summary>
    /// With a rough heading the wheels lead astray faster than the slow averaging of fixes can mend. But the position
    /// need never be less sure than one fix, and this is the sigma of a fix that brings it back to that.
    /// </summary>
    private double SigmaToKeepUp(double sigma, double interval)
    {
        // A drive in an unknown direction adds its whole length to the sigma, which a random walk would not.
        if (!filter.HasYaw)
            filter.Inflate(Math.Sqrt(2 * sigma * Math.Abs(filter.Twist.Speed) * interval), 0);
        double missingInformation = 1 / (sigma * sigma) - 1 / filter.PoseCovariance.PositionAxes.Larger;
        return missingInformation > 0 ? 1 / Math.Sqrt(missingInformation) : double.PositiveInfinity;
    }

    private double FixInterval() => Math.Clamp(filter.Time - lastFixAt, MinFixIntervalSeconds, MaxFixIntervalSeconds);

    /// <summary>What the fix states, or for an ordinary fix the scatter seen lately, if that is more.</summary>
    private double CreditedSigma(GpsFix fix) =>
        fix.Sigma < RtkSigmaMetres ? fix.Sigma : Math.Max(fix.Sigma, Math.Sqrt(scatterVariance));

    private Point2 VehiclePositionFrom(Point2 antenna) => antenna - layout.Antenna.Rotated(filter.Pose.Forward);

    /// <summary>Compares the way driven, as the wheels and as the receiver saw it.</summary>
    private void FindYawByDriving(Point2 antenna, double sigma)
    {
        baselineStart ??= new BaselineStart(antenna, filter.Odometry);
        BaselineStart start = baselineStart.Value;
        Point2 byWheels = filter.Odometry.ToParent(layout.Antenna) - start.Odometry.ToParent(layout.Antenna);
        if (byWheels.Length < BaselineMetres(sigma))
            return;

        Point2 byReceiver = antenna - start.Antenna;
        double yaw = byReceiver.Bearing - byWheels.Bearing + filter.Odometry.Yaw;
        double yawSigma = BaselineSlipSigmaRadians + BaselineEndSigmas * sigma / byWheels.Length;
        filter.ResetYaw(yaw, yawSigma);
        filter.ResetPosition(VehiclePositionFrom(antenna), sigma);
        baselineStart = null;
    }

    /// <summary>Where the drive that will give the heading began, by the receiver and by the wheels.</summary>
    private readonly record struct BaselineStart(Point2 Antenna, Pose2 Odometry);
}
