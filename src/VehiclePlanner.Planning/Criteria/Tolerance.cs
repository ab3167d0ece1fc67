using System.Runtime.CompilerServices;

namespace VehiclePlanner.Planning;

/// <summary>How far above a floor each cost may be.</summary>
internal sealed class Tolerance(int criteria)
{
    // Errors are held in fixed point, rounded down, so that widening is exact for costs of any size.
    private const int FractionBits = 24;
    private const long FractionMask = (1L << FractionBits) - 1;

    // A floor below 2^61 that is widened by this much still fits in a long.
    private const double MaxError = 2;

    private readonly long[] errors = new long[criteria];

    public void Set(int criterion, double error) =>
        errors[criterion] = (long)(Math.Min(error, MaxError) * (1L << FractionBits));

    /// <summary>The most that each cost may be.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Widen(ReadOnlySpan<long> floor, Span<long> widened)
    {
        long[] shares = errors;
        for (int criterion = 0; criterion < floor.Length; criterion++)
        {
            long cost = floor[criterion];
            long ofHighBits = (cost >> FractionBits) * shares[criterion];
            long ofLowBits = ((cost & FractionMask) * shares[criterion]) >> FractionBits;
            widened[criterion] = cost + ofHighBits + ofLowBits;
        }
    }

    /// <summary>Turns costs into the lowest floor that is widened to at least as much.</summary>
    public void Narrow(Span<long> costs)
    {
        for (int criterion = 0; criterion < errors.Length; criterion++)
        {
            long factor = (1L << FractionBits) + errors[criterion];
            Int128 scaled = (Int128)costs[criterion] << FractionBits;
            costs[criterion] = (long)((scaled + factor - 1) / factor);
        }
    }
}
