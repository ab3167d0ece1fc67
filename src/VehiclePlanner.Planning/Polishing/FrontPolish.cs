namespace VehiclePlanner.Planning;

/// <summary>Which of a front's routes a query wants polished.</summary>
internal enum PolishScope
{
    /// <summary>
    /// The whole front. With a limit that takes a second search, and then admits every route that is offered without.
    /// </summary>
    WholeFront,

    /// <summary>The routes of the range that was searched.</summary>
    Range,

    /// <summary>Only what may be the shortest route within the limit.</summary>
    Shortest,

    None,
}

/// <summary>
/// The step after a sweep on a roadmap: polishes its front, and keeps to the query's limit. All the memory is taken
/// here, and a query allocates nothing.
/// </summary>
internal sealed class FrontPolish
{
    private readonly RoutePlanner planner;
    private readonly PolishedRoutes polished = new();
    private readonly Effort effort = new();
    private readonly RoughFront rough;
    private readonly Polisher polisher;
    private readonly GroundFront result;

    public FrontPolish(RoutePlanner planner)
    {
        this.planner = planner;
        rough = new RoughFront(planner);
        polisher = new Polisher(rough, polished);
        result = new GroundFront(planner, polished);
    }

    /// <param name="request">What was asked.</param>
    /// <param name="front">The planner's last answer. Another search may overwrite it.</param>
    /// <param name="deadline">Its searching phase is used.</param>
    /// <returns>Null if the front is to stay as it is, and has not been overwritten.</returns>
    public GroundFront? Run(in PlanRequest request, Front front, Deadline deadline)
    {
        SearchOptions search = request.Search;
        bool isWanted = search.Method == Method.Sweep && request.PolishScope != PolishScope.None;
        if (
            !isWanted
            || (front.Count == 0 && front.Status != PlanStatus.LimitTooLow)
            || !result.TryBegin(front, request)
        )
            return null;

        // Polishing may bring a way within the limit that is beyond it on the roadmap.
        PolishScope scope = ScopeFor(request, front);
        if (scope == PolishScope.WholeFront && (search.Limit < CostGraph.Infinite || search.From > 0))
            front = planner.SearchAgain(search with { Limit = CostGraph.Infinite, From = 0 }, deadline);

        polished.Clear();
        effort.Begin(deadline);
        rough.Begin(front, request);
        if (front.Count > 0)
            Polish(request, scope);
        Choose(search);
        result.IsCutShort = effort.IsOutOfTime || front.Count == 0 || (effort.HasRunOutOfWork && result.HasRoughRoutes);
        return result;
    }

    private static PolishScope ScopeFor(in PlanRequest request, Front front)
    {
        if (front.Count == 0)
            return PolishScope.WholeFront;
        bool isRefined = request.Search.From > 0 && request.Search.Order != CostOrder.Swapped;
        return isRefined ? PolishScope.Range : request.PolishScope;
    }

    private void Polish(in PlanRequest request, PolishScope scope)
    {
        SearchOptions search = request.Search;
        var around = new Surroundings(planner.Clearance, request.Obstacles);
        var berth = Berth.For(planner.Settings);
        polisher.Begin(new Ground(around, request.Exposure, berth.Least, effort) { Berth = berth });
        bool limitsExposure = search.Order != CostOrder.Swapped && search.Limit < CostGraph.Infinite;
        double limit = limitsExposure ? Units.ToExposure(search.Limit) : double.PositiveInfinity;
        if (scope == PolishScope.Shortest)
            polisher.PolishShortest(limit);
        else if (scope == PolishScope.Range)
            polisher.PolishRange(Units.ToExposure(search.From), limit);
        else
            polisher.PolishAll();
        if (limitsExposure)
            polisher.Approach(limit);
    }

    /// <summary>The routes within the query's range lie together, whichever cost that range is of.</summary>
    private void Choose(SearchOptions search)
    {
        bool isSwapped = search.Order == CostOrder.Swapped;
        double from = search.From / Units.OfLevels(search.Order);
        double limit = search.Limit / Units.OfLevels(search.Order);
        int below = 0;
        int above = 0;
        foreach (PolishedRoute route in polished.Front)
        {
            double cost = isSwapped ? route.Costs.Distance : route.Costs.Exposure;
            below += cost < from ? 1 : 0;
            above += cost > limit ? 1 : 0;
        }

        int first = isSwapped ? above : below;
        int end = polished.Front.Length - (isSwapped ? below : above);
        if (below == 0)
        {
            result.Choose(first, end, outside: null);
            return;
        }

        // The route just below a range may beat rough ones within it. It is offered only if nothing else can be, or a
        // guarantee rests on it.
        int justBelow = isSwapped ? end : first - 1;
        if (first == end || search.MaxError is not null)
            result.Choose(Math.Min(first, justBelow), Math.Max(end, justBelow + 1), outside: null);
        else
            result.Choose(first, end, polished.Front[justBelow].Costs);
    }
}
