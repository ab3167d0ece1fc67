using VehiclePlanner.Maps;

namespace VehiclePlanner.Core;

/// <summary>
/// Where a scanner sits on the vehicle. Upside down, as in the Husky's stock bracket, its scan is mirrored.
/// </summary>
internal sealed record LidarMount(Pose2 Pose, bool UpsideDown)
{
    public static LidarMount Centred { get; } = new(default, UpsideDown: false);

    /// <summary>Of the beams above the ground, in metres. Null for what is usual on the vehicle's model.</summary>
    public double? Height { get; init; }

    public LidarMask[] Masks { get; init; } = [];

    public bool HasMaskInFront => Array.Exists(Masks, mask => mask.IsAhead(Pose.Yaw, LidarMask.FrontDegrees));

    public static LidarMount Read(Field? mount)
    {
        if (mount is null)
            return Centred;
        double x = mount.Optional("x")?.Number(-10, 10) ?? 0;
        double y = mount.Optional("y")?.Number(-10, 10) ?? 0;
        double yawDegrees = mount.Optional("yawDegrees")?.Degrees() ?? 0;
        bool upsideDown = mount.Optional("upsideDown")?.Flag() ?? false;
        double? height = mount.Optional("z")?.Number(0.05, 5);
        return new LidarMount(new Pose2(x, y, yawDegrees * Angles.Degree), upsideDown) { Height = height };
    }

    /// <summary>A beam's bearing, counter-clockwise from the scanner's forward direction as seen from above.</summary>
    public double BearingOf(LaserScan scan, int beam)
    {
        double angle = scan.StartAngle + beam * scan.Step;
        return UpsideDown ? -angle : angle;
    }

    /// <summary>The point so far along a beam, in the vehicle's frame.</summary>
    public Point2 PointOf(LaserScan scan, int beam, double range) =>
        Pose.Position + Point2.Polar(range, Pose.Yaw + BearingOf(scan, beam));

    public bool IsMasked(LaserScan scan, int beam)
    {
        foreach (LidarMask mask in Masks)
        {
            if (mask.Covers(BearingOf(scan, beam)))
                return true;
        }

        return false;
    }

    /// <summary>The inverse of <see cref="BearingOf"/>, which may fall between beams or outside the scan.</summary>
    public double BeamAt(LaserScan scan, double bearing)
    {
        double angle = UpsideDown ? -bearing : bearing;
        return (angle - scan.StartAngle) / scan.Step;
    }
}
