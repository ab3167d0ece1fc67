using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>Feeds a receiver's positions and headings to the filter, and keeps track of whether they agree with it.</summary>
internal sealed class GpsAiding(PoseFilter filter, SensorLayout layout)
{
    /// <summary>Below this sigma a fix is RTK, whose errors are small and brief.</summary>
    public const double Precise = 0.1;

    private const double HeadingSigma = 0.4 * Angles.Degree;
    private const double CourseSigma = 10 * Angles.Degree;
    private const double LeastSpeedForCourse = 0.3;
    private const double FreshSeconds = 2.5;
    private const double ErrorSeconds = 20;
    private const double ErrorSecondsWithoutWheels = 5;
    private const double LearningSeconds = 30;

    private (Point2 Antenna, Pose2 Odometry)? anchor;
    private double lastFixAt = double.NegativeInfinity;
    private double lastHeadingAt = double.NegativeInfinity;
    private double headingAgreedAt;

    // The recent mean square, on each axis, by which ordinary fixes missed the pose. Near buildings it far exceeds what they state.
    private double squaredScatter;

    public GpsFix? LastFix { get; private set; }

    /// <summary>When a fix last agreed with the filter.</summary>
    public double AgreedAt { get; private set; } = double.NegativeInfinity;

    /// <summary>For how many seconds every fix has been an outlier.</summary>
    public double Disagreement { get; private set; }

    /// <summary>The sigma credited to the fix that last agreed.</summary>
    public double AgreedSigma { get; private set; }

    /// <summary>The same while that fix is fresh, and then infinity.</summary>
    public double SigmaAt(double now) => now - AgreedAt < FreshSeconds ? AgreedSigma : double.PositiveInfinity;

    /// <summary>Starts the position afresh from a fix.</summary>
    public void PlaceBy(GpsFix fix, Datum datum)
    {
        Point2 antenna = datum.ToMap(fix.Position);
        AgreedSigma = SigmaOf(fix);
        filter.PlaceAt(
            filter.HasYaw ? antenna - layout.Antenna.Rotated(filter.Pose.Forward) : antenna,
            AgreedSigma + layout.Antenna.Length
        );
        (LastFix, AgreedAt, lastFixAt, Disagreement, anchor) = (fix, filter.Time, filter.Time, 0, null);
    }

    public void Note(GpsFix fix) => LastFix = fix;

    public void Add(GpsFix fix, Datum datum, bool hasWheels)
    {
        Point2 antenna = datum.ToMap(fix.Position);
        double interval = Math.Clamp(filter.Time - lastFixAt, 0.02, 1);
        double sigma = SigmaOf(fix);
        double squaredMiss = (antenna - filter.Pose.ToParent(layout.Antenna)).LengthSquared;

        // Ordinary fixes share their errors for seconds, so more of them a second tell no more. Without wheels they are all that
        // tells of motion, and must be followed more closely.
        double weighedSigma =
            sigma < Precise
                ? sigma
                : sigma * Math.Sqrt((hasWheels ? ErrorSeconds : ErrorSecondsWithoutWheels) / interval);
        bool agrees = filter.ObservePoint(antenna, layout.Antenna, weighedSigma, sigma, layout.GpsLatency);
        if (agrees)
            AgreedSigma = sigma;

        // Without wheels and a heading, a miss may be the vehicle's own motion.
        if (agrees && hasWheels && filter.HasYaw && sigma >= Precise)
            squaredScatter += (squaredMiss / 2 - squaredScatter) * interval / LearningSeconds;
        (LastFix, lastFixAt, AgreedAt, Disagreement) = (
            fix,
            filter.Time,
            agrees ? filter.Time : AgreedAt,
            agrees ? 0 : Disagreement + interval
        );
        if (!filter.HasYaw && hasWheels)
            FindYawByDriving(antenna, fix.Sigma);
    }

    /// <param name="yaw">In the map frame.</param>
    /// <param name="mayOverrule">Whether a heading that keeps disagreeing is believed in the end.</param>
    public void AddHeading(double yaw, bool mayOverrule)
    {
        lastHeadingAt = filter.Time;
        if (filter.HasYaw && filter.ObserveYaw(yaw, HeadingSigma, layout.GpsLatency))
            headingAgreedAt = filter.Time;
        else if (!filter.HasYaw || (mayOverrule && filter.Time - headingAgreedAt > FreshSeconds))
            filter.Face(yaw, HeadingSigma);
    }

    /// <summary>Only for a vehicle with nothing better, which is taken to drive forward.</summary>
    public void AddCourse(double yaw, double speed)
    {
        if (
            speed >= LeastSpeedForCourse
            && filter.Time - lastHeadingAt > FreshSeconds
            && !(filter.HasYaw && filter.ObserveYaw(yaw, CourseSigma, layout.GpsLatency))
        )
            filter.Face(yaw, CourseSigma);
    }

    private double SigmaOf(GpsFix fix) =>
        fix.Sigma < Precise ? fix.Sigma : Math.Max(fix.Sigma, Math.Sqrt(squaredScatter));

    /// <summary>Compares the way driven, as the wheels and as the receiver saw it.</summary>
    private void FindYawByDriving(Point2 antenna, double sigma)
    {
        (Point2 start, Pose2 odometry) = anchor ??= (antenna, filter.Odometry);
        Point2 byWheels = filter.Odometry.ToParent(layout.Antenna) - odometry.ToParent(layout.Antenna);
        if (byWheels.Length < Math.Max(6 * sigma, 1))
            return;
        filter.Face(
            (antenna - start).Bearing - byWheels.Bearing + filter.Odometry.Yaw,
            0.05 + 1.5 * sigma / byWheels.Length
        );
        filter.PlaceAt(antenna - layout.Antenna.Rotated(filter.Pose.Forward), sigma);
        anchor = null;
    }
}
