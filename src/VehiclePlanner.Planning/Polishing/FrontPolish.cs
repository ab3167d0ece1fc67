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
        bool isLimitTooLow = front.Status == PlanStatus.LimitTooLow;
        bool isWanted = search.Method == Method.Sweep && request.PolishScope != PolishScope.None;
        if (!isWanted || (front.Count == 0 && !isLimitTooLow) || !result.TryBegin(front, request))
            return null;

        // Polishing may bring a way within the limit that is beyond it on the roadmap.
        PolishScope scope = isLimitTooLow ? PolishScope.WholeFront : request.PolishScope;
        if (scope == PolishScope.WholeFront && (search.Limit < CostGraph.Infinite || search.From > 0))
            front = planner.SearchAgain(search with { Limit = CostGraph.Infinite, From = 0 }, deadline);

        polished.Clear();
        effort.Begin(deadline);
        rough.Begin(front, request);
        if (front.Count > 0)
            Polish(request, scope);
        Choose(search);
        result.IsCutShort = effort.IsOutOfTime || front.Count == 0;
        return result;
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
        double from = search.From / Units.OfLevels(search.Order);
        double limit = search.Limit / Units.OfLevels(search.Order);
        int first = 0;
        int end = 0;
        for (int place = 0; place < polished.Front.Length; place++)
        {
            Costs costs = polished.Front[place].Costs;
            double cost = search.Order == CostOrder.Swapped ? costs.Distance : costs.Exposure;
            if (cost < from || cost > limit)
                continue;
            if (end == 0)
                first = place;
            end = place + 1;
        }

        result.Choose(first, end);
    }
}
