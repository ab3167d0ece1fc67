using System.Runtime.InteropServices;

namespace VehiclePlanner.Planning;

/// <summary>The terms to take off one field's sum, and to add to it, to get another's.</summary>
internal sealed class TermChanges
{
    // Every threat, and as many zones and layers. Two fields with more are not compared.
    private const int MaxTerms = 2 * PlannerLimits.Threats;
    private const int WorkPerComparison = 4;

    private readonly List<ExposureTerm> gone = new(MaxTerms);
    private readonly List<ExposureTerm> added = new(MaxTerms);
    private readonly bool[] stays = new bool[MaxTerms];

    // The two fields that the lists are for.
    private ExposureField? from;
    private ExposureField? to;

    /// <summary>Whether it is less work to start from nothing. Then no term goes, and all are added.</summary>
    public bool StartsAfresh { get; private set; }

    public ReadOnlySpan<ExposureTerm> Gone => StartsAfresh ? [] : CollectionsMarshal.AsSpan(gone);

    public ReadOnlySpan<ExposureTerm> Added => StartsAfresh ? to!.Terms : CollectionsMarshal.AsSpan(added);

    /// <returns>False if time ran out.</returns>
    public bool TryCompare(ExposureField? held, ExposureField wanted, Deadline deadline)
    {
        if (held == from && wanted == to)
            return true;
        to = null;
        gone.Clear();
        added.Clear();
        StartsAfresh = true;
        if (held is not null && Math.Max(held.Terms.Length, wanted.Terms.Length) <= MaxTerms)
        {
            if (!TryMatch(held.Terms, wanted.Terms, deadline))
                return false;
            StartsAfresh = WorkOf(gone) + WorkOf(added) >= wanted.WorkPerSegment;
        }

        from = held;
        to = wanted;
        return true;
    }

    private static int WorkOf(List<ExposureTerm> terms)
    {
        int work = 0;
        foreach (ExposureTerm term in terms)
            work += term.WorkPerSegment;
        return work;
    }

    /// <summary>Terms mostly keep their order, so each search starts just after the last match.</summary>
    private bool TryMatch(ReadOnlySpan<ExposureTerm> before, ReadOnlySpan<ExposureTerm> after, Deadline deadline)
    {
        Array.Clear(stays);
        int place = 0;
        foreach (ExposureTerm term in after)
        {
            int tried = 0;
            while (tried < before.Length && (stays[place] || !term.CostsSameAs(before[place])))
            {
                place = (place + 1) % before.Length;
                tried++;
            }

            if (tried < before.Length)
                stays[place] = true;
            else
                added.Add(term);
            if (deadline.IsOverAfter(WorkPerComparison * (tried + 1)))
                return false;
        }

        for (int term = 0; term < before.Length; term++)
        {
            if (!stays[term])
                gone.Add(before[term]);
        }

        return true;
    }
}
