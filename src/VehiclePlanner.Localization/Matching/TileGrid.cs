using System.Runtime.CompilerServices;

namespace VehiclePlanner.Localization;

/// <summary>An unbounded grid of integers that takes memory only where it is written. It repeats after <c>16 × tilesASide</c> cells.</summary>
/// <param name="tilesASide">A power of two.</param>
/// <param name="tileCapacity">Tiles before it has to grow.</param>
internal sealed class TileGrid(int tilesASide, int tileCapacity)
{
    private const int Bits = 4;
    private const int Mask = (1 << Bits) - 1;
    private const int TileCells = 1 << 2 * Bits;

    // Tile 0 stays empty, and stands for every tile that was never written.
    private readonly int[] directory = new int[tilesASide * tilesASide];
    private int[] cells = new int[(tileCapacity + 1) * TileCells];
    private int used = TileCells;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Read(int x, int y) => cells[directory[TileOf(x, y)] + ((y & Mask) << Bits) + (x & Mask)];

    public ref int Cell(int x, int y)
    {
        ref int tile = ref directory[TileOf(x, y)];
        if (tile == 0)
        {
            if (used == cells.Length)
                Array.Resize(ref cells, 2 * used);
            (tile, used) = (used, used + TileCells);
        }

        return ref cells[tile + ((y & Mask) << Bits) + (x & Mask)];
    }

    public void Clear()
    {
        Array.Clear(directory);
        Array.Clear(cells, 0, used);
        used = TileCells;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int TileOf(int x, int y) => (y >> Bits & tilesASide - 1) * tilesASide + (x >> Bits & tilesASide - 1);
}
