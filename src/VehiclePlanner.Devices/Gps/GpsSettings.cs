using VehiclePlanner.Maps;

namespace VehiclePlanner.Devices;

/// <summary>The <c>gps</c> section.</summary>
/// <param name="Address">The receiver's serial line.</param>
/// <param name="Antenna">In the vehicle's frame.</param>
/// <param name="Latency">How old a fix is when it arrives, in seconds.</param>
internal sealed record GpsSettings(SerialAddress Address, Point2 Antenna, double Latency = 0)
{
    /// <summary>The direction of the two antennas' baseline, in radians counter-clockwise from forward.</summary>
    public double AntennaYaw { get; init; }

    public static GpsSettings Read(Field section, string configPath)
    {
        SerialAddress address = SerialAddress.Read(section, configPath, defaultBaud: 19_200);
        Field? mount = section.Optional("mount");
        double x = mount?.Optional("x")?.Number(-10, 10) ?? 0;
        double y = mount?.Optional("y")?.Number(-10, 10) ?? 0;
        double latencyMs = section.Optional("latencyMs")?.Number(0, 1000) ?? 0;
        double yawDegrees = mount?.Optional("yawDegrees")?.Degrees() ?? 0;
        return new GpsSettings(address, new Point2(x, y), latencyMs / 1000) { AntennaYaw = yawDegrees * Angles.Degree };
    }
}
