namespace VehiclePlanner.Maps;

/// <summary>
/// A bit for each cell, which says whether it is seen. Blocks of 8 by 8 cells also know how far the same holds all
/// round them, so that a segment is looked at cell by cell only near the edge of a shadow.
/// </summary>
internal sealed class SeenCells(int width, int height)
{
    public const int BlockShift = 3;
    public const int BlockSide = 1 << BlockShift;

    private readonly int columns = BlocksIn(width);
    private readonly int rows = BlocksIn(height);

    // A word for each block, and in it a byte for each row of cells.
    private readonly ulong[] bits = new ulong[BlocksIn(width) * BlocksIn(height)];
    private readonly sbyte[] reaches = new sbyte[BlocksIn(width) * BlocksIn(height)];

    public int Width => width;

    public int Height => height;

    /// <summary>How often <see cref="Summarize"/> must be called once the cells are marked.</summary>
    public int SummarySteps => 2 * rows;

    public bool this[int x, int y] => (bits[BlockOf(x, y)] & BitOf(x, y)) != 0;

    public void Mark(int x, int y) => bits[BlockOf(x, y)] |= BitOf(x, y);

    /// <summary>Marks some rows of a wedge's column, a block at a time.</summary>
    public void Mark(Wedge wedge, int column, int firstRow, int lastRow)
    {
        const ulong firstColumn = 0x0101010101010101;
        int row = firstRow;
        while (row <= lastRow)
        {
            int count = Math.Min(lastRow, row | (BlockSide - 1)) - row + 1;
            ulong line = wedge.IsAlongY ? (1UL << count) - 1 : firstColumn >> (BlockSide * (BlockSide - count));
            (int x, int y) = wedge.ToCell(column, row);
            bits[BlockOf(x, y)] |= line * BitOf(x, y);
            row += count;
        }
    }

    public void Unmark(int x, int y) => bits[BlockOf(x, y)] &= ~BitOf(x, y);

    /// <summary>
    /// The distance in blocks, along either axis, from a cell's block to the nearest that is not wholly like it. It is
    /// positive for seen ground, negative for hidden ground, and zero in a block that has both.
    /// </summary>
    public int ReachAt(int x, int y) => reaches[BlockOf(x, y)];

    /// <summary>Works on one row of blocks. The steps go up the map, and then down again.</summary>
    /// <returns>How many blocks it took.</returns>
    public int Summarize(int step)
    {
        bool isUpward = step < rows;
        int direction = isUpward ? 1 : -1;
        int row = isUpward ? step : SummarySteps - 1 - step;
        for (int done = 0; done < columns; done++)
        {
            int column = isUpward ? done : columns - 1 - done;
            int block = row * columns + column;
            int reach = isUpward ? ReachAlone(bits[block]) : reaches[block];
            reach = Limit(reach, column - direction, row);
            for (int beside = column - 1; beside <= column + 1; beside++)
                reach = Limit(reach, beside, row - direction);
            reaches[block] = (sbyte)reach;
        }

        return columns;
    }

    private static int BlocksIn(int cells) => (cells + BlockSide - 1) >> BlockShift;

    private static ulong BitOf(int x, int y) => 1UL << ((y & (BlockSide - 1)) * BlockSide + (x & (BlockSide - 1)));

    private static int ReachAlone(ulong block) =>
        block switch
        {
            ulong.MaxValue => sbyte.MaxValue,
            0 => -sbyte.MaxValue,
            _ => 0,
        };

    private int BlockOf(int x, int y) => (y >> BlockShift) * columns + (x >> BlockShift);

    /// <summary>A block reaches at most one farther than its neighbour does with the same kind of ground.</summary>
    private int Limit(int reach, int column, int row)
    {
        if ((uint)column >= (uint)columns || (uint)row >= (uint)rows)
            return reach;
        int neighbour = reaches[row * columns + column];
        if (reach > 0)
            return Math.Min(reach, Math.Max(neighbour, 0) + 1);
        return Math.Max(reach, Math.Min(neighbour, 0) - 1);
    }
}
