using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>How far fixes lie from where they should, for the operator.</summary>
/// <param name="Metres">The distance.</param>
/// <param name="CompassDegrees">The direction in which the fixes lie, clockwise from north.</param>
internal readonly record struct FixMiss(double Metres, double CompassDegrees)
{
    public static FixMiss Of(Point2 miss, Datum datum) => new(miss.Length, datum.ToCompassDegrees(miss.Bearing));
}

/// <summary>What the scans have shown of the datum.</summary>
/// <param name="Miss">Of the fixes, where the scans last fitted.</param>
/// <param name="Turn">Of the fixes against the map, in radians counter-clockwise.</param>
/// <param name="Better">The datum by which they would agree.</param>
internal readonly record struct DatumError(FixMiss Miss, double Turn, Datum Better);

/// <summary>A heading of two antennas that is not the vehicle's.</summary>
/// <param name="Error">In radians, counter-clockwise from the truth.</param>
/// <param name="BetterAntennaYaw">The antennas' angle that would remove it.</param>
/// <param name="IsShownByDriving">If not, only the scans show it, and the datum may be turned instead.</param>
internal readonly record struct HeadingError(double Error, double BetterAntennaYaw, bool IsShownByDriving);
