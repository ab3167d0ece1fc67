namespace VehiclePlanner.Planning;

/// <summary>A way to find a Pareto front.</summary>
public enum Method
{
    /// <summary>The fixed-m sweep: fast, within a fraction of a per cent, and with bounded work.</summary>
    Sweep,

    /// <summary>Algorithm 1 of Clawson et al. as published.</summary>
    Basic,

    /// <summary>Weighted sums, which find only the corners of the front's convex hull.</summary>
    Scalarized,

    /// <summary>Every point of the front, however long that takes.</summary>
    Exact,
}

/// <summary>Which cost the levels and the limit are of.</summary>
internal enum CostOrder
{
    Usual,

    /// <summary>Of the primary cost: least exposure within a distance budget.</summary>
    Swapped,

    /// <summary>Both searches, collated into one front. The limit is of the secondary cost.</summary>
    Both,
}

/// <param name="Levels">The paper's m.</param>
/// <param name="Limit">The most secondary cost allowed.</param>
/// <param name="Method">How to search.</param>
/// <param name="Order">Which cost counts as the secondary one.</param>
/// <param name="From">The least secondary cost that is of interest. The sweep spends its levels between this and the limit.</param>
/// <param name="Delta">For <see cref="Method.Basic"/>, a level's width in place of Ṽ / m.</param>
internal readonly record struct SearchOptions(
    int Levels,
    long Limit = CostGraph.Infinite,
    Method Method = Method.Sweep,
    CostOrder Order = CostOrder.Usual,
    long From = 0,
    double? Delta = null
);

/// <summary>Finds Pareto fronts on one graph, whose costs may change between searches. All the memory of a sweep is taken here.</summary>
internal sealed class FrontSearch
{
    private readonly Query query;
    private readonly Sweep sweep;
    private readonly int mostLevels;

    /// <param name="graph">The graph.</param>
    /// <param name="mostLevels">The largest m that will be asked for.</param>
    /// <param name="labels">The size of the label pool, or null for one that ordinary roadmaps do not exhaust.</param>
    public FrontSearch(CostGraph graph, int mostLevels, int? labels = null)
    {
        long nodes = graph.NodeCount;
        int usual = (int)Math.Clamp((nodes + graph.Head.Length / 16) * mostLevels / 6, 1 << 18, PlannerLimits.Labels);
        int capacity = labels ?? usual;
        int allLevels = mostLevels + Sweep.LevelsBelowRange(mostLevels);
        int mostOptions = 2 * allLevels + 2;
        this.mostLevels = mostLevels;
        query = new(graph, capacity, mostOptions);
        sweep = new(query, Math.Min(capacity, usual), allLevels);

        // A route across a planar graph has some multiple of √n nodes, and one through a maze far more.
        Front = new(
            mostOptions,
            (int)(4 * nodes + Math.Min(mostOptions * Math.Min(nodes, 12 * (long)Math.Sqrt(nodes) + 64), 1 << 26))
        );
    }

    public Front Front { get; }

    /// <summary>The size of the label pool that a method needs; null for the usual one. Memory that is never touched costs nothing.</summary>
    public static int? LabelsFor(Method method) => method == Method.Exact ? 1 << 25 : null;

    public Front Solve(int start, int goal, SearchOptions options, Deadline deadline)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(options.Levels, mostLevels);
        if (options.Order == CostOrder.Both)
        {
            Front.Saved swapped = Solve(
                    start,
                    goal,
                    new(options.Levels, Method: options.Method, Order: CostOrder.Swapped),
                    deadline
                )
                .Save();
            return Solve(start, goal, options with { Order = CostOrder.Usual }, deadline)
                .Collate(swapped, options.From, options.Limit);
        }

        if (!query.Prepare(start, goal, options.Limit, options.Order == CostOrder.Swapped, deadline))
            return Front.Refuse(PlanStatus.TimedOut);
        if (query.ShortestRoute.Primary == CostGraph.Infinite || query.SafestRoute.Secondary == CostGraph.Infinite)
            return Front.Refuse(PlanStatus.Unreachable);
        if (query.SafestRoute.Secondary > options.Limit)
            return Front.Refuse(PlanStatus.LimitTooLow, query.SafestRoute.Secondary);

        (int levelsDone, double? delta) = options.Method switch
        {
            Method.Sweep => (sweep.Run(options.Levels, options.From, deadline), null),
            Method.Basic => RunBasic(goal, options, deadline),
            Method.Scalarized => (Scalarization.Run(query, goal, deadline) ? options.Levels : 0, null),
            _ => (ExactSearch.Run(query, deadline) ? options.Levels : 0, null),
        };
        query.DropBelow(options.From);
        return Front.Trace(
            query,
            levelsDone == options.Levels,
            levelsDone,
            delta,
            mayGrow: options.Method != Method.Sweep,
            deadline
        );
    }

    private (int LevelsDone, double? Delta) RunBasic(int goal, SearchOptions options, Deadline deadline)
    {
        var basic = new BasicSweep(query, options.Levels, options.Delta);
        return (
            basic.Run(goal, deadline) ? options.Levels : Math.Min(basic.LevelsDone, options.Levels - 1),
            basic.Delta.Value
        );
    }
}
