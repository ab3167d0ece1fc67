namespace VehiclePlanner.Maps;

/// <summary>
/// A quarter of an observer's view, with the grid turned so that it opens toward higher columns. Lengths are in cells.
/// </summary>
internal readonly struct Wedge
{
    public const int Count = 4;

    private readonly bool isAlongY;
    private readonly bool isBackward;
    private readonly int width;

    /// <param name="index">From 0 to 3, for +x, -x, +y and -y.</param>
    /// <param name="eye">In cells.</param>
    /// <param name="grid">The map.</param>
    public Wedge(int index, Point2 eye, OccupancyGrid grid)
    {
        isAlongY = index >= 2;
        isBackward = index % 2 == 1;
        Columns = isAlongY ? grid.Height : grid.Width;
        Rows = isAlongY ? grid.Width : grid.Height;
        double along = isAlongY ? eye.Y : eye.X;
        EyeAlong = isBackward ? Columns - along : along;
        EyeAcross = isAlongY ? eye.X : eye.Y;
        RowStride = isAlongY ? 1 : grid.Width;
        width = grid.Width;
    }

    public int Columns { get; }

    public int Rows { get; }

    public double EyeAlong { get; }

    public double EyeAcross { get; }

    /// <summary>From one row's cell to the next, among the grid's cells.</summary>
    public int RowStride { get; }

    /// <summary>Whether a column of the wedge is a row of the grid.</summary>
    public bool IsAlongY => isAlongY;

    /// <summary>A cell's place among the grid's cells.</summary>
    public int IndexOf(int column, int row)
    {
        (int x, int y) = ToCell(column, row);
        return y * width + x;
    }

    public (int X, int Y) ToCell(int column, int row)
    {
        int along = isBackward ? Columns - 1 - column : column;
        return isAlongY ? (row, along) : (along, row);
    }
}
