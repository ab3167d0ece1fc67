namespace VehiclePlanner.Maps;

/// <summary>
/// Cuts a segment into stretches that are wholly seen or wholly hidden. Its ends are in cells, and on the grid.
/// </summary>
internal struct SightWalk
{
    private readonly SeenCells cells;
    private Axis x;
    private Axis y;

    public SightWalk(SeenCells cells, Point2 from, Point2 to)
    {
        this.cells = cells;
        x = new Axis(from.X, to.X, cells.Width);
        y = new Axis(from.Y, to.Y, cells.Height);
        IsSeen = !cells[x.Cell, y.Cell];
    }

    public bool IsSeen { get; private set; }

    /// <summary>The fraction of the segment at which the present stretch starts.</summary>
    public double Start { get; private set; }

    public double End { get; private set; }

    public bool MoveNext()
    {
        if (End >= 1)
            return false;
        IsSeen = !IsSeen;
        Start = End;
        do
        {
            End = Math.Max(End, LeaveSquare());
        } while (End < 1 && cells[x.Cell, y.Cell] == IsSeen);

        return true;
    }

    /// <summary>Moves to the first cell beyond the square round this one that is known to be all alike.</summary>
    /// <returns>The fraction of the segment at which that is entered, or 1 if the segment ends first.</returns>
    private double LeaveSquare()
    {
        int reach = Math.Abs(cells.ReachAt(x.Cell, y.Cell));
        int lastX = x.LastWithin(reach);
        int lastY = y.LastWithin(reach);
        double leavesX = x.Leaves(lastX);
        double leavesY = y.Leaves(lastY);
        if (leavesX < leavesY)
        {
            x.StepPast(lastX);
            y.MoveTo(leavesX, lastY);
            return leavesX;
        }

        if (leavesY >= 1)
            return 1;
        y.StepPast(lastY);
        x.MoveTo(leavesY, lastX);
        return leavesY;
    }

    /// <summary>
    /// One coordinate of the walk. Its cell only ever moves toward the end's, so the walk must finish.
    /// </summary>
    private struct Axis(double from, double to, int size)
    {
        private readonly int endCell = CellAt(to, size);
        private readonly bool rises = to >= from;

        public int Cell { get; private set; } = CellAt(from, size);

        /// <summary>
        /// The last cell ahead that lies within a reach, as <see cref="SeenCells.ReachAt"/> gives it.
        /// </summary>
        public readonly int LastWithin(int reach)
        {
            if (reach == 0)
                return Cell;
            int block = Cell >> SeenCells.BlockShift;
            if (rises)
                return Math.Min((block + reach) * SeenCells.BlockSide - 1, endCell);
            return Math.Max((block - reach + 1) * SeenCells.BlockSide, endCell);
        }

        /// <summary>The fraction of the segment at which it leaves a cell, or 1 if it ends there.</summary>
        public readonly double Leaves(int cell)
        {
            if (cell == endCell)
                return 1;
            int edge = rises ? cell + 1 : cell;
            return (edge - from) / (to - from);
        }

        public void StepPast(int cell) => Cell = rises ? cell + 1 : cell - 1;

        public void MoveTo(double fraction, int last)
        {
            int cell = CellAt(from + fraction * (to - from), size);
            Cell = Math.Clamp(cell, Math.Min(Cell, last), Math.Max(Cell, last));
        }

        private static int CellAt(double coordinate, int size) =>
            Math.Clamp(double.ConvertToIntegerNative<int>(coordinate), 0, size - 1);
    }
}
