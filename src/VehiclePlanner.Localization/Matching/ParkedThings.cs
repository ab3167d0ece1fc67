using System.Collections;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// Finds what stands by itself on a map and has about the size of a car or a container. Such things come and go, so a
/// beam through one says nothing against a pose.
/// </summary>
internal static class ParkedThings
{
    // The spread of a thing's cells across it and along it, as sigmas. They suit both an outline and a filled shape,
    // from about 1.2 m across to 7 m long. A scrap of wall is thinner.
    private const double MinAcrossMetres = 0.35;
    private const double MaxAcrossMetres = 1.2;
    private const double MaxAlongMetres = 2.2;

    /// <summary>No such thing covers more.</summary>
    private const double MaxSquareMetres = 25;

    /// <returns>A bit for each cell of the map.</returns>
    public static BitArray In(OccupancyGrid map)
    {
        var parked = new BitArray(map.Cells.Length);
        var reached = new BitArray(map.Cells.Length);
        int maxCells = (int)Math.Min(MaxSquareMetres / (map.Resolution * map.Resolution), int.MaxValue);
        List<int> thing = [];
        Queue<int> queue = [];
        for (int cell = 0; cell < map.Cells.Length; cell++)
        {
            if (!OccupancyGrid.IsSolid(map.Cells[cell]) || reached[cell])
                continue;
            thing.Clear();
            reached[cell] = true;
            queue.Enqueue(cell);
            while (queue.TryDequeue(out int next))
            {
                if (thing.Count < maxCells)
                    thing.Add(next);
                ReachNeighbours(map, next, reached, queue);
            }

            if (thing.Count < maxCells && HasTheSize(thing, map))
                thing.ForEach(member => parked[member] = true);
        }

        return parked;
    }

    private static void ReachNeighbours(OccupancyGrid map, int cell, BitArray reached, Queue<int> queue)
    {
        (int row, int column) = Math.DivRem(cell, map.Width);
        for (int y = row - 1; y <= row + 1; y++)
        {
            for (int x = column - 1; x <= column + 1; x++)
            {
                if (!OccupancyGrid.IsSolid(map[x, y]) || reached[y * map.Width + x])
                    continue;
                reached[y * map.Width + x] = true;
                queue.Enqueue(y * map.Width + x);
            }
        }
    }

    private static bool HasTheSize(List<int> thing, OccupancyGrid map)
    {
        Point2 PlaceOf(int cell) => new Point2(cell % map.Width, cell / map.Width) * map.Resolution;

        Point2 mean = default;
        foreach (int cell in thing)
            mean += PlaceOf(cell) * (1.0 / thing.Count);

        // With their angles doubled, the offsets add up to the difference between the two variances.
        double sum = 0;
        Point2 doubled = default;
        foreach (int cell in thing)
        {
            Point2 offset = PlaceOf(cell) - mean;
            sum += offset.LengthSquared / thing.Count;
            doubled += offset.Rotated(offset) * (1.0 / thing.Count);
        }

        double along = Math.Sqrt((sum + doubled.Length) / 2);
        double across = Math.Sqrt(Math.Max(sum - doubled.Length, 0) / 2);
        return across is >= MinAcrossMetres and <= MaxAcrossMetres && along <= MaxAlongMetres;
    }
}
