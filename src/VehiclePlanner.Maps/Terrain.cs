namespace VehiclePlanner.Maps;

internal static class Terrain
{
    /// <summary>
    /// The height of a point's cell in metres. NaN off the map, on a flat one, and where it is not known.
    /// </summary>
    public static double HeightAt(this OccupancyGrid map, Point2 point)
    {
        Point2 inCells = map.ToCells(point);
        if (map.Heights is not { } heights || !map.ContainsCells(inCells))
            return double.NaN;
        return heights[(int)inCells.Y * map.Width + (int)inCells.X];
    }
}
