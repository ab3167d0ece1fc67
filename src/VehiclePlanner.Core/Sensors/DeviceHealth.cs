namespace VehiclePlanner.Core;

/// <summary>How a device is doing.</summary>
/// <param name="Status">For programs.</param>
/// <param name="Message">What is happening, for people.</param>
/// <param name="Remedy">What they can do about it.</param>
internal sealed record DeviceHealth(DeviceStatus Status, string Message, string Remedy = "");
