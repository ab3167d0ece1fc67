using VehiclePlanner.Maps;

namespace VehiclePlanner.Core;

/// <summary>
/// Where a scanner sits on the vehicle. Upside down, as in the Husky's stock bracket, its scan is mirrored.
/// </summary>
internal sealed record LidarMount(Pose2 Pose, bool UpsideDown)
{
    public static LidarMount Centred { get; } = new(default, UpsideDown: false);

    public static LidarMount Read(Field? mount)
    {
        if (mount is null)
            return Centred;
        double x = mount.Optional("x")?.Number(-10, 10) ?? 0;
        double y = mount.Optional("y")?.Number(-10, 10) ?? 0;
        double yawDegrees = mount.Optional("yawDegrees")?.Degrees() ?? 0;
        bool upsideDown = mount.Optional("upsideDown")?.Flag() ?? false;
        return new LidarMount(new Pose2(x, y, yawDegrees * Angles.Degree), upsideDown);
    }

    /// <summary>A beam's bearing, counter-clockwise from the scanner's forward direction as seen from above.</summary>
    public double BearingOf(LaserScan scan, int beam)
    {
        double angle = scan.StartAngle + beam * scan.Step;
        return UpsideDown ? -angle : angle;
    }

    /// <summary>The inverse of <see cref="BearingOf"/>, which may fall between beams or outside the scan.</summary>
    public double BeamAt(LaserScan scan, double bearing)
    {
        double angle = UpsideDown ? -bearing : bearing;
        return (angle - scan.StartAngle) / scan.Step;
    }
}
