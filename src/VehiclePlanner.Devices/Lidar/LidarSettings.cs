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
    public static LidarSettings Read(Field section, string configPath)
    {
        if (section.Optional("host") is null == section.Optional("device") is null)
            throw section.Error("needs either 'host' (Ethernet) or 'device' (serial), and not both.");
        DeviceAddress address = section.Optional("host") is { } host
            ? new TcpAddress(host.Host(), section.Optional("port")?.Integer(1, 65535) ?? 2111)
            : SerialAddress.Read(section, configPath, 115_200);
        int? rate = section.Optional("scanRateHz")?.Integer(25, 50);
        return rate is null or 25 or 50
            ? new(
                address,
                LidarMount.Read(section.Optional("mount")),
                section.Optional("dialect")?.Choice<ColaDialect>(),
                rate
            )
            : throw section["scanRateHz"].Error("must be 25 or 50.");
    }
}
