using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace VehiclePlanner.Planning;

/// <summary>
/// One sweep upward through the lead cost, at one level of error. Every label that is settled later has a lead cost at
/// least as high, so only the other costs are compared. docs/criteria.md has the argument for the bound.
/// </summary>
internal sealed class CriteriaSweep<T> : ICriteriaSweep
    where T : unmanaged, IPackedCosts<T>
{
    private const int NoStep = -1;
    private const int WorkPerLabel = 32;
    private const int WorkPerArc = 4;

    // Without an error a merge only saves a little room, so it is not worth a long search.
    private const int ExactMergePartners = 4;
    private const int MergePartners = 256;

    // The share of the error that merging may use. The rest lets a whole route stand for its neighbours on the front.
    private const double MergeShare = 0.7;

    private readonly CriteriaQuery query;
    private readonly int criteria;
    private readonly OpenLabels<T> open;

    // For each node the floors settled there, and then one more set: the lowest floor that each whole route serves.
    private readonly Skylines skylines;
    private readonly int wholeRoutes;

    // The tree of settled routes, and room to turn one of them round.
    private readonly (int Arc, int Previous)[] steps;
    private readonly int[] backward;

    // The floors that reached the goal within the limits, while their own routes passed one.
    private readonly long[] owed;
    private readonly int[] pickedArcs;
    private readonly Tolerance merging;
    private readonly Tolerance covering;

    // The label that is being settled, and the one that an arc makes of it.
    private Bundle<T> label;
    private Bundle<T> next;

    private T ceilings;
    private SweepLevel level;
    private int stepCount;
    private int owedUsed;
    private int routesFound;
    private long ownWork;

    public CriteriaSweep(CriteriaQuery query, int labels)
    {
        this.query = query;
        criteria = query.Graph.Criteria;
        wholeRoutes = query.Graph.NodeCount;
        open = new OpenLabels<T>(query.Graph.NodeCount, criteria, labels / PackedCosts.RowLength(criteria) + 1);
        skylines = new Skylines(wholeRoutes + 1, criteria - 1, 2 * labels);
        steps = GC.AllocateUninitializedArray<(int, int)>(labels);
        backward = GC.AllocateUninitializedArray<int>(labels);
        owed = GC.AllocateUninitializedArray<long>(labels / 4);
        pickedArcs = new int[query.Graph.Arcs.MaxDegree + 1];
        merging = new Tolerance(criteria);
        covering = new Tolerance(criteria);
    }

    public long Work => ownWork + open.Steps + skylines.Steps;

    public double ErrorBound { get; private set; }

    public bool RuledOutAll => routesFound == 0 && owedUsed == 0;

    private ReadOnlySpan<long> Floor => PackedCosts.AsRow(ref label.Floor)[..criteria];

    public SweepEnd Run(in SweepLevel sweepLevel, Deadline deadline)
    {
        Begin(sweepLevel);
        long workReported = 0;
        while (open.TryTake(out Arrival arrival, ref label))
        {
            ownWork += WorkPerLabel;
            if (deadline.IsOverAfter((int)Math.Min(Work - workReported, int.MaxValue / 2)))
                return SweepEnd.OutOfTime;
            workReported = Work;
            query.PrefetchArcsOf(arrival.Node);
            if (IsNeedless(arrival.Node, Floor[1..]))
                continue;
            if (!TrySettle(arrival))
                return SweepEnd.OutOfRoom;
            if (level.IsLeastOnly && routesFound > 0)
                return SweepEnd.Done;
            if (workReported > level.MaxWork || routesFound > level.MaxRoutes)
                return SweepEnd.GaveUp;
        }

        return CoverOwed(deadline);
    }

    private void Begin(in SweepLevel sweepLevel)
    {
        level = sweepLevel;
        for (int criterion = 0; criterion < criteria; criterion++)
        {
            bool isExact = level.IsStrict && query.Ceilings[criterion] < CriteriaQuery.NoCeiling;
            merging.Set(criterion, isExact ? 0 : level.Error * MergeShare);
            covering.Set(criterion, level.Error);
        }

        ceilings = PackedCosts.Of<T>(query.Ceilings);
        stepCount = 0;
        owedUsed = 0;
        routesFound = 0;
        ownWork = 0;
        ErrorBound = level.Error;
        skylines.Clear();
        open.Clear(level.Error == 0 ? ExactMergePartners : MergePartners, query.Least);
        next.Floor = PackedCosts.Of<T>(query.Least);
        next.Costs = next.Floor;
        next.Roof = next.Floor;
        open.TryAdd(new Arrival(query.Start, BackwardSearch.NoArc, NoStep), ref next);
    }

    /// <summary>Whether a settled floor is as low as this one, or a whole route is within the error of it.</summary>
    private bool IsNeedless(int node, ReadOnlySpan<long> laterCosts) =>
        skylines.Beats(node, laterCosts) || skylines.Beats(wholeRoutes, laterCosts);

    /// <returns>False if room ran out.</returns>
    private bool TrySettle(Arrival arrival)
    {
        if (stepCount == steps.Length || !skylines.TryAdd(arrival.Node, Floor[1..]))
            return false;
        int step = stepCount;
        steps[step] = (arrival.Arc, arrival.Previous);
        stepCount++;

        // When only the lead cost matters, the others need only keep their limits.
        T acceptable = ceilings;
        covering.Widen(level.IsLeastOnly ? Floor[..1] : Floor, PackedCosts.AsRow(ref acceptable));
        acceptable = T.Min(acceptable, ceilings);
        foreach (WayOn way in query.WaysOn)
        {
            T whole = T.Sum(label.Costs, MemoryMarshal.Cast<long, T>(way.Waste)[arrival.Node]);
            if (PackedCosts.IsWithin(whole, acceptable))
                return TryKeepRoute(step, way, whole);
        }

        return arrival.Node == query.Goal ? TryOwe() : TryExpand(arrival.Node, step);
    }

    private bool TryKeepRoute(int lastStep, WayOn way, T costs)
    {
        int length = 0;
        for (int step = lastStep; steps[step].Previous != NoStep; step = steps[step].Previous)
        {
            backward[length] = steps[step].Arc;
            length++;
        }

        RouteBuilder route = query.Route;
        route.Begin(query.Start);
        for (int index = length - 1; index >= 0; index--)
            route.Add(backward[index]);
        route.Finish(way.NextArc);
        routesFound++;
        ownWork += query.Front.Count + route.Nodes.Length * criteria;
        if (!query.Front.TryAdd(route.Costs, route.Nodes))
            return false;
        Span<long> served = PackedCosts.AsRow(ref costs)[..criteria];
        covering.Narrow(served);
        return skylines.TryAdd(wholeRoutes, served[1..]);
    }

    private bool TryOwe()
    {
        if (!Floor.TryCopyTo(owed.AsSpan(owedUsed)))
            return false;
        query.Reorder(owed.AsSpan(owedUsed));
        owedUsed += criteria;
        return true;
    }

    private bool TryExpand(int node, int step)
    {
        CostGraph arcs = query.Graph.Arcs;
        ReadOnlySpan<T> waste = MemoryMarshal.Cast<long, T>(query.Waste);
        int first = arcs.First[node];
        int end = arcs.End[node];
        ownWork += (end - first) * WorkPerArc;
        merging.Widen(Floor, PackedCosts.AsRow(ref label.Roof));
        foreach (int arc in criteria == 3 ? PickInPlane(first, end) : Pick(first, end))
        {
            next.Floor = T.Sum(label.Floor, waste[arc]);
            if (!PackedCosts.IsWithin(next.Floor, ceilings))
                continue;
            int head = arcs.Head[arc];
            if (level.Bounds is { } bounds && bounds.RuleOut(head, PackedCosts.AsRow(ref next.Floor)[..criteria]))
                continue;
            next.Costs = T.Sum(label.Costs, waste[arc]);
            next.Roof = T.Sum(label.Roof, waste[arc]);
            if (!open.TryAdd(new Arrival(head, arc, step), ref next))
                return false;
        }

        return true;
    }

    /// <summary>The arcs that do not make a needless label.</summary>
    private ReadOnlySpan<int> Pick(int first, int end)
    {
        ReadOnlySpan<T> waste = MemoryMarshal.Cast<long, T>(query.Waste);
        ReadOnlySpan<long> laterCosts = PackedCosts.AsRow(ref next.Floor)[1..criteria];
        int[] heads = query.Graph.Arcs.Head;
        int kept = 0;
        for (int arc = first; arc < end; arc++)
        {
            next.Floor = T.Sum(label.Floor, waste[arc]);
            if (!PackedCosts.IsWithin(next.Floor, ceilings) || IsNeedless(heads[arc], laterCosts))
                continue;
            pickedArcs[kept] = arc;
            kept++;
        }

        return pickedArcs.AsSpan(0, kept);
    }

    /// <summary>As <see cref="Pick"/> for three costs, without branching on the unpredictable answers.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private ReadOnlySpan<int> PickInPlane(int first, int end)
    {
        int rowLength = Unsafe.SizeOf<T>() / sizeof(long);
        long[] waste = query.Waste;
        int[] heads = query.Graph.Arcs.Head;
        int[] picked = pickedArcs;
        long x = Floor[1];
        long y = Floor[2];
        int count = 0;
        for (int arc = first; arc < end; arc++)
        {
            int row = arc * rowLength;
            picked[count] = arc;
            count += Unsafe.BitCast<bool, byte>(y + waste[row + 2] < skylines.HeightAt(heads[arc], x + waste[row + 1]));
        }

        int kept = 0;
        foreach (int arc in picked.AsSpan(0, count))
        {
            int row = arc * rowLength;
            picked[kept] = arc;
            kept += Unsafe.BitCast<bool, byte>(y + waste[row + 2] < skylines.HeightAt(wholeRoutes, x + waste[row + 1]));
        }

        return picked.AsSpan(0, kept);
    }

    /// <summary>Raises the bound until each floor that is owed a route has one within it.</summary>
    private SweepEnd CoverOwed(Deadline deadline)
    {
        for (int first = 0; first < owedUsed; first += criteria)
        {
            if (deadline.IsOverAfter(1 + query.Front.Count * criteria))
                return SweepEnd.OutOfTime;
            ErrorBound = Math.Max(ErrorBound, query.Front.Cover(owed.AsSpan(first, criteria)));
        }

        return SweepEnd.Done;
    }
}
