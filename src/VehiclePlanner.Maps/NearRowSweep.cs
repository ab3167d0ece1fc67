using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace VehiclePlanner.Maps;

/// <summary>
/// The row pass of the <see cref="DistanceTransform"/>, for a row that is nowhere far from a blocked cell. It simply
/// tries the columns to either side, many corners at a time, until those farther off cannot be nearer.
/// </summary>
internal sealed class NearRowSweep(int stride)
{
    /// <summary>In cells. Twice its square fits in 16 bits, and beyond it the envelope is about as fast.</summary>
    public const int MaxDistance = 128;

    private const int StepsPerCheck = 4;

    // So many vectors of corners are worked on together, which shares the cost of the loop.
    private const int GroupVectors = 4;

    // The row in whole groups. What lies beyond its end stays as far as can be.
    private readonly int[] padded = new int[InWholeGroups(stride)];

    // Each corner's squared distance in its column, with a margin at each end that nothing is near.
    private readonly ushort[] squares = NewSquares(InWholeGroups(stride) + 2 * MaxDistance);

    private static int GroupWidth => GroupVectors * Vector<ushort>.Count;

    /// <summary>Turns each corner's distance in its column into its squared distance in the plane.</summary>
    public void Sweep(Span<int> row)
    {
        row.CopyTo(padded);
        padded.AsSpan(row.Length).Fill(MaxDistance);
        Span<Vector<int>> halves = MemoryMarshal.Cast<int, Vector<int>>(padded.AsSpan());
        Span<Vector<ushort>> inColumn = MemoryMarshal.Cast<ushort, Vector<ushort>>(
            squares.AsSpan(MaxDistance, padded.Length)
        );
        var most = new Vector<int>(MaxDistance);
        for (int index = 0; index < inColumn.Length; index++)
        {
            Vector<int> low = Vector.Min(halves[2 * index], most);
            Vector<int> high = Vector.Min(halves[2 * index + 1], most);
            Vector<ushort> distances = Vector.AsVectorUInt16(Vector.Narrow(low, high));
            inColumn[index] = distances * distances;
        }

        for (int index = 0; index < inColumn.Length; index += GroupVectors)
            SweepGroup(index * Vector<ushort>.Count, halves[(2 * index)..]);
        padded.AsSpan(0, row.Length).CopyTo(row);
    }

    private static int InWholeGroups(int length) => (length / GroupWidth + 1) * GroupWidth;

    private static ushort[] NewSquares(int length)
    {
        ushort[] squares = new ushort[length];
        Array.Fill<ushort>(squares, MaxDistance * MaxDistance);
        return squares;
    }

    /// <summary>The nearer of two columns, for one vector of a group.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<ushort> Nearer(ref ushort left, ref ushort right, int vector)
    {
        nuint offset = (nuint)(vector * Vector<ushort>.Count);
        return Vector.Min(Vector.LoadUnsafe(ref left, offset), Vector.LoadUnsafe(ref right, offset));
    }

    private void SweepGroup(int x, Span<Vector<int>> results)
    {
        // Every load lies within this window, so its bounds are checked once.
        Span<ushort> window = squares.AsSpan(x, 2 * MaxDistance + GroupWidth);
        ref ushort middle = ref window[MaxDistance];
        Vector<ushort> first = Nearer(ref middle, ref middle, 0);
        Vector<ushort> second = Nearer(ref middle, ref middle, 1);
        Vector<ushort> third = Nearer(ref middle, ref middle, 2);
        Vector<ushort> fourth = Nearer(ref middle, ref middle, 3);
        Vector<ushort> aside = Vector<ushort>.Zero;
        for (int steps = 1; steps <= MaxDistance; steps++)
        {
            aside += Vector<ushort>.One;
            Vector<ushort> squared = aside * aside;
            ref ushort left = ref Unsafe.Subtract(ref middle, steps);
            ref ushort right = ref Unsafe.Add(ref middle, steps);
            first = Vector.Min(first, Nearer(ref left, ref right, 0) + squared);
            second = Vector.Min(second, Nearer(ref left, ref right, 1) + squared);
            third = Vector.Min(third, Nearer(ref left, ref right, 2) + squared);
            fourth = Vector.Min(fourth, Nearer(ref left, ref right, 3) + squared);
            if (steps % StepsPerCheck != 0)
                continue;
            Vector<ushort> farthest = Vector.Max(Vector.Max(first, second), Vector.Max(third, fourth));
            if (Vector.Max(farthest, squared) == squared)
                break;
        }

        Vector.Widen(Vector.AsVectorInt16(first), out results[0], out results[1]);
        Vector.Widen(Vector.AsVectorInt16(second), out results[2], out results[3]);
        Vector.Widen(Vector.AsVectorInt16(third), out results[4], out results[5]);
        Vector.Widen(Vector.AsVectorInt16(fourth), out results[6], out results[7]);
    }
}
