using VehiclePlanner.Core;
using VehiclePlanner.Devices;

namespace VehiclePlanner;

/// <summary>The drivers of the devices that a configuration names.</summary>
internal static class FittedDevices
{
    /// <summary>A session for each device, with no port, as a replay needs them.</summary>
    public static IEnumerable<(DeviceAddress Address, DeviceSession Session)> Of(
        VehicleConfig config,
        SensorInbox inbox,
        DriveSetpoint order
    )
    {
        if (config.Lidar is { } lidar)
            yield return (lidar.Address, new LmsSession(lidar, inbox, new DeviceMonitor("lidar")));
        if (config.Gps is { } gps)
            yield return (gps.Address, new GpsSession(gps, inbox, new DeviceMonitor("gps")));
        if (config.Imu is { } imu)
            yield return (imu.Address, new ImuSession(imu, inbox, new DeviceMonitor("imu")));
        if (config.Base is { } wheels)
            yield return (wheels.Address, new HuskySession(wheels, order, inbox, new DeviceMonitor("base")));
    }

    /// <summary>A reader for each device, which runs its session on its port.</summary>
    public static DeviceReader[] Readers(
        VehicleConfig config,
        SensorInbox inbox,
        DriveSetpoint order,
        MonotonicClock clock
    )
    {
        List<DeviceReader> readers = [];
        foreach ((DeviceAddress address, DeviceSession session) in Of(config, inbox, order))
            readers.Add(new DeviceReader(address, session, inbox.Gate, clock.Now));
        return [.. readers];
    }
}
