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

    /// <summary>The heights, with that of the nearest known cell in each gap. Null if no height is known.</summary>
    public static float[]? HeightsWithoutGaps(this OccupancyGrid map)
    {
        if (map.Heights is not { } given || Array.TrueForAll(given, float.IsNaN))
            return null;
        if (!Array.Exists(given, float.IsNaN))
            return given;

        float[] heights = [.. given];
        Queue<int> filled = new(Enumerable.Range(0, given.Length).Where(cell => !float.IsNaN(given[cell])));
        while (filled.TryDequeue(out int cell))
        {
            int x = cell % map.Width;
            int left = x > 0 ? cell - 1 : cell;
            int right = x < map.Width - 1 ? cell + 1 : cell;
            foreach (int next in (ReadOnlySpan<int>)[left, right, cell - map.Width, cell + map.Width])
            {
                if (next < 0 || next >= heights.Length || !float.IsNaN(heights[next]))
                    continue;
                heights[next] = heights[cell];
                filled.Enqueue(next);
            }
        }

        return heights;
    }
}
