using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Devices;

/// <summary>The <c>lidar</c> section.</summary>
/// <param name="Address">A TCP port or a serial line.</param>
/// <param name="Mount">Where the scanner sits.</param>
/// <param name="Dialect">Null to try each in turn.</param>
/// <param name="ScanRateHz">25 or 50; null to leave the scanner as it is.</param>
internal sealed record LidarSettings(
    DeviceAddress Address,
    LidarMount Mount,
    ColaDialect? Dialect = null,
    int? ScanRateHz = null
)
{
    private const int DefaultPort = 2111;

    public static LidarSettings Read(Field section, string configPath)
    {
        DeviceAddress address = ReadAddress(section, configPath);
        int? rateHz = section.Optional("scanRateHz")?.Integer(25, 50);
        if (rateHz is not (null or 25 or 50))
            throw section["scanRateHz"].Error("must be 25 or 50.");
        LidarMount mount = LidarMount.Read(section.Optional("mount"));
        mount = mount with { Masks = LidarMask.ReadAll(section.Optional("masks"), mount.Pose.Yaw) };
        ColaDialect? dialect = section.Optional("dialect")?.Choice<ColaDialect>();
        return new LidarSettings(address, mount, dialect, rateHz);
    }

    private static DeviceAddress ReadAddress(Field section, string configPath)
    {
        bool hasHost = section.Optional("host") is not null;
        bool hasDevice = section.Optional("device") is not null;
        if (hasHost == hasDevice)
            throw section.Error("needs either 'host' (Ethernet) or 'device' (serial), and not both.");
        if (hasDevice)
            return SerialAddress.Read(section, configPath, defaultBaud: 115_200);
        return new TcpAddress(section["host"].Host(), section.Optional("port")?.Integer(1, 65535) ?? DefaultPort);
    }
}
