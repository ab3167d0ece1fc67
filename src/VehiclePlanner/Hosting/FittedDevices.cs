using VehiclePlanner.Devices;
using VehiclePlanner.Localization;

namespace VehiclePlanner;

internal static class FittedDevices
{
    /// <summary>A session for each device that the configuration names.</summary>
    public static IEnumerable<(DeviceAddress Address, DeviceSession Session)> Of(VehicleConfig config, SensorInbox inbox)
    {
        if (config.Lidar is { } lidar)
            yield return (lidar.Address, new LmsSession(lidar, inbox.Scans, new("lidar")));
        if (config.Gps is { } gps)
            yield return (gps.Address, new GpsSession(gps, inbox.Gps, new("gps")));
    }

    public static DeviceReader[] Readers(VehicleConfig config, SensorInbox inbox, MonotonicClock clock) =>
        [.. Of(config, inbox).Select(device => new DeviceReader(device.Address, device.Session, clock.Now))];
}
