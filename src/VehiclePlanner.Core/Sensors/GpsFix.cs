using VehiclePlanner.Maps;

namespace VehiclePlanner.Core;

/// <summary>A position from a GPS receiver.</summary>
/// <param name="Position">Of the antenna.</param>
/// <param name="Quality">As in GGA.</param>
/// <param name="Satellites">In use, if the receiver says.</param>
/// <param name="Sigma">The error along each axis, in metres.</param>
internal readonly record struct GpsFix(LatLon Position, int Quality, int? Satellites, double Sigma);
