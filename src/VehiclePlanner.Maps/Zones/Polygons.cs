namespace VehiclePlanner.Maps;

/// <summary>What zones need of a ring of corners, whose first is not repeated at its end.</summary>
internal static class Polygons
{
    /// <summary>Corners nearer than this are one, and edges nearer than this touch.</summary>
    private const double TouchingMetres = 1e-6;

    private const double MinSquareMetres = 1e-4;

    /// <summary>Without a corner that repeats the one before it, or a last one that closes the ring.</summary>
    public static Point2[] WithoutRepeats(Point2[] corners)
    {
        List<Point2> kept = [];
        foreach (Point2 corner in corners)
        {
            bool isRepeat = kept.Count > 0 && corner.DistanceTo(kept[^1]) < TouchingMetres;
            if (!isRepeat)
                kept.Add(corner);
        }

        if (kept.Count > 1 && kept[0].DistanceTo(kept[^1]) < TouchingMetres)
            kept.RemoveAt(kept.Count - 1);
        return [.. kept];
    }

    /// <summary>Counter-clockwise, so that the inside is to the left of each.</summary>
    public static Segment[] Edges(Point2[] corners)
    {
        bool isClockwise = SignedArea(corners) < 0;
        var edges = new Segment[corners.Length];
        for (int index = 0; index < corners.Length; index++)
        {
            Point2 next = corners[(index + 1) % corners.Length];
            edges[index] = isClockwise ? new Segment(next, corners[index]) : new Segment(corners[index], next);
        }

        return edges;
    }

    /// <summary>What is wrong with a ring, as the end of a sentence about it; null if nothing is.</summary>
    public static string? Fault(Point2[] corners)
    {
        if (!Array.TrueForAll(corners, corner => corner.Length <= 2 * MapLimits.Coordinate))
            return "has a corner that is not a number, or is too far from the origin.";
        if (corners.Length < 3)
            return $"needs at least 3 different corners, and has {corners.Length}.";

        Segment[] edges = Edges(corners);
        for (int first = 0; first < edges.Length; first++)
        {
            // An edge always touches its two neighbours.
            int end = first == 0 ? edges.Length - 1 : edges.Length;
            for (int second = first + 2; second < end; second++)
            {
                if (edges[first].SquaredDistanceTo(edges[second]) < TouchingMetres * TouchingMetres)
                {
                    return $"crosses itself: the edge from {corners[first]} meets the edge from {corners[second]}. "
                        + "List the corners in order round the zone.";
                }
            }
        }

        return Math.Abs(SignedArea(corners)) < MinSquareMetres ? "encloses no ground." : null;
    }

    private static double SignedArea(Point2[] corners)
    {
        double twice = 0;
        for (int index = 2; index < corners.Length; index++)
            twice += (corners[index - 1] - corners[0]).Cross(corners[index] - corners[0]);
        return twice / 2;
    }
}
