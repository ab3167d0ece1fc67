using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Lanes = System.Numerics.Vector<double>;

namespace VehiclePlanner.Planning;

/// <summary>
/// <see cref="Threat.Along"/> for a vector of links at a time. Lanes never mix, and every operation is one that IEEE
/// 754 rounds exactly, so a link costs the same whatever the vectors' width. The few links that cross one of the
/// threat's radii, or pass very near to it, are left to the scalar code.
/// </summary>
internal static class ThreatIntegrals
{
    // Of the angle that a link spans as seen from the threat. Below it, the arctangent's series needs no help.
    private const double SmallAngleTangent = 0.1;

    // Four bring a right angle below that, and a fifth makes the series' error less than the rounding's.
    private const int Halvings = 5;

    // Marks the links that are left. No exposure is negative.
    private const double Unsolved = -1;

    public static void Along(LinkBlock block, Threat threat, Span<double> exposures)
    {
        if (TrySolveAll(block, threat, MemoryMarshal.Cast<double, Lanes>(exposures)))
            return;
        for (int link = 0; link < block.Count; link++)
        {
            if (exposures[link] == Unsolved)
                exposures[link] = threat.Along(block.From(link), block.To(link), block.Lengths[link]);
        }
    }

    private static bool TrySolveAll(LinkBlock block, Threat threat, Span<Lanes> exposures)
    {
        ReadOnlySpan<Lanes> fromX = InLanes(block.FromX);
        ReadOnlySpan<Lanes> fromY = InLanes(block.FromY);
        ReadOnlySpan<Lanes> toX = InLanes(block.ToX);
        ReadOnlySpan<Lanes> toY = InLanes(block.ToY);
        ReadOnlySpan<Lanes> lengths = InLanes(block.Lengths);
        var threatX = new Lanes(threat.Position.X);
        var threatY = new Lanes(threat.Position.Y);
        var severity = new Lanes(threat.Severity);
        var minRadius = new Lanes(threat.MinRadius);
        var maxRadius = new Lanes(threat.MaxRadius);
        Vector<long> hasNoMinRadius = Vector.Equals(minRadius, Lanes.Zero);
        Vector<long> areAllSolved = Vector<long>.AllBitsSet;
        for (int index = 0; index < lengths.Length; index++)
        {
            // The rays from the threat to the link's ends.
            Lanes ax = fromX[index] - threatX;
            Lanes ay = fromY[index] - threatY;
            Lanes bx = toX[index] - threatX;
            Lanes by = toY[index] - threatY;
            Lanes length = lengths[index];
            Lanes squared = ax * ax + ay * ay;
            Lanes cross = Vector.Abs(ax * by - ay * bx);
            Lanes dot = ax * bx + ay * by;

            Lanes inner = minRadius + length;
            Lanes outer = maxRadius - length;
            Vector<long> isBetweenRadii =
                (hasNoMinRadius | Vector.GreaterThanOrEqual(squared, inner * inner))
                & Vector.LessThanOrEqual(squared, outer * outer)
                & Vector.GreaterThan(outer, Lanes.Zero);
            Vector<long> isSolved = isBetweenRadii & Vector.GreaterThan(dot, Lanes.Zero);
            Lanes integral = InverseSquare(length, cross, dot);
            if (isSolved != Vector<long>.AllBitsSet)
            {
                Lanes farSide = maxRadius + length;
                Vector<long> isBeyond = Vector.GreaterThan(squared, farSide * farSide);
                integral = Vector.ConditionalSelect(isBeyond, length / (maxRadius * maxRadius), integral);
                isSolved |= isBeyond;
                areAllSolved &= isSolved;
            }

            exposures[index] = Vector.ConditionalSelect(isSolved, severity * integral, new Lanes(Unsolved));
        }

        return areAllSolved == Vector<long>.AllBitsSet;
    }

    /// <summary>The integral of 1 / d², for links that span less than a right angle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes InverseSquare(Lanes length, Lanes cross, Lanes dot)
    {
        Vector<long> isWide = Vector.GreaterThanOrEqual(cross, SmallAngleTangent * dot);
        if (isWide != Vector<long>.Zero)
        {
            // Adding the hypotenuse to the adjacent side halves an angle, so the length must count double.
            Lanes adjacent = dot;
            for (int halving = 0; halving < Halvings; halving++)
                adjacent += Vector.SquareRoot(adjacent * adjacent + cross * cross);
            dot = Vector.ConditionalSelect(isWide, adjacent, dot);
            length = Vector.ConditionalSelect(isWide, length * (1 << Halvings), length);
        }

        // The series of atan(x) / x, from its last term to its first.
        Lanes inverse = Lanes.One / dot;
        Lanes x = cross * inverse;
        Lanes x2 = x * x;
        Lanes series = new Lanes(1.0 / 9) - x2 * (1.0 / 11);
        series = new Lanes(1.0 / 7) - x2 * series;
        series = new Lanes(1.0 / 5) - x2 * series;
        series = new Lanes(1.0 / 3) - x2 * series;
        series = Lanes.One - x2 * series;
        return length * inverse * series;
    }

    private static ReadOnlySpan<Lanes> InLanes(ReadOnlySpan<double> values) =>
        MemoryMarshal.Cast<double, Lanes>(values);
}
