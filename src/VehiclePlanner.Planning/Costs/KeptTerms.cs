using System.Numerics;
using System.Runtime.InteropServices;

namespace VehiclePlanner.Planning;

/// <summary>For a field of few terms: keeps each link's exposure to each of them.</summary>
internal sealed class KeptTerms(int blockCount) : ILinkExposures
{
    public const int MaxTerms = 4;

    // Term after term, so that the memory of terms that a field lacks is never touched.
    private readonly double[] exposures = GC.AllocateUninitializedArray<double>(MaxTerms * blockCount * LinkBlock.Size);
    private readonly double[] sums = new double[LinkBlock.Size];

    public bool TryUpdate(LinkBlock block, ExposureField? held, ExposureField wanted, Deadline deadline)
    {
        ReadOnlySpan<ExposureTerm> before = held is null ? [] : held.Terms;
        ReadOnlySpan<ExposureTerm> terms = wanted.Terms;
        Span<bool> hasChanged = stackalloc bool[MaxTerms];
        int work = 0;
        for (int term = 0; term < terms.Length; term++)
        {
            hasChanged[term] = term >= before.Length || !terms[term].CostsSameAs(before[term]);
            if (hasChanged[term])
                work += block.Count * terms[term].WorkPerSegment;
        }

        if (deadline.IsOverAfter(work))
            return false;
        for (int term = 0; term < terms.Length; term++)
        {
            if (hasChanged[term])
                block.Integrate(terms[term], ExposuresTo(term, block));
        }

        return true;
    }

    public void Read(LinkBlock block, ExposureField field, Span<long> costs)
    {
        Span<double> totals = sums;
        totals.Clear();
        Span<Vector<double>> lanes = MemoryMarshal.Cast<double, Vector<double>>(totals);
        for (int term = 0; term < field.Terms.Length; term++)
        {
            Span<Vector<double>> added = MemoryMarshal.Cast<double, Vector<double>>(ExposuresTo(term, block));
            for (int index = 0; index < lanes.Length; index++)
                lanes[index] += added[index];
        }

        for (int link = 0; link < costs.Length; link++)
            costs[link] = Units.OfExposure(totals[link]);
    }

    private Span<double> ExposuresTo(int term, LinkBlock block) =>
        exposures.AsSpan(term * blockCount * LinkBlock.Size + block.First, LinkBlock.Size);
}
