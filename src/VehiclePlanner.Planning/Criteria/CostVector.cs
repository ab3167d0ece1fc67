using System.Runtime.CompilerServices;

namespace VehiclePlanner.Planning;

/// <summary>Compares lists of costs, one for each criterion.</summary>
internal static class CostVector
{
    /// <summary>Makes up for rounding in doubles, so that a bound holds for costs of any size.</summary>
    public const double RoundingMargin = 1e-12;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsWithin(ReadOnlySpan<long> costs, ReadOnlySpan<long> bounds)
    {
        // Which cost is too high is unpredictable, so the signs of the differences are gathered without branching.
        long signs = 0;
        for (int index = 0; index < costs.Length; index++)
            signs |= bounds[index] - costs[index];
        return signs >= 0;
    }

    /// <summary>The least e such that the costs are within 1 + e times the floor.</summary>
    public static double Excess(ReadOnlySpan<long> costs, ReadOnlySpan<long> floor)
    {
        double excess = 0;
        for (int index = 0; index < costs.Length; index++)
            excess = Math.Max(excess, Excess(costs[index], floor[index]));
        return excess;
    }

    public static double Excess(long cost, long floor) =>
        cost <= floor ? 0 : (double)(cost - floor) / floor * (1 + RoundingMargin);
}
