using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>Where a beam ended, and the unit vector from there back to the scanner.</summary>
internal readonly record struct Echo(Point2 Point, Point2 Facing);
