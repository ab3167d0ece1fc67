using VehiclePlanner.Maps;

namespace VehiclePlanner.Core;

/// <summary>What an IMU tells of tilt, in the vehicle's axes: x forward and y left.</summary>
/// <param name="Rates">About those two axes, in radians a second.</param>
/// <param name="Force">Felt along them, with gravity, in metres a second squared.</param>
internal readonly record struct Inertia(Point2 Rates, Point2 Force);
