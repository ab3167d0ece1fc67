namespace VehiclePlanner.Maps;

/// <summary>
/// The cells whose centres an observer can see, past walls and over the terrain if the map has heights. Each of four
/// 90° wedges is swept outward. The work can pause between columns, so that a deadline can interrupt it.
/// </summary>
internal sealed class Viewshed
{
    private readonly OccupancyGrid grid;
    private readonly SeenCells seen;
    private readonly Point2 eyeInCells;

    // Dropped once they are done, with their memory.
    private WallSweep? walls;
    private TerrainSweep? terrain;
    private int wedgeIndex;
    private Wedge wedge;
    private int column;
    private int summarySteps;

    /// <summary>Takes all the memory that it needs.</summary>
    public Viewshed(OccupancyGrid grid, Eye eye)
    {
        this.grid = grid;
        Eye = eye;
        seen = new SeenCells(grid.Width, grid.Height);
        walls = new WallSweep(grid, seen);
        terrain = grid.Heights is { } heights ? new TerrainSweep(grid, heights, seen) : null;
        if (terrain?.TryBegin(eye) == false)
            terrain = null;
        eyeInCells = grid.ToCells(eye.Position);
        if (grid.ContainsCells(eyeInCells))
            seen.Mark((int)eyeInCells.X, (int)eyeInCells.Y);
        BeginWedge(0);
    }

    public Eye Eye { get; }

    public bool IsComplete => summarySteps == seen.SummarySteps;

    /// <summary>Cells off the map count as seen: nothing is known to give cover there.</summary>
    public bool Sees(int x, int y) => (uint)x >= (uint)grid.Width || (uint)y >= (uint)grid.Height || seen[x, y];

    /// <summary>A quick test of a segment on the map, given in cells. It may say no where the answer is yes.</summary>
    public bool IsAllAlike(Point2 from, Point2 to, out bool isSeen)
    {
        int fromX = double.ConvertToIntegerNative<int>(from.X);
        int fromY = double.ConvertToIntegerNative<int>(from.Y);
        int toX = double.ConvertToIntegerNative<int>(to.X);
        int toY = double.ConvertToIntegerNative<int>(to.Y);
        int reach = seen.ReachAt(fromX, fromY);
        isSeen = reach > 0;
        int blocksInX = Math.Abs((toX >> SeenCells.BlockShift) - (fromX >> SeenCells.BlockShift));
        int blocksInY = Math.Abs((toY >> SeenCells.BlockShift) - (fromY >> SeenCells.BlockShift));
        return Math.Max(blocksInX, blocksInY) < Math.Abs(reach);
    }

    /// <summary>The seen and hidden stretches of a segment on the map, given in cells.</summary>
    public SightWalk Walk(Point2 from, Point2 to) => new(seen, from, to);

    /// <summary>Does one more column or row of the work, and returns about how many cells that took.</summary>
    public int Advance()
    {
        if (walls is null)
            return seen.Summarize(summarySteps++);
        bool isOutOfRange = (column - wedge.EyeAlong) * grid.Resolution > Eye.Range + grid.Resolution;
        if (walls.IsDark || column >= wedge.Columns || isOutOfRange)
        {
            BeginWedge(wedgeIndex + 1);
            return 1;
        }

        int work = walls.Sweep(wedge, column);
        work += terrain?.Sweep(wedge, column) ?? 0;
        column++;
        return work;
    }

    private void BeginWedge(int index)
    {
        if (index == Wedge.Count)
        {
            walls = null;
            terrain = null;
            return;
        }

        wedgeIndex = index;
        wedge = new Wedge(index, eyeInCells, grid);
        column = (int)Math.Clamp(Math.Floor(wedge.EyeAlong), 0, MapLimits.MapSide);
        walls?.BeginWedge();
        terrain?.BeginWedge(wedge);
    }
}
