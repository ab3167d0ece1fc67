using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

internal enum Method
{
    Sweep,
    Exact,
}

/// <param name="Levels">The paper's m.</param>
/// <param name="Limit">The most secondary cost allowed.</param>
/// <param name="Method">How to search.</param>
internal readonly record struct SearchOptions(int Levels, long Limit = CostGraph.Infinite, Method Method = Method.Sweep);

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
        int usual = (int)Math.Clamp((nodes + graph.Head.Length / 16) * mostLevels / 6, 1 << 18, Limits.Labels), capacity = labels ?? usual;
        this.mostLevels = mostLevels;
        query = new(graph, capacity, mostLevels);
        sweep = new(query, Math.Min(capacity, usual), mostLevels);

        // A route across a planar graph has some multiple of √n nodes, and one through a maze far more.
        int mostOptions = 2 * mostLevels + 2;
        Front = new(mostOptions, (int)(4 * nodes + Math.Min(mostOptions * Math.Min(nodes, 16 * (long)Math.Sqrt(nodes) + 64), 1 << 26)));
    }

    public Front Front { get; }

    /// <summary>The size of the label pool that a method needs; null for the usual one. Memory that is never touched costs nothing.</summary>
    public static int? LabelsFor(Method method) => method == Method.Sweep ? null : 1 << 25;

    public Front Solve(int start, int goal, SearchOptions options, Deadline deadline)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(options.Levels, mostLevels);
        if (!query.Prepare(start, goal, options.Limit, deadline))
            return Front.Refuse(PlanStatus.TimedOut);
        if (query.ShortestRoute.Primary == CostGraph.Infinite || query.SafestRoute.Secondary == CostGraph.Infinite)
            return Front.Refuse(PlanStatus.Unreachable);
        if (query.SafestRoute.Secondary > options.Limit)
            return Front.Refuse(PlanStatus.LimitTooLow, query.SafestRoute.Secondary);

        int levelsDone = options.Method == Method.Sweep
            ? sweep.Run(options.Levels, deadline)
            : ExactSearch.Run(query, deadline) ? options.Levels : 0;
        return Front.Trace(query, levelsDone == options.Levels, levelsDone, mayGrow: options.Method != Method.Sweep, deadline);
    }
}
