namespace VehiclePlanner.Maps;

/// <summary>
/// Makes a map on which forbidden ground is blocked, so that a roadmap has its nodes where they can be used.
/// </summary>
internal sealed class ZonePainter
{
    /// <summary>A wider margin comes from a coarse pose, and changes too much to build a roadmap on.</summary>
    private const double MaxMarginMetres = 0.1;

    /// <summary>
    /// A cell is blocked if forbidden ground is this near to its middle. Even a thin zone then leaves a line.
    /// </summary>
    private const double ReachCells = 0.499;

    private readonly OccupancyGrid map;
    private readonly ZoneBorder border;
    private readonly sbyte[] cells;

    private ZonePainter(OccupancyGrid map, ZoneBorder border)
    {
        this.map = map;
        this.border = border;
        cells = map.Cells.ToArray();
    }

    public static OccupancyGrid Paint(OccupancyGrid map, ZoneBorder border)
    {
        var painter = new ZonePainter(map, new ZoneBorder(border, Math.Min(border.Margin, MaxMarginMetres)));
        painter.PaintBlock(left: 0, bottom: 0, map.Width, map.Height);
        return new OccupancyGrid(map.Width, map.Height, map.Resolution, map.Origin, painter.cells);
    }

    /// <summary>Halves a block of cells until the border does not pass through it.</summary>
    private void PaintBlock(int left, int bottom, int width, int height)
    {
        var half = new Point2(width / 2.0, height / 2.0);
        Point2 middle = map.FromCells(new Point2(left, bottom) + half);
        bool isOneCell = width == 1 && height == 1;
        double radius = (isOneCell ? ReachCells : half.Length) * map.Resolution;
        if (border.IsClear(middle, radius))
            return;

        if (isOneCell || border.DepthAt(middle) >= radius)
        {
            for (int row = bottom; row < bottom + height; row++)
                cells.AsSpan(row * map.Width + left, width).Fill(OccupancyGrid.Occupied);
        }
        else if (width >= height)
        {
            PaintBlock(left, bottom, width / 2, height);
            PaintBlock(left + width / 2, bottom, width - width / 2, height);
        }
        else
        {
            PaintBlock(left, bottom, width, height / 2);
            PaintBlock(left, bottom + height / 2, width, height - height / 2);
        }
    }
}
