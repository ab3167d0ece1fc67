using VehiclePlanner.Core;
using VehiclePlanner.Devices;

namespace VehiclePlanner;

internal static class FittedDevices
{
    /// <summary>A session for each device that the configuration names.</summary>
    public static IEnumerable<(DeviceAddress Address, DeviceSession Session)> Of(
        VehicleConfig config,
        SensorInbox inbox,
        DriveOrder order
    )
    {
        if (config.Lidar is { } lidar)
            yield return (lidar.Address, new LmsSession(lidar, inbox, new("lidar")));
        if (config.Gps is { } gps)
            yield return (gps.Address, new GpsSession(gps, inbox, new("gps")));
        if (config.Imu is { } imu)
            yield return (imu.Address, new ImuSession(imu, inbox, new("imu")));
        if (config.Base is { } wheels)
            yield return (wheels.Address, new HuskySession(wheels, order, inbox, new("base")));
    }

    public static DeviceReader[] Readers(
        VehicleConfig config,
        SensorInbox inbox,
        DriveOrder order,
        MonotonicClock clock
    ) =>
        [
            .. Of(config, inbox, order)
                .Select(device => new DeviceReader(device.Address, device.Session, inbox.Gate, clock.Now)),
        ];
}
