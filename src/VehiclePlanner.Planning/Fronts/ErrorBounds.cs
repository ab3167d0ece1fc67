using System.Runtime.CompilerServices;

namespace VehiclePlanner.Planning;

/// <summary>
/// The arithmetic of a guaranteed error. Whatever is rounded is rounded so that the guarantee holds. A bound is a
/// fraction, and infinite if nothing is proved.
/// </summary>
internal static class ErrorBounds
{
    // Far more than the rounding of a few operations on doubles, and far less than any error of interest.
    private const double RoundingMargin = 1e-12;

    /// <summary>The error to search with, so that rounding cannot take a route past the one promised.</summary>
    public static double SafelyBelow(double error) => Math.Max(error - RoundingMargin, 0);

    /// <summary>By how much a cost may be passed. The error must be one from <see cref="SafelyBelow"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Allowance(long cost, double error) => double.ConvertToIntegerNative<long>(cost * error);

    /// <summary>The least error with which a route covers a point.</summary>
    public static double Between(in Candidate route, long primary, long secondary) =>
        Math.Max(Excess(route.Primary, primary), Excess(route.Secondary, secondary));

    /// <summary>The least error with which one of the routes covers a point.</summary>
    public static double Between(List<Candidate> routes, long primary, long secondary)
    {
        double least = double.PositiveInfinity;
        foreach (Candidate route in routes)
            least = Math.Min(least, Between(route, primary, secondary));
        return least;
    }

    /// <summary>The error of an approximation to an approximation.</summary>
    public static double Compound(double first, double second) =>
        second == 0 ? first : (1 + first) * (1 + second) * (1 + RoundingMargin) - 1;

    private static double Excess(long cost, long least) =>
        cost <= least ? 0 : (double)cost / least * (1 + RoundingMargin) - 1;
}
