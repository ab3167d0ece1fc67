using System.Numerics;

namespace VehiclePlanner.Planning;

/// <summary>
/// For a field of many terms: keeps only each link's total. A term that goes is integrated again and taken off. The
/// totals are in fixed point, where that is exact and the order of the terms does not matter.
/// </summary>
internal sealed class SummedTerms(int blockCount) : ILinkExposures
{
    private const int FractionBits = 32;

    // Added to a double, these round it to a whole unit or to a step of the fraction, which its low bits then count.
    // A processor without AVX-512 has no other way to turn a vector of doubles into integers.
    private const double WholeRounder = 1L << 52;
    private const double FractionRounder = 1.5 * (1L << (52 - FractionBits));

    // Each total is its whole units plus its fraction, which may be negative or more than one.
    private readonly long[] wholes = GC.AllocateUninitializedArray<long>(blockCount * LinkBlock.Size);
    private readonly long[] fractions = GC.AllocateUninitializedArray<long>(blockCount * LinkBlock.Size);

    // One block's totals while they change, and its exposure to one term.
    private readonly long[] newWholes = new long[LinkBlock.Size];
    private readonly long[] newFractions = new long[LinkBlock.Size];
    private readonly double[] exposures = new double[LinkBlock.Size];
    private readonly TermChanges changes = new();

    public bool TryUpdate(LinkBlock block, ExposureField? held, ExposureField wanted, Deadline deadline)
    {
        if (!changes.TryCompare(held, wanted, deadline))
            return false;
        Span<long> blockWholes = wholes.AsSpan(block.First, LinkBlock.Size);
        Span<long> blockFractions = fractions.AsSpan(block.First, LinkBlock.Size);
        if (changes.StartsAfresh)
        {
            Array.Clear(newWholes);
            Array.Clear(newFractions);
        }
        else
        {
            blockWholes.CopyTo(newWholes);
            blockFractions.CopyTo(newFractions);
        }

        if (!TryAdd(block, changes.Gone, isTakenOff: true, deadline))
            return false;
        if (!TryAdd(block, changes.Added, isTakenOff: false, deadline))
            return false;
        newWholes.CopyTo(blockWholes);
        newFractions.CopyTo(blockFractions);
        return true;
    }

    public void Read(LinkBlock block, ExposureField field, Span<long> costs)
    {
        const long AlmostOne = (1L << FractionBits) - 1;
        for (int link = 0; link < costs.Length; link++)
        {
            long roundedUp = wholes[block.First + link] + ((fractions[block.First + link] + AlmostOne) >> FractionBits);
            costs[link] = (ulong)roundedUp < CostGraph.MaxCost ? roundedUp : CostGraph.Infinite;
        }
    }

    private bool TryAdd(LinkBlock block, ReadOnlySpan<ExposureTerm> terms, bool isTakenOff, Deadline deadline)
    {
        foreach (ExposureTerm term in terms)
        {
            if (deadline.IsOverAfter(block.Count * term.WorkPerSegment))
                return false;
            block.Integrate(term, exposures);
            AddExposures(isTakenOff);
        }

        return true;
    }

    private void AddExposures(bool isTakenOff)
    {
        var wholeRounder = new Vector<double>(WholeRounder);
        var fractionRounder = new Vector<double>(FractionRounder);
        for (int link = 0; link < LinkBlock.Size; link += Vector<double>.Count)
        {
            // Anything above the highest usable cost, infinity included, counts as just above it.
            Vector<double> units = new Vector<double>(exposures, link) * Units.PerExposure;
            units = Vector.ConditionalSelect(Vector.LessThan(units, wholeRounder), units, wholeRounder);
            Vector<double> rounded = units + wholeRounder;
            Vector<double> rest = units - (rounded - wholeRounder);
            Vector<long> whole = Vector.AsVectorInt64(rounded) - Vector.AsVectorInt64(wholeRounder);
            Vector<long> fraction =
                Vector.AsVectorInt64(rest + fractionRounder) - Vector.AsVectorInt64(fractionRounder);
            if (isTakenOff)
            {
                whole = -whole;
                fraction = -fraction;
            }

            (new Vector<long>(newWholes, link) + whole).CopyTo(newWholes, link);
            (new Vector<long>(newFractions, link) + fraction).CopyTo(newFractions, link);
        }
    }
}
