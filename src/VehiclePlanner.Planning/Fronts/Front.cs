namespace VehiclePlanner.Planning;

/// <summary>How a search ended. Only the first two come with routes.</summary>
public enum PlanStatus
{
    /// <summary>The search finished.</summary>
    Complete,

    /// <summary>Time or memory ran out. The routes are valid, but better ones may exist.</summary>
    Partial,

    /// <summary>The robot does not fit where it starts.</summary>
    StartBlocked,

    /// <summary>The robot does not fit at the goal.</summary>
    GoalBlocked,

    /// <summary>The goal is off the map, or on unknown ground.</summary>
    GoalUnknown,

    /// <summary>No route leads to the goal.</summary>
    Unreachable,

    /// <summary>Every route passes the limit.</summary>
    LimitTooLow,

    /// <summary>Time ran out before any route was found.</summary>
    TimedOut,
}

/// <summary>A search's answer: routes by rising secondary cost. It is overwritten by the next search.</summary>
internal sealed class Front(int mostOptions, int routeCapacity)
{
    private Option[] options = new Option[mostOptions];
    private int[] routeNodes = GC.AllocateUninitializedArray<int>(routeCapacity);
    private int used;
    private double? delta;

    public PlanStatus Status { get; private set; }

    public int LevelsDone { get; private set; }

    public int Count { get; private set; }

    /// <summary>The secondary cost of the safest route, when the status is <see cref="PlanStatus.LimitTooLow"/>.</summary>
    public long LeastSecondary { get; private set; }

    public long Primary(int option) => options[option].Primary;

    public long Secondary(int option) => options[option].Secondary;

    /// <summary>From <see cref="Method.Basic"/> only: how much of the budget at which it found a route that route leaves unused.</summary>
    public double? Slackness(int option) => options[option].Slackness;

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
    public Front Trace(Query query, bool complete, int levelsDone, double? levelWidth, bool mayGrow, Deadline deadline)
    {
        delta = levelWidth;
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

        if (query.IsSwapped)
            options.AsSpan(0, Count).Reverse();
        (Status, LevelsDone) = (complete && going ? PlanStatus.Complete : PlanStatus.Partial, levelsDone);
        return this;
    }

    public Saved Save() =>
        new(
            Status,
            [
                .. Enumerable
                    .Range(0, Count)
                    .Select(option => (Primary(option), Secondary(option), Route(option).ToArray())),
            ]
        );

    /// <summary>Becomes the non-dominated routes of this front and another, within a range of secondary cost.</summary>
    public Front Collate(Saved other, long from, long limit)
    {
        (long Primary, long Secondary, int[] Route)[] all =
        [
            .. Save()
                .Options.Concat(other.Options.Where(option => option.Secondary >= from && option.Secondary <= limit))
                .OrderBy(option => (option.Secondary, option.Primary)),
        ];
        if (all.Length == 0)
            return this;
        Status =
            Status == PlanStatus.Complete && other.Status == PlanStatus.Complete
                ? PlanStatus.Complete
                : PlanStatus.Partial;
        Array.Resize(ref options, Math.Max(options.Length, all.Length));
        Array.Resize(ref routeNodes, Math.Max(routeNodes.Length, all.Sum(option => option.Route.Length)));
        (Count, used) = (0, 0);
        foreach ((long primary, long secondary, int[] route) in all)
        {
            if (Count > 0 && primary >= Primary(Count - 1))
                continue;
            route.CopyTo(routeNodes, used);
            (options[Count++], used) = (new(primary, secondary, used, route.Length), used + route.Length);
        }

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
        (long primary, long secondary) = query.IsSwapped
            ? (route.Secondary, route.Primary)
            : (route.Primary, route.Secondary);
        options[option] = new(
            primary,
            secondary,
            first,
            used - first,
            delta is { } width ? Math.Max(route.Level * width - route.Secondary, 0) : null
        );
        return true;
    }

    internal sealed record Saved(PlanStatus Status, (long Primary, long Secondary, int[] Route)[] Options);

    private readonly record struct Option(
        long Primary,
        long Secondary,
        int First,
        int Length,
        double? Slackness = null
    );
}
