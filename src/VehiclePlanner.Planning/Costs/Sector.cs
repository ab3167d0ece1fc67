namespace VehiclePlanner.Planning;

/// <summary>The directions in which a threat looks.</summary>
/// <param name="YawDegrees">The middle one, counter-clockwise from the map's +x.</param>
/// <param name="WidthDegrees">From one edge to the other, up to 360.</param>
public readonly record struct Sector(double YawDegrees, double WidthDegrees);
