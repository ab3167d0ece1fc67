namespace VehiclePlanner.Planning;

/// <summary>A search's answer: routes by rising secondary cost. It is overwritten by the next search.</summary>
internal sealed class Front(int maxOptions, int routeCapacity)
{
    private Option[] options = new Option[maxOptions];

    // The nodes of all the routes, end to end.
    private int[] routeNodes = GC.AllocateUninitializedArray<int>(routeCapacity);
    private int used;

    // A level's width, from the method basic only.
    private double? delta;

    public PlanStatus Status { get; private set; }

    public int LevelsDone { get; private set; }

    public int Count { get; private set; }

    /// <summary>
    /// The secondary cost of the safest route, when the status is <see cref="PlanStatus.LimitTooLow"/>.
    /// </summary>
    public long LeastSecondary { get; private set; }

    /// <summary>The front error is proved to be no more than this fraction. Null if nothing is proved.</summary>
    public double? ErrorBound { get; private set; }

    public long Primary(int option) => options[option].Primary;

    public long Secondary(int option) => options[option].Secondary;

    /// <summary>
    /// From <see cref="Method.Basic"/> only: how much of the budget at which it found a route that route leaves unused.
    /// </summary>
    public double? Slackness(int option) => options[option].Slackness;

    public ReadOnlySpan<int> Route(int option) => routeNodes.AsSpan(options[option].First, options[option].Length);

    public Front Refuse(PlanStatus status, long leastSecondary = 0)
    {
        Status = status;
        LeastSecondary = leastSecondary;
        LevelsDone = 0;
        ErrorBound = null;
        Count = 0;
        return this;
    }

    /// <summary>Makes room for larger answers. The present one is lost.</summary>
    public void Reserve(int optionCount, int nodeCount)
    {
        if (optionCount > options.Length)
            options = new Option[optionCount];
        if (nodeCount > routeNodes.Length)
            routeNodes = GC.AllocateUninitializedArray<int>(nodeCount);
        Count = 0;
    }

    /// <summary>Becomes the routes that a search found, or as many of them as time and room allow.</summary>
    public Front Trace(
        Query query,
        bool complete,
        int levelsDone,
        double? levelWidth,
        bool mayGrow,
        Deadline deadline,
        double errorBound = double.PositiveInfinity
    )
    {
        delta = levelWidth;
        int found = query.Found.Count;
        if (found > options.Length)
            options = new Option[found];
        Array.Clear(options, 0, found);
        used = 0;
        bool tracedAll = TryTraceAll(query, mayGrow, deadline);
        if (!tracedAll && double.IsFinite(errorBound))
            errorBound = ErrorBounds.Compound(errorBound, ErrorOfUntraced(query.Found));
        ErrorBound = double.IsFinite(errorBound) ? errorBound : null;

        // Close the gaps that untraced routes left.
        Count = 0;
        foreach (Option option in options.AsSpan(0, found))
        {
            if (option.Length > 0)
                Append(option);
        }

        if (query.IsSwapped)
            options.AsSpan(0, Count).Reverse();
        Status = complete && tracedAll ? PlanStatus.Complete : PlanStatus.Partial;
        LevelsDone = levelsDone;
        return this;
    }

    /// <summary>A copy that outlives the next search.</summary>
    public Saved Save()
    {
        var routes = new SavedRoute[Count];
        for (int option = 0; option < Count; option++)
            routes[option] = new SavedRoute(Primary(option), Secondary(option), Route(option).ToArray());
        return new Saved(Status, routes);
    }

    /// <summary>Becomes the non-dominated routes of this front and another, within a range of secondary cost.</summary>
    public Front Collate(Saved other, long from, long limit)
    {
        IEnumerable<SavedRoute> inRange = other.Routes.Where(route =>
            route.Secondary >= from && route.Secondary <= limit
        );
        SavedRoute[] all = [.. Save().Routes.Concat(inRange).OrderBy(route => (route.Secondary, route.Primary))];
        if (all.Length == 0)
            return this;

        bool bothComplete = Status == PlanStatus.Complete && other.Status == PlanStatus.Complete;
        Status = bothComplete ? PlanStatus.Complete : PlanStatus.Partial;
        Array.Resize(ref options, Math.Max(options.Length, all.Length));
        Array.Resize(ref routeNodes, Math.Max(routeNodes.Length, all.Sum(route => route.Nodes.Length)));
        Count = 0;
        used = 0;
        foreach (SavedRoute route in all)
        {
            bool isDominated = Count > 0 && route.Primary >= Primary(Count - 1);
            if (isDominated)
                continue;
            route.Nodes.CopyTo(routeNodes, used);
            Append(new Option(route.Primary, route.Secondary, used, route.Nodes.Length));
            used += route.Nodes.Length;
        }

        return this;
    }

    private void Append(Option option)
    {
        options[Count] = option;
        Count++;
    }

    /// <summary>
    /// Traces the two ends whatever the time, then ever finer steps between them, so that a front cut short here still
    /// spans its range.
    /// </summary>
    private bool TryTraceAll(Query query, bool mayGrow, Deadline deadline)
    {
        int found = query.Found.Count;
        if (!TryTrace(query, 0, mayGrow))
            return false;
        if (found > 1 && !TryTrace(query, found - 1, mayGrow))
            return false;

        int workPerRoute = 2 * options[0].Length;
        for (int stride = 1 << int.Log2(found); stride > 0; stride /= 2)
        {
            for (int option = stride; option < found - 1; option += 2 * stride)
            {
                if (deadline.IsTracingOverAfter(workPerRoute) || !TryTrace(query, option, mayGrow))
                    return false;
            }
        }

        return true;
    }

    /// <summary>How far the traced routes are from those that were not. The two ends are always traced.</summary>
    private double ErrorOfUntraced(List<Candidate> found)
    {
        double worst = 0;
        int before = 0;
        for (int after = 1; after < found.Count; after++)
        {
            if (options[after].Length == 0)
                continue;
            for (int lost = before + 1; lost < after; lost++)
            {
                Candidate route = found[lost];
                double bySafer = ErrorBounds.Between(found[before], route.Primary, route.Secondary);
                double byShorter = ErrorBounds.Between(found[after], route.Primary, route.Secondary);
                worst = Math.Max(worst, Math.Min(bySafer, byShorter));
            }

            before = after;
        }

        return worst;
    }

    /// <returns>False if room ran out.</returns>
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
        AppendNodes(query, route);
        long primary = query.IsSwapped ? route.Secondary : route.Primary;
        long secondary = query.IsSwapped ? route.Primary : route.Secondary;
        double? slackness = delta is { } width ? Math.Max(route.Level * width - route.Secondary, 0) : null;
        options[option] = new Option(primary, secondary, first, used - first, slackness);
        return true;
    }

    /// <summary>
    /// Follows the trail back to the start and turns that part round, then follows a tree to the goal.
    /// </summary>
    private void AppendNodes(Query query, in Candidate route)
    {
        int first = used;
        for (int step = route.Step; step >= 0; step = query.Trail[step].Previous)
        {
            routeNodes[used] = query.Trail[step].Node;
            used++;
        }

        routeNodes.AsSpan(first..used).Reverse();
        int[] next = route.AlongSafest ? query.Safest.Next : query.Shortest.Next;
        for (int node = next[routeNodes[used - 1]]; node >= 0; node = next[node])
        {
            routeNodes[used] = node;
            used++;
        }
    }

    internal sealed record Saved(PlanStatus Status, SavedRoute[] Routes);

    internal sealed record SavedRoute(long Primary, long Secondary, int[] Nodes);

    private readonly record struct Option(
        long Primary,
        long Secondary,
        int First,
        int Length,
        double? Slackness = null
    );
}
