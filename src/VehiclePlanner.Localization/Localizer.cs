using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <param name="Datum">Without one, no fix is used.</param>
/// <param name="Lidar">Null if none is fitted.</param>
/// <param name="Antenna">The GPS antenna in the vehicle's frame.</param>
internal sealed record SensorLayout(Datum? Datum, LidarMount? Lidar, Point2 Antenna);

/// <summary>The pose: the newest GPS fix with its heading or course, or else what the operator said.</summary>
internal sealed class Localizer(SensorLayout layout)
{
    private const double FreshSeconds = 2.5, LeastSpeedForCourse = 0.3;
    private const double HeadingSigma = 0.3 * Angles.Degree, CourseSigma = 5 * Angles.Degree;
    private const double GivenSigma = 0.05, GivenYawSigma = 0.5 * Angles.Degree;

    private (Point2 Position, double Sigma, double Expiry)? place;
    private (double Yaw, double Sigma, double Expiry)? heading;
    private bool placeIsAntenna;

    public GpsFix? LastFix { get; private set; }

    public void SetPose(Pose2 pose)
    {
        (place, placeIsAntenna) = ((pose.Position, GivenSigma, double.PositiveInfinity), false);
        heading = (pose.Yaw, GivenYawSigma, double.PositiveInfinity);
    }

    public void Add(in GpsSample sample)
    {
        LastFix = sample.Fix ?? LastFix;
        if (layout.Datum is not { } datum)
            return;
        double expiry = sample.Time + FreshSeconds;
        if (sample.Fix is { } fix)
            (place, placeIsAntenna) = ((datum.ToMap(fix.Position), fix.Sigma, expiry), true);
        bool hasHeading = heading is { Sigma: HeadingSigma } && heading.Value.Expiry > sample.Time;
        if (sample.HeadingDegrees is { } degrees)
            heading = (datum.ToYaw(degrees), HeadingSigma, expiry);
        else if (sample.Course is { Speed: >= LeastSpeedForCourse } course && !hasHeading)
            heading = (datum.ToYaw(course.Degrees), CourseSigma, expiry);
    }

    public PoseEstimate? Estimate(double now)
    {
        if (place is not var (position, sigma, expiry) || now > expiry)
            return null;
        Point2 offset = placeIsAntenna ? layout.Antenna : default;
        return heading is var (yaw, yawSigma, yawExpiry) && now <= yawExpiry
            ? new(new(position - offset.Rotated(Point2.Polar(1, yaw)), yaw), sigma, yawSigma)
            : new(new(position, 0), sigma + offset.Length, double.PositiveInfinity);
    }
}
