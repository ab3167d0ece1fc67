using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

// What tells of free ground where no beam ended. It goes in after the echoes, whose walls then stop it.
internal sealed partial class EvidenceGrid
{
    // Three values that echoes never give a cell. The next echo or beam starts it afresh, or from the lower bound.
    private const sbyte Driven = MinEvidence - 1;
    private const sbyte Open = SeenBit;
    private const sbyte MayBeGlass = 2;

    /// <summary>Narrower than any vehicle, so that an error in the pose does not cut into a door's frame.</summary>
    private const double TrackRadiusMetres = 0.15;

    /// <summary>Rays end this far apart, so that they leave no cell out.</summary>
    private const double RaySpacingCells = 0.9;

    /// <summary>Ground that the vehicle drove over is free, whoever stood there at another time.</summary>
    public void MarkDriven(Point2 from, Point2 to)
    {
        int reach = (int)(TrackRadiusMetres / resolution);
        var walk = new CellWalk(ToCells(from), ToCells(to));
        while (walk.MoveNext())
        {
            for (int y = -reach; y <= reach; y++)
            {
                for (int x = -reach; x <= reach; x++)
                {
                    if (x * x + y * y <= reach * reach)
                        Set(walk.X + x, walk.Y + y, Driven);
                }
            }
        }
    }

    /// <summary>Keeps the unseen cells of a line unknown, unless the vehicle has driven across it.</summary>
    public void MarkPane(Point2 from, Point2 to)
    {
        var walk = new CellWalk(ToCells(from), ToCells(to));
        while (walk.MoveNext())
        {
            if (ValueAt(walk.X, walk.Y) == Driven)
                return;
        }

        walk = new CellWalk(ToCells(from), ToCells(to));
        while (walk.MoveNext())
            MarkGlassAround(walk.X, walk.Y);
    }

    /// <summary>Frees the unseen cells of a sector, up to the first wall or pane. It never wears a wall away.</summary>
    public void MarkOpen(Point2 centre, double firstBearing, double sectorWidth, double range)
    {
        Point2 origin = ToCells(centre);
        double rangeCells = range / resolution;
        int rays = (int)(sectorWidth * rangeCells / RaySpacingCells) + 1;
        for (int ray = 0; ray <= rays; ray++)
            MarkOpenAlong(origin, origin + Point2.Polar(rangeCells, firstBearing + sectorWidth * ray / rays));
    }

    /// <summary>Beams that graze a wall free some of its own cells, so those behind them must hold.</summary>
    private void MarkGlassAround(int column, int row)
    {
        for (int y = row - 1; y <= row + 1; y++)
        {
            for (int x = column - 1; x <= column + 1; x++)
            {
                if (ValueAt(x, y) == NeverSeen)
                    Set(x, y, MayBeGlass);
            }
        }
    }

    private void MarkOpenAlong(Point2 origin, Point2 end)
    {
        var walk = new CellWalk(origin, end);
        while (walk.MoveNext())
        {
            sbyte? value = ValueAt(walk.X, walk.Y);
            if (value is null or MayBeGlass or >= OccupiedEvidence)
                return;
            if (value == NeverSeen)
                Set(walk.X, walk.Y, Open);
        }
    }

    /// <summary>Null off the grid.</summary>
    private sbyte? ValueAt(int x, int y) => IsOnGrid(x, y) ? cells[y * width + x] : null;

    private void Set(int x, int y, sbyte value)
    {
        if (!IsOnGrid(x, y))
            return;
        ExtendBounds(x, y);
        cells[y * width + x] = value;
    }
}
