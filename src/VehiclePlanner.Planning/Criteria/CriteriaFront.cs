namespace VehiclePlanner.Planning;

/// <summary>
/// The routes that a search has found, of which none beats another. As an answer they are by rising second cost. It is
/// overwritten by the next search.
/// </summary>
internal sealed class CriteriaFront(int criteria, int capacity, int routeCapacity)
{
    private const int Unbeaten = int.MaxValue;

    private readonly Entry[] entries = GC.AllocateUninitializedArray<Entry>(capacity);
    private readonly long[] costs = GC.AllocateUninitializedArray<long>(capacity * criteria);
    private readonly int[] routeNodes = GC.AllocateUninitializedArray<int>(routeCapacity);
    private readonly Rank[] ranks = GC.AllocateUninitializedArray<Rank>(capacity);
    private readonly int[] entryOfOption = GC.AllocateUninitializedArray<int>(capacity);
    private readonly long[] least = new long[criteria];
    private int nodesUsed;
    private int countBeforeLevel;

    public int Criteria => criteria;

    public PlanStatus Status { get; private set; }

    /// <summary>
    /// Each route within the limits has an option at most 1 + this times as costly in every criterion, or in the first
    /// if only the least was asked for. Null if the search ended before it had proved any bound.
    /// </summary>
    public double? ErrorBound { get; private set; }

    /// <summary>The levels of error that the search began.</summary>
    public int Levels { get; private set; }

    public int LevelsDone { get; private set; }

    public int Count { get; private set; }

    /// <summary>The least of each cost that any route has, whatever the limits. Unset if there is none.</summary>
    public Span<long> Least => least;

    public ReadOnlySpan<long> Costs(int option) => CostsOfEntry(entryOfOption[option]);

    public ReadOnlySpan<int> Route(int option)
    {
        Entry entry = entries[entryOfOption[option]];
        return routeNodes.AsSpan(entry.First, entry.Length);
    }

    public void Clear()
    {
        Count = 0;
        nodesUsed = 0;
        countBeforeLevel = 0;
        Levels = 0;
        LevelsDone = 0;
    }

    /// <summary>Takes a route, unless one that is here already is as good and will serve in its place.</summary>
    /// <returns>False if room ran out.</returns>
    public bool TryAdd(ReadOnlySpan<long> routeCosts, ReadOnlySpan<int> nodes)
    {
        bool hasRoom = Count < entries.Length && nodes.Length <= routeNodes.Length - nodesUsed;
        for (int index = 0; index < Count; index++)
        {
            ref Entry entry = ref entries[index];
            if (entry.BeatenBy != Unbeaten)
                continue;
            if (CostVector.IsWithin(CostsOfEntry(index), routeCosts))
            {
                entry.NeededAtLevel = Levels;
                return true;
            }

            if (hasRoom && CostVector.IsWithin(routeCosts, CostsOfEntry(index)))
                entry.BeatenBy = Count;
        }

        if (hasRoom)
            Append(routeCosts, nodes, Levels);
        return hasRoom;
    }

    /// <summary>The least first cost of the routes so far.</summary>
    public long LeastFirstCost() => Count == 0 ? CostGraph.Infinite : CostsOfEntry(BestIn(0))[0];

    /// <summary>How far the nearest route is above a floor. The level now needs that route.</summary>
    public double Cover(ReadOnlySpan<long> floor)
    {
        double leastExcess = double.PositiveInfinity;
        int nearest = -1;
        for (int index = 0; index < Count; index++)
        {
            double excess = CostVector.Excess(CostsOfEntry(index), floor);
            if (entries[index].BeatenBy == Unbeaten && excess < leastExcess)
            {
                leastExcess = excess;
                nearest = index;
            }
        }

        if (nearest >= 0)
            entries[nearest].NeededAtLevel = Levels;
        return leastExcess;
    }

    public void BeginLevel()
    {
        Levels++;
        countBeforeLevel = Count;
    }

    /// <summary>Keeps only the routes that this level needs, and the best in each criterion.</summary>
    public void KeepLevel()
    {
        for (int criterion = 0; criterion < criteria && Count > 0; criterion++)
            entries[BestIn(criterion)].NeededAtLevel = Levels;
        Compact(fromLevel: Levels);
        LevelsDone = Levels;
    }

    /// <summary>Keeps this level's routes beside the earlier ones.</summary>
    public void KeepAll()
    {
        Compact(fromLevel: 0);
        LevelsDone = Levels;
    }

    /// <summary>Keeps the route of least first cost alone.</summary>
    public void KeepLeast()
    {
        if (Count == 0)
            return;
        int best = BestIn(0);
        Count = 0;
        nodesUsed = 0;
        Move(best);
    }

    /// <summary>Goes back to the routes that there were before this level.</summary>
    public void DropLevel()
    {
        Levels--;
        Count = countBeforeLevel;
        foreach (ref Entry entry in entries.AsSpan(0, Count))
        {
            if (entry.BeatenBy >= Count)
                entry.BeatenBy = Unbeaten;
        }

        Compact(fromLevel: 0);
    }

    public CriteriaFront Refuse(PlanStatus status)
    {
        Status = status;
        ErrorBound = null;
        Count = 0;
        return this;
    }

    /// <param name="isComplete">Whether the search did all that it was asked to.</param>
    /// <param name="errorBound">Infinite for none.</param>
    public CriteriaFront Finish(bool isComplete, double errorBound)
    {
        if (Count == 0)
            return Refuse(isComplete ? PlanStatus.LimitTooLow : PlanStatus.TimedOut);
        Compact(fromLevel: 0);
        for (int index = 0; index < Count; index++)
        {
            ranks[index] = new Rank(CostsOfEntry(index)[1], CostsOfEntry(index)[0]);
            entryOfOption[index] = index;
        }

        ranks.AsSpan(0, Count).Sort(entryOfOption.AsSpan(0, Count));
        Status = isComplete ? PlanStatus.Complete : PlanStatus.Partial;
        ErrorBound = double.IsFinite(errorBound) ? errorBound : null;
        return this;
    }

    private Span<long> CostsOfEntry(int index) => costs.AsSpan(index * criteria, criteria);

    private int BestIn(int criterion)
    {
        // The last route is unbeaten, since a route that is beaten when it arrives is not taken.
        int best = Count - 1;
        for (int index = 0; index < Count; index++)
        {
            if (entries[index].BeatenBy == Unbeaten && CostsOfEntry(index)[criterion] < CostsOfEntry(best)[criterion])
                best = index;
        }

        return best;
    }

    private void Compact(int fromLevel)
    {
        int count = Count;
        Count = 0;
        nodesUsed = 0;
        for (int index = 0; index < count; index++)
        {
            if (entries[index].BeatenBy == Unbeaten && entries[index].NeededAtLevel >= fromLevel)
                Move(index);
        }
    }

    private void Move(int index)
    {
        Entry entry = entries[index];
        Append(CostsOfEntry(index), routeNodes.AsSpan(entry.First, entry.Length), entry.NeededAtLevel);
    }

    private void Append(ReadOnlySpan<long> routeCosts, ReadOnlySpan<int> nodes, int level)
    {
        routeCosts.CopyTo(CostsOfEntry(Count));
        nodes.CopyTo(routeNodes.AsSpan(nodesUsed));
        entries[Count] = new Entry(nodesUsed, nodes.Length, level, Unbeaten);
        nodesUsed += nodes.Length;
        Count++;
    }

    private record struct Entry(int First, int Length, int NeededAtLevel, int BeatenBy);
}
