using System.Runtime.CompilerServices;

namespace VehiclePlanner.Localization;

/// <summary>
/// An unbounded grid of integers that takes memory only where it is written, in tiles of 16 × 16 cells. It repeats
/// after <c>16 × tilesPerSide</c> cells.
/// </summary>
/// <param name="tilesPerSide">A power of two.</param>
/// <param name="tileCapacity">Tiles before it has to grow.</param>
internal sealed class TileGrid(int tilesPerSide, int tileCapacity)
{
    private const int TileBits = 4;
    private const int TileSide = 1 << TileBits;
    private const int TileMask = TileSide - 1;
    private const int TileCells = TileSide * TileSide;

    /// <summary>The first tile stays empty, and stands for every tile that was never written.</summary>
    private const int EmptyTileStart = 0;

    /// <summary>Where in <see cref="cells"/> each tile starts.</summary>
    private readonly int[] tileStarts = new int[tilesPerSide * tilesPerSide];
    private int[] cells = new int[(tileCapacity + 1) * TileCells];
    private int usedCells = TileCells;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Read(int x, int y) => cells[tileStarts[TileOf(x, y)] + OffsetInTile(x, y)];

    /// <summary>A cell to write to.</summary>
    public ref int Cell(int x, int y)
    {
        ref int tileStart = ref tileStarts[TileOf(x, y)];
        if (tileStart == EmptyTileStart)
        {
            if (usedCells == cells.Length)
                Array.Resize(ref cells, 2 * usedCells);
            tileStart = usedCells;
            usedCells += TileCells;
        }

        return ref cells[tileStart + OffsetInTile(x, y)];
    }

    public void Clear()
    {
        Array.Clear(tileStarts);
        Array.Clear(cells, 0, usedCells);
        usedCells = TileCells;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int OffsetInTile(int x, int y) => ((y & TileMask) << TileBits) + (x & TileMask);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int TileOf(int x, int y)
    {
        int column = (x >> TileBits) & (tilesPerSide - 1);
        int row = (y >> TileBits) & (tilesPerSide - 1);
        return row * tilesPerSide + column;
    }
}
