using VehiclePlanner.Core;

namespace VehiclePlanner.Devices;

/// <summary>What the base says of itself that people should know before it becomes a fault.</summary>
internal static class HuskyWarnings
{
    private static readonly DeviceHealth Paused = new(
        DeviceStatus.Ok,
        "The Husky has been paused by software.",
        "Stop the program that paused it, or restart the Husky."
    );
    private static readonly DeviceHealth Hot = new(
        DeviceStatus.Ok,
        "A motor or its driver is hot.",
        "Let the vehicle rest, lighten its load, or turn less on the spot."
    );
    private static readonly DeviceHealth HighVoltage = new(
        DeviceStatus.Ok,
        "The supply's voltage is high.",
        "Check the battery or the outside supply, and unplug any charger."
    );

    public static DeviceHealth? Of(HuskySafety safety, HuskySystem? system)
    {
        if (safety.IsPaused)
            return Paused;
        if (system is { IsHot: true })
            return Hot;
        return system is { IsVoltageHigh: true } ? HighVoltage : null;
    }
}
