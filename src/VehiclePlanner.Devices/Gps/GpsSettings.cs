using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Devices;

/// <summary>The <c>gps</c> section.</summary>
/// <param name="Address">The receiver's serial line or TCP port.</param>
/// <param name="Antenna">In the vehicle's frame.</param>
/// <param name="Latency">How old a fix is when it arrives, in seconds.</param>
internal sealed record GpsSettings(DeviceAddress Address, Point2 Antenna, double Latency = 0)
{
    /// <summary>The direction of the two antennas' baseline, in radians counter-clockwise from forward.</summary>
    public double AntennaYaw { get; init; }

    public static GpsSettings Read(Field section, string configPath)
    {
        DeviceAddress address = ReadAddress(section, configPath);
        Field? mount = section.Optional("mount");
        double x = mount?.Optional("x")?.Number(-10, 10) ?? 0;
        double y = mount?.Optional("y")?.Number(-10, 10) ?? 0;
        double latencyMs = section.Optional("latencyMs")?.Number(0, 1000) ?? 0;
        double yawDegrees = mount?.Optional("yawDegrees")?.Degrees() ?? 0;
        return new GpsSettings(address, new Point2(x, y), latencyMs / 1000) { AntennaYaw = yawDegrees * Angles.Degree };
    }

    private static DeviceAddress ReadAddress(Field section, string configPath)
    {
        bool hasHost = section.Optional("host") is not null;
        bool hasDevice = section.Optional("device") is not null;
        if (hasHost && hasDevice)
            throw section.Error("needs either 'host' (TCP) or 'device' (serial), and not both.");
        if (!hasHost && !hasDevice)
            throw section.Error(
                "needs either 'host' (TCP) or 'device' (serial): 'gps.device' is missing, as is 'gps.host'."
            );
        if (hasDevice && section.Optional("port") is { } port)
            throw port.Error("goes with 'host', and not with 'device'.");
        if (hasHost && section.Optional("baud") is { } baud)
            throw baud.Error("goes with 'device', and not with 'host'.");
        if (hasDevice)
            return SerialAddress.Read(section, configPath, defaultBaud: 19_200);

        // Makers do not agree on a port, so there is no default.
        return new TcpAddress(section["host"].Host(), section["port"].Integer(1, 65535));
    }
}
