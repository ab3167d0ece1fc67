using VehiclePlanner.Maps;

namespace VehiclePlanner;

/// <summary>Fits the known part of a map into a panel's plotting area. Pixels count from its top left.</summary>
internal sealed class MapViewport
{
    public const int Width = Graph.Right - Graph.Left;
    public const int Height = Graph.Bottom - Graph.Top;

    private const double MarginFactor = 1.02;

    public MapViewport(OccupancyGrid map)
    {
        (Point2 low, Point2 high) = KnownBounds(map);
        double widthMetres = Math.Abs(high.X - low.X) + map.Resolution;
        double heightMetres = Math.Abs(high.Y - low.Y) + map.Resolution;
        MetresPerPixel = MarginFactor * Math.Max(widthMetres / Width, heightMetres / Height);
        Point2 centre = low.Toward(high, 0.5);
        BottomLeft = centre - new Point2(Width, Height) * (MetresPerPixel / 2);
    }

    public double MetresPerPixel { get; }

    /// <summary>In the map frame.</summary>
    public Point2 BottomLeft { get; }

    public Point2 ToPixel(Point2 point) =>
        new((point.X - BottomLeft.X) / MetresPerPixel, Height - (point.Y - BottomLeft.Y) / MetresPerPixel);

    public Point2 ToMap(Point2 pixel) => BottomLeft + new Point2(pixel.X, Height - pixel.Y) * MetresPerPixel;

    /// <summary>Opposite corners of a box round the known cells, or of the whole map if it has none.</summary>
    private static (Point2 Low, Point2 High) KnownBounds(OccupancyGrid map)
    {
        List<Point2> rowEnds = [];
        for (int y = 0; y < map.Height; y++)
        {
            ReadOnlySpan<sbyte> row = map.Cells.Slice(y * map.Width, map.Width);
            int first = row.IndexOfAnyExcept(OccupancyGrid.Unknown);
            if (first < 0)
                continue;
            int last = row.LastIndexOfAnyExcept(OccupancyGrid.Unknown);
            rowEnds.Add(map.FromCells(new Point2(first + 0.5, y + 0.5)));
            rowEnds.Add(map.FromCells(new Point2(last + 0.5, y + 0.5)));
        }

        if (rowEnds.Count == 0)
            return (map.Origin.Position, map.FromCells(new Point2(map.Width, map.Height)));
        var low = new Point2(rowEnds.Min(end => end.X), rowEnds.Min(end => end.Y));
        var high = new Point2(rowEnds.Max(end => end.X), rowEnds.Max(end => end.Y));
        return (low, high);
    }
}
