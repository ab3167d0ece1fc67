namespace VehiclePlanner.Maps;

/// <summary>
/// Where the cells of a raster lie in the map frame. They need not be square, and the rows may run down.
/// </summary>
/// <param name="Width">Cells in a row.</param>
/// <param name="Height">Rows.</param>
/// <param name="Corner">The outer corner of the first cell.</param>
/// <param name="Across">From one cell to the next in its row.</param>
/// <param name="Up">From one row to the next.</param>
internal readonly record struct RasterFrame(int Width, int Height, Point2 Corner, Point2 Across, Point2 Up)
{
    /// <summary>Whether it is finite, and its cells have an area.</summary>
    public bool IsSound => double.IsFinite(Corner.Length) && double.IsNormal(Across.Cross(Up));

    public static RasterFrame Square(int width, int height, double resolution, Pose2 origin)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(resolution);
        Point2 across = origin.Forward * resolution;
        return new RasterFrame(width, height, origin.Position, across, new Point2(-across.Y, across.X));
    }

    /// <summary>Map frame to cell coordinates, in which cell (i, j) spans i to i + 1 and j to j + 1.</summary>
    public Point2 ToCells(Point2 point)
    {
        Point2 offset = point - Corner;
        return new Point2(offset.Cross(Up), Across.Cross(offset)) * (1 / Across.Cross(Up));
    }

    /// <summary>Whether the box round a map, in these cells, shares any ground with them.</summary>
    public bool Overlaps(OccupancyGrid map)
    {
        Point2[] ofMap = [new(0, 0), new(map.Width, 0), new(0, map.Height), new(map.Width, map.Height)];
        Point2[] corners = [.. ofMap.Select(map.FromCells).Select(ToCells)];
        bool overlapsInX = corners.Max(corner => corner.X) > 0 && corners.Min(corner => corner.X) < Width;
        return overlapsInX && corners.Max(corner => corner.Y) > 0 && corners.Min(corner => corner.Y) < Height;
    }

    /// <summary>
    /// Whether all of a map's free ground lies on these cells. The ends of each row of it decide that.
    /// </summary>
    public bool Covers(OccupancyGrid map)
    {
        for (int y = 0; y < map.Height; y++)
        {
            ReadOnlySpan<sbyte> row = map.Cells.Slice(y * map.Width, map.Width);
            int first = row.IndexOf(OccupancyGrid.Free);
            if (first < 0)
                continue;
            Point2 start = map.FromCells(new Point2(first + 0.5, y + 0.5));
            Point2 end = map.FromCells(new Point2(row.LastIndexOf(OccupancyGrid.Free) + 0.5, y + 0.5));
            if (!IsOnOrBeside(start) || !IsOnOrBeside(end))
                return false;
        }

        return true;
    }

    private bool IsOnOrBeside(Point2 point)
    {
        const double toleranceCells = 0.1;
        Point2 inCells = ToCells(point);
        bool isWithinWidth = inCells.X >= -toleranceCells && inCells.X <= Width + toleranceCells;
        return isWithinWidth && inCells.Y >= -toleranceCells && inCells.Y <= Height + toleranceCells;
    }
}
