namespace VehiclePlanner;

/// <summary>One line of what <c>check</c> prints.</summary>
internal sealed record Finding(string Name, bool IsOk, string Message);
