using System.Numerics;

namespace VehiclePlanner.Planning;

/// <summary>For a field of few terms: keeps each link's exposure to each of them.</summary>
internal sealed class KeptTerms(int blockCount) : ILinkExposures
{
    public const int MaxTerms = 4;

    // Term after term, so that the memory of terms that a field lacks is never touched.
    private readonly double[][] exposures = [.. Enumerable.Range(0, MaxTerms).Select(_ => NewColumn(blockCount))];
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
                block.Integrate(terms[term], exposures[term].AsSpan(block.First, LinkBlock.Size));
        }

        return true;
    }

    public void Read(LinkBlock block, ExposureField field, Span<long> costs)
    {
        Span<double> total = sums;
        total.Clear();
        foreach (double[] term in exposures.AsSpan(0, field.Terms.Length))
        {
            for (int link = 0; link < LinkBlock.Size; link += Vector<double>.Count)
                (new Vector<double>(sums, link) + new Vector<double>(term, block.First + link)).CopyTo(sums, link);
        }

        for (int link = 0; link < costs.Length; link++)
            costs[link] = Units.OfExposure(total[link]);
    }

    private static double[] NewColumn(int blockCount) =>
        GC.AllocateUninitializedArray<double>(blockCount * LinkBlock.Size);
}
