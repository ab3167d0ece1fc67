using System.Numerics;
using System.Runtime.Intrinsics;

namespace VehiclePlanner.Planning;

/// <summary>
/// The corners where the disc fits, along a Z-order curve, so that a run of them is a compact patch of ground. They are
/// held as a bit each, and read in order.
/// </summary>
internal sealed class PassableCorners
{
    // Squares of this many corners a side are listed row by row, and not split further. A row of one is a vector.
    private const int LeafSide = 4;

    private readonly FreeSpace space;
    private readonly Leaf[] leaves;
    private int leafCount;

    // The leaf that was last read, and how many corners come before it.
    private int current;
    private int passed;

    public PassableCorners(FreeSpace space)
    {
        this.space = space;
        leaves = GC.AllocateUninitializedArray<Leaf>((space.Width / LeafSide + 1) * (space.Height / LeafSide + 1));
        int coveringSide = 2 << int.Log2(Math.Max(space.Stride, space.Height));
        Collect(left: 0, bottom: 0, Math.Max(coveringSide, LeafSide));
    }

    public int Count { get; private set; }

    /// <param name="rank">No lower than in the call before.</param>
    public int At(int rank)
    {
        while (rank >= passed + BitOperations.PopCount(leaves[current].Bits))
        {
            passed += BitOperations.PopCount(leaves[current].Bits);
            current++;
        }

        // Each turn clears the lowest set bit.
        uint bits = leaves[current].Bits;
        for (int before = passed; before < rank; before++)
            bits &= bits - 1;
        int bit = BitOperations.TrailingZeroCount(bits);
        return leaves[current].LowerLeft + bit / LeafSide * space.Stride + bit % LeafSide;
    }

    private void Collect(int left, int bottom, int side)
    {
        if (left >= space.Width || bottom >= space.Height)
            return;
        if (side == LeafSide)
        {
            AddLeaf(left, bottom);
            return;
        }

        int half = side / 2;
        Collect(left, bottom, half);
        Collect(left + half, bottom, half);
        Collect(left, bottom + half, half);
        Collect(left + half, bottom + half, half);
    }

    private void AddLeaf(int left, int bottom)
    {
        ReadOnlySpan<int> corners = space.Corners;
        var tooLittle = Vector128.Create(space.MinSquaredClearance - 1);
        int lowerLeft = bottom * space.Stride + left;
        int rows = Math.Min(LeafSide, space.Height - bottom);
        uint onTheMap = (1u << Math.Min(LeafSide, space.Width - left)) - 1;
        uint bits = 0;
        for (int row = 0; row < rows; row++)
        {
            Vector128<int> squared = Vector128.Create(corners[(lowerLeft + row * space.Stride)..]);
            uint passable = Vector128.GreaterThan(squared, tooLittle).ExtractMostSignificantBits();
            bits |= (passable & onTheMap) << (row * LeafSide);
        }

        if (bits == 0)
            return;
        leaves[leafCount] = new Leaf(lowerLeft, bits);
        leafCount++;
        Count += BitOperations.PopCount(bits);
    }

    private readonly record struct Leaf(int LowerLeft, uint Bits);
}
