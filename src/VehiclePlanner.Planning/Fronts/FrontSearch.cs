using System.Diagnostics.CodeAnalysis;

namespace VehiclePlanner.Planning;

/// <summary>
/// Finds Pareto fronts on one graph, whose costs may change between searches. All the memory of a sweep is taken here.
/// </summary>
internal sealed class FrontSearch
{
    private const int MinLabels = 1 << 18;
    private const int LabelsForExact = 1 << 25;
    private const int MaxRouteNodes = 1 << 26;

    // A guaranteed error needs some routes for each step of that size. None needs more than the exact front has.
    private const double RoutesTimesError = 40;
    private const int MinBoundedRoutes = 1 << 12;
    private const int MaxBoundedRoutes = 1 << 17;

    private readonly Query query;
    private readonly Detours detours;
    private readonly Sweep sweep;
    private readonly int maxLevels;
    private readonly int openCapacity;
    private BoundedSweep? bounded;
    private int boundedRoutes;

    /// <param name="graph">The graph.</param>
    /// <param name="maxLevels">The largest m that will be asked for.</param>
    /// <param name="labels">The size of the label pool, or null for one that ordinary roadmaps do not exhaust.</param>
    public FrontSearch(CostGraph graph, int maxLevels, int? labels = null)
    {
        int usual = UsualLabelCapacity(graph, maxLevels);
        int capacity = labels ?? usual;
        int allLevels = maxLevels + Sweep.LevelsBelowRange(maxLevels);

        // A route for each half of each level, and the two ends.
        int maxOptions = 2 * allLevels + 2;
        this.maxLevels = maxLevels;
        query = new Query(graph, capacity, maxOptions);
        openCapacity = Math.Min(capacity, usual);
        detours = new Detours(query);
        sweep = new Sweep(query, detours, openCapacity, allLevels);
        Front = new Front(maxOptions, RouteCapacity(graph.NodeCount, maxOptions));
    }

    public Front Front { get; }

    /// <summary>
    /// The size of the label pool that a method needs; null for the usual one. Memory that is never touched costs
    /// nothing.
    /// </summary>
    public static int? LabelsFor(Method method) => method == Method.Exact ? LabelsForExact : null;

    /// <summary>A small guaranteed error can need as many labels as the exact front.</summary>
    public static int? LabelsFor(SearchOptions options) =>
        options.MaxError is null ? LabelsFor(options.Method) : LabelsForExact;

    /// <summary>
    /// Takes the memory for searches with this guaranteed error, or a larger one. If this is not called, the first such
    /// search takes it.
    /// </summary>
    [MemberNotNull(nameof(bounded))]
    public void ReserveFor(double maxError)
    {
        int routes = (int)Math.Clamp(RoutesTimesError / maxError, MinBoundedRoutes, MaxBoundedRoutes);
        if (bounded is not null && routes <= boundedRoutes)
            return;
        boundedRoutes = routes;
        bounded = new BoundedSweep(query, detours, openCapacity, routes);
        int maxOptions = routes + Cover.SpareRoutes;
        query.Found.EnsureCapacity(maxOptions);
        Front.Reserve(maxOptions, RouteCapacity(query.Graph.NodeCount, maxOptions));
    }

    public Front Solve(int start, int goal, SearchOptions options, Deadline deadline)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(options.Levels, maxLevels);
        if (options.Order == CostOrder.Both)
            return SolveInBothOrders(start, goal, options, deadline);

        if (!query.FindEnds(start, goal, options.Limit, options.Order == CostOrder.Swapped, deadline))
            return Front.Refuse(PlanStatus.TimedOut);
        if (query.ShortestRoute.Primary == CostGraph.Infinite || query.SafestRoute.Secondary == CostGraph.Infinite)
            return Front.Refuse(PlanStatus.Unreachable);
        if (query.SafestRoute.Secondary > options.Limit)
            return Front.Refuse(PlanStatus.LimitTooLow, query.SafestRoute.Secondary);

        if (!query.GrowTrees(deadline))
            return TraceOnlyEnds(options, deadline);
        if (options is { Method: Method.Sweep, MaxError: { } maxError })
            return RunBounded(maxError, options, deadline);
        return RunMethod(goal, options, deadline);
    }

    private static int UsualLabelCapacity(CostGraph graph, int maxLevels)
    {
        long graphSize = (long)graph.NodeCount + graph.Head.Length / 16;
        return (int)Math.Clamp(graphSize * maxLevels / 6, MinLabels, PlannerLimits.Labels);
    }

    /// <summary>Room for the nodes of all the routes. The two ends of the front always fit.</summary>
    private static int RouteCapacity(long nodes, int maxOptions)
    {
        // A route across a planar graph has some multiple of √n nodes, and one through a maze far more.
        long nodesPerRoute = Math.Min(nodes, 12 * (long)Math.Sqrt(nodes) + 64);
        return (int)(4 * nodes + Math.Min(maxOptions * nodesPerRoute, MaxRouteNodes));
    }

    private Front SolveInBothOrders(int start, int goal, SearchOptions options, Deadline deadline)
    {
        var swappedOptions = new SearchOptions(
            options.Levels,
            Method: options.Method,
            Order: CostOrder.Swapped,
            MaxError: options.MaxError
        );
        Front.Saved swapped = Solve(start, goal, swappedOptions, deadline).Save();
        Front usual = Solve(start, goal, options with { Order = CostOrder.Usual }, deadline);
        return usual.Collate(swapped, options.From, options.Limit);
    }

    private Front TraceOnlyEnds(SearchOptions options, Deadline deadline)
    {
        query.Keep(query.SafestRoute);
        if (query.ShortestRoute.Secondary <= query.Ceiling)
            query.Keep(query.ShortestRoute);
        query.DropBelow(options.From);
        double errorBound = double.PositiveInfinity;
        if (options is { Method: Method.Sweep, MaxError: { } maxError })
            errorBound = BoundReached(query.SafestRoute.Secondary, options.From, maxError);
        return Front.Trace(query, complete: false, levelsDone: 0, null, mayGrow: false, deadline, errorBound);
    }

    /// <summary>No exact point that is still uncovered is shorter than the shortest route, or safer than given.</summary>
    private double BoundReached(long coveredBelow, long from, double maxError)
    {
        long leastSecondary = Math.Max(coveredBelow, from);
        return Math.Max(maxError, ErrorBounds.Between(query.Found, query.ShortestRoute.Primary, leastSecondary));
    }

    private Front RunBounded(double maxError, SearchOptions options, Deadline deadline)
    {
        ReserveFor(maxError);
        bool isComplete = bounded.Run(maxError, deadline);
        DropBelowRange(options.From, maxError);
        double errorBound = maxError;
        int levelsDone = options.Levels;
        if (!isComplete)
        {
            errorBound = BoundReached(bounded.CoveredBelow, options.From, maxError);
            levelsDone = Math.Min((int)(bounded.ShareDone * options.Levels), options.Levels - 1);
        }

        return Front.Trace(query, isComplete, levelsDone, levelWidth: null, mayGrow: false, deadline, errorBound);
    }

    /// <summary>The last route below the range stays, unless the first one in it covers the range's start.</summary>
    private void DropBelowRange(long from, double maxError)
    {
        List<Candidate> found = query.Found;
        int first = 0;
        while (first < found.Count - 1 && found[first].Secondary < from)
            first++;
        if (first > 0 && ErrorBounds.Between(found[first], found[first].Primary, from) > maxError)
            first--;
        found.RemoveRange(0, first);
    }

    private Front RunMethod(int goal, SearchOptions options, Deadline deadline)
    {
        int levelsDone;
        double? delta = null;
        switch (options.Method)
        {
            case Method.Sweep:
                levelsDone = sweep.Run(options.Levels, options.From, deadline);
                break;
            case Method.Basic:
                var basic = new BasicSweep(query, options.Levels, options.Delta);
                bool finished = basic.Run(goal, deadline);
                levelsDone = finished ? options.Levels : Math.Min(basic.LevelsDone, options.Levels - 1);
                delta = basic.Delta.Value;
                break;
            case Method.Scalarized:
                levelsDone = Scalarization.Run(query, goal, deadline) ? options.Levels : 0;
                break;
            default:
                levelsDone = ExactSearch.Run(query, deadline) ? options.Levels : 0;
                break;
        }

        query.DropBelow(options.From);
        bool complete = levelsDone == options.Levels;
        return Front.Trace(query, complete, levelsDone, delta, mayGrow: options.Method != Method.Sweep, deadline);
    }
}
