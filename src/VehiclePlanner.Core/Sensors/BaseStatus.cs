namespace VehiclePlanner.Core;

/// <summary>What the wheeled base says about itself.</summary>
/// <param name="IsEmergencyStopped">The e-stop is pressed.</param>
/// <param name="IsLockedOut">The lockout key is turned.</param>
/// <param name="Volts">Of the battery, once known.</param>
/// <param name="Charge">From 0 to 1, once known; null on an outside supply.</param>
internal readonly record struct BaseStatus(bool IsEmergencyStopped, bool IsLockedOut, double? Volts, double? Charge)
{
    public BaseFaults Faults { get; init; }
}

/// <summary>What the maker's own driver counts as errors.</summary>
[Flags]
internal enum BaseFaults
{
    None = 0,
    CurrentLimit = 1,
    Overvoltage = 2,
    Overheating = 4,
}
