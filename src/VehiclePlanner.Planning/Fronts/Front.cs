namespace VehiclePlanner.Planning;

internal enum PlanStatus
{
    Complete,
    Partial,
    StartBlocked,
    GoalBlocked,
    GoalUnknown,
    Unreachable,
    LimitTooLow,
    TimedOut,
}

/// <summary>A search's answer: routes by rising secondary cost. It is overwritten by the next search.</summary>
internal sealed class Front(int mostOptions, int routeCapacity)
{
    private Option[] options = new Option[mostOptions];
    private int[] routeNodes = GC.AllocateUninitializedArray<int>(routeCapacity);
    private int used;

    public PlanStatus Status { get; private set; }

    public int LevelsDone { get; private set; }

    public int Count { get; private set; }

    /// <summary>The secondary cost of the safest route, when the status is <see cref="PlanStatus.LimitTooLow"/>.</summary>
    public long LeastSecondary { get; private set; }

    public long Primary(int option) => options[option].Primary;

    public long Secondary(int option) => options[option].Secondary;

    public ReadOnlySpan<int> Route(int option) => routeNodes.AsSpan(options[option].First, options[option].Length);

    public Front Refuse(PlanStatus status, long leastSecondary = 0)
    {
        (Status, LeastSecondary, LevelsDone, Count) = (status, leastSecondary, 0, 0);
        return this;
    }

    /// <summary>
    /// Traces the routes that a search found: the two ends whatever the time, then ever finer steps between them, so that a
    /// front cut short here still spans its range.
    /// </summary>
    public Front Trace(Query query, bool complete, int levelsDone, bool mayGrow, Deadline deadline)
    {
        int found = query.Found.Count;
        if (found > options.Length)
            options = new Option[found];
        Array.Clear(options, 0, found);
        used = 0;
        bool going = TryTrace(query, 0, mayGrow) && (found == 1 || TryTrace(query, found - 1, mayGrow));
        for (int stride = 1 << int.Log2(found); going && stride > 0; stride /= 2)
        {
            for (int option = stride; going && option < found - 1; option += 2 * stride)
                going = !deadline.IsTracingOverAfter(2 * options[0].Length) && TryTrace(query, option, mayGrow);
        }

        Count = 0;
        foreach (Option option in options.AsSpan(0, found))
        {
            if (option.Length > 0)
                options[Count++] = option;
        }

        (Status, LevelsDone) = (complete && going ? PlanStatus.Complete : PlanStatus.Partial, levelsDone);
        return this;
    }

    private bool TryTrace(Query query, int option, bool mayGrow)
    {
        if (routeNodes.Length - used < 2 * query.Graph.NodeCount)
        {
            if (!mayGrow || routeNodes.Length > Array.MaxLength / 2)
                return false;
            Array.Resize(ref routeNodes, 2 * routeNodes.Length);
        }

        Candidate route = query.Found[option];
        int first = used;
        for (int step = route.Step; step >= 0; step = query.Trail[step].Previous)
            routeNodes[used++] = query.Trail[step].Node;
        routeNodes.AsSpan(first..used).Reverse();
        int[] next = route.AlongSafest ? query.Safest.Next : query.Shortest.Next;
        for (int node = next[routeNodes[used - 1]]; node >= 0; node = next[node])
            routeNodes[used++] = node;
        options[option] = new(route.Primary, route.Secondary, first, used - first);
        return true;
    }

    private readonly record struct Option(long Primary, long Secondary, int First, int Length);
}
