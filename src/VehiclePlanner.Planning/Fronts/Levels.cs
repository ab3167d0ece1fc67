using System.Numerics;
using System.Runtime.CompilerServices;

namespace VehiclePlanner.Planning;

/// <summary>
/// Splits a range of secondary cost into levels of about equal relative width. No level is narrower than one unit, so
/// on small integer costs each value has a level of its own and the sweep is exact.
/// </summary>
internal sealed class Levels(int maxLevels)
{
    private readonly long[] floors = new long[maxLevels + 1];

    // A table that gives a cost's level, or one a little below it. The cost's Bits, less lowestBits and shifted, pick
    // the slot.
    private readonly int[] guesses = new int[BitOperations.RoundUpToPowerOf2((uint)maxLevels) * 8];
    private long lowestBits;
    private int shift;

    public int Count { get; private set; }

    public void Clear() => Count = 0;

    /// <summary>
    /// Adds levels for the costs from <paramref name="low"/> to <paramref name="high"/>, both included.
    /// </summary>
    /// <param name="low">The least cost. Zero gets a level of its own.</param>
    /// <param name="leastPositive">Where the next level starts, if <paramref name="low"/> is zero.</param>
    /// <param name="high">The most cost.</param>
    /// <param name="maxCount">How many levels there may be.</param>
    /// <param name="tilt">By what share the lowest level is narrower than the average, and the highest wider.</param>
    public void Add(long low, long leastPositive, long high, int maxCount, double tilt)
    {
        double Width(int level) => 1 + tilt * ((2 * level + 1.0) / maxCount - 1);

        long floor = low;
        for (int level = 0; floor <= high && level < maxCount; level++)
        {
            floors[Count] = floor;
            Count++;
            if (floor == 0)
            {
                floor = leastPositive;
                continue;
            }

            // On a logarithmic scale, this level takes its width's share of the range that is left.
            double shareOfRest = 2 * Width(level) / ((maxCount - level) * (Width(level) + Width(maxCount - 1)));
            double growth = Math.Pow((high + 1.0) / floor, shareOfRest);
            floor = Math.Max(floor + 1, (long)(floor * growth));
        }
    }

    /// <summary>Makes the levels ready for costs up to <paramref name="high"/>.</summary>
    public void Seal(long high)
    {
        floors[Count] = long.MaxValue;
        lowestBits = Bits(Math.Max(floors[0], 1));
        long span = Bits(Math.Max(high, 1)) - lowestBits;
        shift = 0;
        while ((span >> shift) >= guesses.Length)
            shift++;

        int level = 0;
        for (int slot = 0; slot <= (span >> shift); slot++)
        {
            long slotStart = lowestBits + ((long)slot << shift);
            while (level + 1 < Count && Bits(floors[level + 1]) < slotStart)
                level++;
            guesses[slot] = level;
        }
    }

    /// <summary>The least cost of a level; above the last level, more than any cost.</summary>
    public long Floor(int level) => floors[level];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Of(long cost)
    {
        int level = guesses[Math.Max(Bits(cost) - lowestBits, 0) >> shift];
        while (cost >= floors[level + 1])
            level++;
        return level;
    }

    // A float's bits rise much like its logarithm, at no cost.
    private static long Bits(long cost) => BitConverter.DoubleToInt64Bits(cost);
}
