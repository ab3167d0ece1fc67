namespace VehiclePlanner.Core;

/// <summary>How a device is doing, in one word.</summary>
internal enum DeviceStatus
{
    Disconnected,
    Starting,
    WarmingUp,
    Ok,
    NoFix,
    Silent,
    Error,
    Late,
}
