namespace VehiclePlanner.Core;

/// <summary>Forward speed in metres a second, and turn rate in radians a second.</summary>
internal readonly record struct Twist(double Speed, double TurnRate);
