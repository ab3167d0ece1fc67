using System.Runtime.InteropServices;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// Finds where the discs of an <see cref="ObstacleSet"/> have changed since the last query. The map is cut into 64 by
/// 64 tiles, and each keeps a hash of its discs, so the memory is the same however many there are.
/// </summary>
internal sealed class ObstacleChanges
{
    // A row of tiles is then the bits of one word.
    private const int TilesPerSide = 64;

    private readonly Point2 corner;
    private readonly double tilesPerMetre;
    private readonly ulong[] changedRows = new ulong[TilesPerSide];
    private readonly ulong[] occupiedRows = new ulong[TilesPerSide];
    private readonly ulong[] hashes = new ulong[TilesPerSide * TilesPerSide];
    private readonly ulong[] newHashes = new ulong[TilesPerSide * TilesPerSide];

    public ObstacleChanges(OccupancyGrid map)
    {
        // A square that holds the map however it is turned. Discs beyond it belong to the tiles at its edge.
        var size = new Point2(map.Width, map.Height);
        double side = size.Length * map.Resolution;
        corner = map.FromCells(size * 0.5) - new Point2(side, side) * 0.5;
        tilesPerMetre = TilesPerSide / side;
    }

    /// <summary>Compares these discs with those of the last call.</summary>
    public void Compare(ReadOnlySpan<Point2> discs)
    {
        Array.Clear(newHashes);
        Array.Clear(occupiedRows);
        foreach (ref readonly Point2 disc in discs)
        {
            int row = Row(disc.Y);
            int column = Column(disc.X);
            occupiedRows[row] |= 1UL << column;

            // A sum does not depend on the discs' order.
            ulong hash = Fnv.Mix(Fnv.Seed, MemoryMarshal.AsBytes(new ReadOnlySpan<Point2>(in disc)));
            newHashes[row * TilesPerSide + column] += SeededRandom.Scramble(hash);
        }

        Array.Clear(changedRows);
        for (int tile = 0; tile < hashes.Length; tile++)
        {
            if (hashes[tile] != newHashes[tile])
                changedRows[tile / TilesPerSide] |= 1UL << (tile % TilesPerSide);
        }

        newHashes.CopyTo(hashes, 0);
    }

    /// <summary>Whether a disc may have come or gone with its centre in this box.</summary>
    public bool AreWithin(Point2 low, Point2 high) => IsAnySet(changedRows, low, high);

    /// <summary>Whether a disc may now have its centre in this box.</summary>
    public bool AreDiscsWithin(Point2 low, Point2 high) => IsAnySet(occupiedRows, low, high);

    private bool IsAnySet(ulong[] rows, Point2 low, Point2 high)
    {
        ulong fromLeft = ulong.MaxValue << Column(low.X);
        ulong upToRight = ulong.MaxValue >> (TilesPerSide - 1 - Column(high.X));
        int top = Row(high.Y);
        ulong columns = 0;
        for (int row = Row(low.Y); row <= top; row++)
            columns |= rows[row];
        return (columns & fromLeft & upToRight) != 0;
    }

    private int Column(double x) => Math.Clamp((int)((x - corner.X) * tilesPerMetre), 0, TilesPerSide - 1);

    private int Row(double y) => Math.Clamp((int)((y - corner.Y) * tilesPerMetre), 0, TilesPerSide - 1);
}
