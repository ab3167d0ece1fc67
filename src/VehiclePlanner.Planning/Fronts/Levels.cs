using System.Numerics;
using System.Runtime.CompilerServices;

namespace VehiclePlanner.Planning;

/// <summary>
/// Splits a range of secondary cost into levels of about equal relative width. No level is narrower than one unit, so on small
/// integer costs each value has a level of its own and the sweep is exact.
/// </summary>
internal sealed class Levels(int mostLevels)
{
    private readonly long[] floors = new long[mostLevels + 1];
    private readonly int[] guesses = new int[BitOperations.RoundUpToPowerOf2((uint)mostLevels) * 8];
    private long lowestBits;
    private int shift;

    public int Count { get; private set; }

    public void Clear() => Count = 0;

    /// <summary>Adds levels for the costs from <paramref name="low"/> to <paramref name="high"/>, both included.</summary>
    /// <param name="low">The least cost. Zero gets a level of its own.</param>
    /// <param name="leastPositive">Where the next level starts, if <paramref name="low"/> is zero.</param>
    /// <param name="high">The most cost.</param>
    /// <param name="most">How many levels there may be.</param>
    /// <param name="tilt">By what share the lowest level is narrower than the average, and the highest wider.</param>
    public void Add(long low, long leastPositive, long high, int most, double tilt)
    {
        double Width(int level) => 1 + tilt * ((2 * level + 1.0) / most - 1);

        long floor = low;
        for (int level = 0; floor <= high && level < most; level++)
        {
            floors[Count++] = floor;
            double shareOfRest = 2 * Width(level) / ((most - level) * (Width(level) + Width(most - 1)));
            floor =
                floor == 0
                    ? leastPositive
                    : Math.Max(floor + 1, (long)(floor * Math.Pow((high + 1.0) / floor, shareOfRest)));
        }
    }

    /// <summary>Makes the levels ready for costs up to <paramref name="high"/>.</summary>
    public void Seal(long high)
    {
        floors[Count] = long.MaxValue;
        lowestBits = Bits(Math.Max(floors[0], 1));
        long span = Bits(Math.Max(high, 1)) - lowestBits;
        for (shift = 0; span >> shift >= guesses.Length; )
            shift++;
        for (int slot = 0, level = 0; slot <= span >> shift; slot++)
        {
            while (level + 1 < Count && Bits(floors[level + 1]) < lowestBits + ((long)slot << shift))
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
