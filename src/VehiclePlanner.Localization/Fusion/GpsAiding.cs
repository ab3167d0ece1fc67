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

    /// <summary>The sigma credited to the fix that last agreed.</summary>
    public double AgreedSigma { get; private set; }

    /// <summary><see cref="AgreedSigma"/> while that fix is fresh, and then infinity.</summary>
    public double SigmaAt(double now) => now - AgreedAt < FreshSeconds ? AgreedSigma : double.PositiveInfinity;

    /// <summary>Starts the position afresh from a fix.</summary>
    public void ResetPosition(GpsFix fix, Datum datum)
    {
        Point2 antenna = datum.ToMap(fix.Position);
        Point2 position = filter.HasYaw ? VehiclePositionFrom(antenna) : antenna;
        AgreedSigma = CreditedSigma(fix);
        filter.ResetPosition(position, AgreedSigma + layout.Antenna.Length);

        LastFix = fix;
        lastFixAt = filter.Time;
        AgreedAt = filter.Time;
        DisagreementSeconds = 0;
        baselineStart = null;
    }

    /// <summary>Keeps a fix for the reports, without using it.</summary>
    public void Remember(GpsFix fix) => LastFix = fix;

    public void AddFix(GpsFix fix, Datum datum, bool hasWheels)
    {
        Point2 antenna = datum.ToMap(fix.Position);
        double interval = Math.Clamp(filter.Time - lastFixAt, MinFixIntervalSeconds, MaxFixIntervalSeconds);
        double sigma = CreditedSigma(fix);
        double squaredMiss = (antenna - filter.Pose.ToParent(layout.Antenna)).LengthSquared;
        double independentSigma = IndependentSigma(sigma, interval, hasWheels);
        bool agrees = filter.ObservePoint(antenna, layout.Antenna, independentSigma, sigma, layout.GpsLatency);

        LastFix = fix;
        lastFixAt = filter.Time;
        if (agrees)
        {
            AgreedAt = filter.Time;
            AgreedSigma = sigma;
            DisagreementSeconds = 0;

            // Without wheels and a heading, a miss may be the vehicle's own motion.
            if (hasWheels && filter.HasYaw && sigma >= RtkSigmaMetres)
                scatterVariance += (squaredMiss / 2 - scatterVariance) * interval / ScatterAveragingSeconds;
        }
        else
        {
            DisagreementSeconds += interval;
        }

        if (!filter.HasYaw && hasWheels)
            FindYawByDriving(antenna, fix.Sigma);
    }

    /// <param name="yaw">In the map frame.</param>
    /// <param name="mayOverrule">Whether a heading that keeps disagreeing is believed in the end.</param>
    public void AddHeading(double yaw, bool mayOverrule)
    {
        lastHeadingAt = filter.Time;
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
        if (byWheels.Length < Math.Max(MinBaselineSigmas * sigma, MinBaselineMetres))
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
