namespace VehiclePlanner.Devices;

/// <summary>A speed or a distance for the wheels of each side.</summary>
internal readonly record struct LeftRight(double Left, double Right);
