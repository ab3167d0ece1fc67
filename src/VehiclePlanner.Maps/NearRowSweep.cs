using System.Numerics;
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

    // It divides the most distance, so no step goes beyond that.
    private const int StepsPerCheck = 4;

    private readonly int paddedLength = (stride / Vector<ushort>.Count + 1) * Vector<ushort>.Count;

    // Each corner's squared distance in its column, with a margin at each end that nothing is near.
    private readonly ushort[] squares = NewSquares(stride + Vector<ushort>.Count + 2 * MaxDistance);

    // The row in whole vectors. What lies beyond its end stays as far as can be.
    private readonly int[] padded = new int[stride + Vector<ushort>.Count];

    /// <summary>Turns each corner's distance in its column into its squared distance in the plane.</summary>
    public void Sweep(Span<int> row)
    {
        row.CopyTo(padded);
        padded.AsSpan(row.Length).Fill(MaxDistance);
        Span<Vector<int>> halves = MemoryMarshal.Cast<int, Vector<int>>(padded.AsSpan(0, paddedLength));
        Span<Vector<ushort>> inColumn = MemoryMarshal.Cast<ushort, Vector<ushort>>(
            squares.AsSpan(MaxDistance, paddedLength)
        );
        var most = new Vector<int>(MaxDistance);
        for (int index = 0; index < inColumn.Length; index++)
        {
            Vector<int> low = Vector.Min(halves[2 * index], most);
            Vector<int> high = Vector.Min(halves[2 * index + 1], most);
            Vector<ushort> distances = Vector.AsVectorUInt16(Vector.Narrow(low, high));
            inColumn[index] = distances * distances;
        }

        for (int index = 0; index < inColumn.Length; index++)
        {
            Vector<short> nearest = Vector.AsVectorInt16(Nearest(index * Vector<ushort>.Count));
            Vector.Widen(nearest, out halves[2 * index], out halves[2 * index + 1]);
        }

        padded.AsSpan(0, row.Length).CopyTo(row);
    }

    private static ushort[] NewSquares(int length)
    {
        ushort[] squares = new ushort[length];
        Array.Fill<ushort>(squares, MaxDistance * MaxDistance);
        return squares;
    }

    private Vector<ushort> Nearest(int x)
    {
        // Every load lies within this window, so its bounds are checked once.
        ReadOnlySpan<ushort> window = squares.AsSpan(x, 2 * MaxDistance + Vector<ushort>.Count);
        ref ushort start = ref MemoryMarshal.GetReference(window);
        Vector<ushort> best = Vector.LoadUnsafe(ref start, MaxDistance);
        Vector<ushort> aside = Vector<ushort>.Zero;
        nuint steps = 0;
        while (steps < MaxDistance && Vector.Min(best, aside * aside) != best)
        {
            for (int step = 0; step < StepsPerCheck; step++)
            {
                steps++;
                aside += Vector<ushort>.One;
                Vector<ushort> left = Vector.LoadUnsafe(ref start, MaxDistance - steps);
                Vector<ushort> right = Vector.LoadUnsafe(ref start, MaxDistance + steps);
                best = Vector.Min(best, Vector.Min(left, right) + aside * aside);
            }
        }

        return best;
    }
}
