using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// How near each place is to a surface, in bytes, so that one vector addition scores an echo at a whole strip of
/// positions. There is a layer for the surfaces that face each of four ways, and one for all of them.
/// </summary>
internal sealed class NearnessField
{
    /// <summary>The value of a cell that holds a surface.</summary>
    public const int MaxNearness = 4;

    /// <summary>The cells in a strip, which are the bytes in a vector.</summary>
    public const int StripCells = 16;

    /// <summary>The field reaches this far beyond the free ground, so an echo within it needs no test.</summary>
    public const double ReachMetres = 30;

    private const double MinCellMetres = 0.2;

    /// <summary>A larger site gets larger cells, which bounds the memory and the length of a search.</summary>
    private const double MaxCells = 4e6;

    private const int Layers = 5;
    private const int AnyFacingLayer = 4;

    /// <summary>A surface is in the layer of each way within 78° of its normal, since normals are rough.</summary>
    private const double MinLayerCosine = 0.2;

    /// <summary>A surface raises the cells this near to it.</summary>
    private const int SpreadCells = 2;

    private static readonly Point2[] LayerFacings = [new(1, 0), new(-1, 0), new(0, 1), new(0, -1)];

    private readonly byte[] cells;
    private readonly Point2 corner;
    private readonly int marginCells;
    private readonly int width;
    private readonly int height;
    private int[] freeStrips = [];

    private NearnessField(Point2 low, Point2 high)
    {
        Point2 size = high - low;
        double area = (size.X + 2 * ReachMetres) * (size.Y + 2 * ReachMetres);
        CellMetres = Math.Max(MinCellMetres, Math.Sqrt(area / MaxCells));
        marginCells = (int)Math.Ceiling(ReachMetres / CellMetres) + SpreadCells;
        corner = low - new Point2(marginCells, marginCells) * CellMetres;
        StripsPerRow = (int)(size.X / CellMetres) / StripCells + 1;
        Rows = (int)(size.Y / CellMetres) + 1;
        width = StripsPerRow * StripCells + 2 * marginCells;
        height = Rows + 2 * marginCells;
        cells = new byte[Layers * width * height];
    }

    public double CellMetres { get; }

    /// <summary>Strips are numbered row after row, over the rectangle that holds the free ground.</summary>
    public int StripsPerRow { get; }

    public int Rows { get; }

    public ReadOnlySpan<byte> Cells => cells;

    /// <summary>The strips with any free ground in them.</summary>
    public ReadOnlySpan<int> FreeStrips => freeStrips;

    /// <summary>Null if the map has no surface or no free ground.</summary>
    public static NearnessField? Of(OccupancyGrid map, ReadOnlySpan<Patch> patches)
    {
        if (patches.IsEmpty || FreeBounds(map) is not (Point2 low, Point2 high))
            return null;
        var field = new NearnessField(low, high);
        foreach (Patch patch in patches)
            field.Add(patch);
        field.ListFreeStrips(map);
        return field;
    }

    /// <summary>The column of strips and the row that are nearest to a point.</summary>
    public (int Column, int Row) StripNear(Point2 point)
    {
        Point2 inCells = (point - corner) * (1 / CellMetres);
        int column = Math.Clamp((int)((inCells.X - marginCells) / StripCells), 0, StripsPerRow - 1);
        int row = Math.Clamp((int)(inCells.Y - marginCells), 0, Rows - 1);
        return (column, row);
    }

    /// <summary>Where in <see cref="Cells"/> a strip starts.</summary>
    public int StartOf(int strip)
    {
        (int row, int column) = Math.DivRem(strip, StripsPerRow);
        return (row + marginCells) * width + column * StripCells + marginCells;
    }

    public Point2 CentreOf(int cell)
    {
        (int y, int x) = Math.DivRem(cell, width);
        return corner + new Point2(x + 0.5, y + 0.5) * CellMetres;
    }

    /// <summary>From the vehicle's cell to the one that scores an echo. Both are in the map's axes.</summary>
    public int OffsetOf(Point2 fromVehicle, Point2 normal)
    {
        int x = (int)Math.Round(fromVehicle.X / CellMetres);
        int y = (int)Math.Round(fromVehicle.Y / CellMetres);
        return (LayerOf(normal) * height + y) * width + x;
    }

    private static int LayerOf(Point2 normal)
    {
        if (normal == default)
            return AnyFacingLayer;
        int best = 0;
        for (int layer = 1; layer < LayerFacings.Length; layer++)
        {
            if (normal.Dot(LayerFacings[layer]) > normal.Dot(LayerFacings[best]))
                best = layer;
        }

        return best;
    }

    private static (Point2 Low, Point2 High)? FreeBounds(OccupancyGrid map)
    {
        var low = new Point2(double.MaxValue, double.MaxValue);
        var high = new Point2(double.MinValue, double.MinValue);
        for (int y = 0; y < map.Height; y++)
        {
            ReadOnlySpan<sbyte> row = map.Cells.Slice(y * map.Width, map.Width);
            int first = row.IndexOf(OccupancyGrid.Free);
            if (first < 0)
                continue;
            foreach (int x in (ReadOnlySpan<int>)[first, row.LastIndexOf(OccupancyGrid.Free)])
            {
                Point2 point = map.FromCells(new Point2(x + 0.5, y + 0.5));
                low = new Point2(Math.Min(low.X, point.X), Math.Min(low.Y, point.Y));
                high = new Point2(Math.Max(high.X, point.X), Math.Max(high.Y, point.Y));
            }
        }

        return low.X <= high.X ? (low, high) : null;
    }

    private static byte NearnessAt(int squaredCells) =>
        squaredCells switch
        {
            0 => MaxNearness,
            1 => 3,
            2 => 2,
            4 => 1,
            _ => 0,
        };

    private void Add(in Patch patch)
    {
        Point2 inCells = (patch.Point - corner) * (1 / CellMetres);
        int x = (int)inCells.X;
        int y = (int)inCells.Y;
        if (x < SpreadCells || y < SpreadCells || x >= width - SpreadCells || y >= height - SpreadCells)
            return;
        Spread(AnyFacingLayer, x, y);
        for (int layer = 0; layer < LayerFacings.Length; layer++)
        {
            if (patch.Normal.Dot(LayerFacings[layer]) > MinLayerCosine)
                Spread(layer, x, y);
        }
    }

    private void Spread(int layer, int x, int y)
    {
        int centre = (layer * height + y) * width + x;
        if (cells[centre] == MaxNearness)
            return;
        for (int dy = -SpreadCells; dy <= SpreadCells; dy++)
        {
            for (int dx = -SpreadCells; dx <= SpreadCells; dx++)
            {
                ref byte cell = ref cells[centre + dy * width + dx];
                cell = Math.Max(cell, NearnessAt(dx * dx + dy * dy));
            }
        }
    }

    private void ListFreeStrips(OccupancyGrid map)
    {
        List<int> strips = [];
        for (int strip = 0; strip < Rows * StripsPerRow; strip++)
        {
            int start = StartOf(strip);
            bool hasFreeGround = false;
            for (int cell = start; cell < start + StripCells && !hasFreeGround; cell++)
                hasFreeGround = map.At(CentreOf(cell)) == OccupancyGrid.Free;
            if (hasFreeGround)
                strips.Add(strip);
        }

        freeStrips = [.. strips];
    }
}
