using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>Runs a query on a map with further criteria to its end, and copies the answer into a plan.</summary>
internal sealed class CriteriaPlanMaker
{
    /// <summary>The share of the budget that the search plans to take, if polishing is to follow.</summary>
    private const double SearchShare = 0.6;

    /// <summary>Comparing more routes with each other after polishing would not fit in the end of a budget.</summary>
    private const int MaxPolishedRoutes = 1000;

    /// <summary>Polishing seldom takes more than this share off any cost.</summary>
    private const double MostPolishGain = 0.25;

    /// <summary>While a vehicle waits, only so many of the routes nearest to the limits are polished.</summary>
    private const int MaxUrgentMisses = 24;

    private const int WorkPerPoint = 16;

    private readonly RoutePlanner planner;
    private readonly FurtherCosts costs;
    private readonly CriteriaSearch search;
    private readonly CriteriaPolish? polish;
    private readonly string[] names;

    // Of the present query.
    private double solveMs;
    private double polishMs;

    public CriteriaPlanMaker(RoutePlanner planner)
    {
        this.planner = planner;
        PlannerSettings settings = planner.Settings;
        costs = new FurtherCosts(planner);
        bool needsManyLabels = double.IsInfinity(settings.BudgetMs);
        search = new CriteriaSearch(
            costs.Graph,
            needsManyLabels ? CriteriaSearch.ManyLabels : CriteriaSearch.UsualLabels
        );
        polish = settings.Polish ? new CriteriaPolish(planner) : null;
        names = Criterion.NamesWith(settings.Criteria);
    }

    public Plan Solve(in PlanRequest request, Deadline deadline)
    {
        long began = deadline.Now;
        solveMs = 0;
        polishMs = 0;
        PlanStatus? refusal = planner.Connect(request, deadline);
        if (refusal is null && !costs.TryPriceQuery(request, deadline))
            refusal = PlanStatus.TimedOut;
        double costsMs = deadline.MillisecondsSince(began);

        Plan plan = refusal is { } status ? Empty(status, request) : SearchAndPolish(request, deadline);
        double totalMs = deadline.MillisecondsSince(deadline.StartedAt);
        return plan with
        {
            Timings = new PlanTimings(planner.RoadmapMs, costsMs, solveMs, totalMs) { PolishMs = polishMs },
        };
    }

    /// <summary>By rising exposure, without those that another is as good as.</summary>
    private static List<DraftRoute> Undominated(List<DraftRoute> routes)
    {
        List<DraftRoute> kept = [];
        foreach (
            DraftRoute route in routes.OrderBy(each => each.Costs[Criterion.Exposure]).ThenBy(each => each.Costs.Sum())
        )
        {
            if (!kept.Exists(other => other.IsWithin(route.Costs)))
                kept.Add(route);
        }

        return kept;
    }

    private static Plan WithRoutes(Plan plan, List<DraftRoute> routes)
    {
        OrderedDictionary<Point2, int> waypoints = [];
        int IndexOf(Point2 point) => waypoints.TryAdd(point, waypoints.Count) ? waypoints.Count - 1 : waypoints[point];

        RouteOption OptionOf(DraftRoute route) =>
            new(route.Costs[Criterion.Distance], route.Costs[Criterion.Exposure], [.. route.Points.Select(IndexOf)])
            {
                Costs = route.Costs,
                Departure = route.Departure,
            };

        RouteOption[] options = [.. routes.Select(OptionOf)];
        return plan with { Options = options, Waypoints = [.. waypoints.Keys] };
    }

    /// <summary>Leaves out the routes below a range of exposure, unless there are no others.</summary>
    private static Plan WithRange(Plan plan, List<DraftRoute> routes, SearchOptions search)
    {
        int below = routes.Count(route => route.Costs[Criterion.Exposure] < Units.ToExposure(search.From));
        if (below == 0)
            return WithRoutes(plan, routes);
        return WithRoutes(plan with { ErrorBound = null }, routes[Math.Min(below, routes.Count - 1)..]);
    }

    private Plan SearchAndPolish(in PlanRequest request, Deadline deadline)
    {
        double[] limits = LimitsOf(request);
        CriteriaOptions options = OptionsFor(request, limits);
        List<DraftRoute> routes = Search(request, options, deadline);
        CriteriaFront front = search.Front;
        bool isExact = options.IsLeastOnly ? !options.IsRough : options.MaxError == 0;
        bool isWhole = routes.Count == front.Count;
        Plan plan = Empty(isWhole ? front.Status : PlanStatus.Partial, request) with
        {
            Method = isExact ? Method.Exact : Method.Sweep,
            Levels = front.Levels,
            LevelsDone = front.LevelsDone,
            ErrorBound = isWhole ? front.ErrorBound : null,
        };
        if (plan.Status is PlanStatus.Unreachable or PlanStatus.TimedOut)
            return plan;

        double[] least = [.. names.Select((_, criterion) => Units.ToCost(front.Least[criterion], criterion))];
        bool isPolished = request.Search.Method == Method.Sweep && request.PolishScope != PolishScope.None;
        if (polish is not null && isPolished)
        {
            bool isComplete =
                TryPolish(routes, request, deadline) && TryAddNearMisses(routes, request, least, deadline);
            routes = routes.Count <= MaxPolishedRoutes ? Undominated(routes) : routes;
            if (routes.Count > 0)
                plan = plan with { Polish = isComplete ? PolishStatus.Complete : PolishStatus.Partial };
        }

        if (routes.Count == 0)
            return LimitFailure.Explain(plan, names, least, limits);
        if (options.IsLeastOnly)
            routes = [routes.MinBy(route => route.Costs[Criterion.Distance])!];

        // Only polishing has brought any route within the limits.
        if (plan.Status == PlanStatus.LimitTooLow)
            plan = plan with
            {
                Status = plan.Polish == PolishStatus.Complete ? PlanStatus.Complete : PlanStatus.Partial,
            };
        return WithRange(plan, routes, request.Search);
    }

    /// <returns>False if time ran out, or they are too many.</returns>
    private bool TryPolish(List<DraftRoute> routes, in PlanRequest request, Deadline deadline)
    {
        if (routes.Count > MaxPolishedRoutes)
            return false;
        long began = deadline.Now;
        bool isComplete = polish!.TryRun(routes, request, deadline);
        polishMs += deadline.MillisecondsSince(began);
        return isComplete;
    }

    /// <summary>
    /// Adds the routes that keep the limits only once they are polished. They come from the front with no limits, so a
    /// limit admits a route that was offered without it. The shortest route alone is sought nearer the limits, and only
    /// if the roadmap has none.
    /// </summary>
    /// <param name="routes">Those within the limits.</param>
    /// <param name="request">What was asked.</param>
    /// <param name="least">The least of each cost so far. It is lowered to that of any route polished here.</param>
    /// <param name="deadline">Its searching phase is used.</param>
    /// <returns>False if time ran out.</returns>
    private bool TryAddNearMisses(List<DraftRoute> routes, in PlanRequest request, double[] least, Deadline deadline)
    {
        double[] limits = LimitsOf(request);
        bool isShortestOnly = request.PolishScope == PolishScope.Shortest;
        if (limits.All(double.IsInfinity) || (routes.Count > 0 && request.PolishScope != PolishScope.WholeFront))
            return true;

        double[] wider = Array.ConvertAll(limits, limit =>
            isShortestOnly ? limit / (1 - MostPolishGain) : double.PositiveInfinity
        );
        CriteriaOptions options = OptionsFor(request, wider) with { MaxError = null, IsLeastOnly = false };
        List<DraftRoute> misses = Search(request, options, deadline);
        bool isSearched = search.Front.Status is PlanStatus.Complete or PlanStatus.LimitTooLow;

        // With no route yet all are polished, which shows what the least limits are.
        if (routes.Count > 0)
            misses.RemoveAll(route => route.ShareOver(limits) is 0 or > MostPolishGain);
        int most = request.IsUrgent ? MaxUrgentMisses : CriteriaSearch.MaxChosenOptions;
        misses = [.. misses.OrderBy(route => route.ShareOver(limits)).Take(most)];
        bool isPolished = TryPolish(misses, request, deadline);
        foreach (DraftRoute route in misses)
        {
            for (int criterion = 0; criterion < least.Length; criterion++)
                least[criterion] = Math.Min(least[criterion], route.Costs[criterion]);
            if (route.IsWithin(limits) && routes.Count < MaxPolishedRoutes)
                routes.Add(route);
        }

        return isSearched && isPolished;
    }

    private double[] LimitsOf(in PlanRequest request)
    {
        double[] limits = request.Limits is { } given ? [.. given] : CostLimits.None(names.Length);
        if (request.Search.Limit < CostGraph.Infinite)
            limits[Criterion.Exposure] = Math.Min(limits[Criterion.Exposure], Units.ToExposure(request.Search.Limit));
        return limits;
    }

    private CriteriaOptions OptionsFor(in PlanRequest request, double[] limits)
    {
        double? budgetMs = request.BudgetMs < double.PositiveInfinity ? request.BudgetMs : null;
        return new CriteriaOptions(
            MaxError: request.Search.Method == Method.Exact ? 0 : request.Search.MaxError,
            Limits: [.. limits.Select((limit, criterion) => Units.OfLimitOn(criterion, limit))],
            IsLeastOnly: request.PolishScope == PolishScope.Shortest,
            BudgetMs: polish is null ? budgetMs : SearchShare * budgetMs
        )
        {
            // What a rough sweep misses near the limits is found among the near misses.
            IsRough = request.IsUrgent && polish is not null,
        };
    }

    /// <summary>If time runs out, only the first routes of a huge front are copied.</summary>
    private List<DraftRoute> Search(in PlanRequest request, CriteriaOptions options, Deadline deadline)
    {
        long began = deadline.Now;
        CriteriaFront front = search.Solve(planner.StartNode, planner.GoalNode, options, deadline);
        solveMs += deadline.MillisecondsSince(began);
        List<DraftRoute> routes = [];
        for (int option = 0; option < front.Count; option++)
        {
            bool mayStop = option >= CriteriaSearch.MaxChosenOptions;
            if (mayStop && deadline.IsTracingOverAfter(WorkPerPoint * front.Route(option).Length))
                break;
            routes.Add(new DraftRoute(planner, request, front.Route(option), front.Costs(option)));
        }

        return routes;
    }

    private Plan Empty(PlanStatus status, in PlanRequest request) =>
        new(
            status,
            request.Search.Method,
            Levels: 0,
            LevelsDone: 0,
            Nodes: planner.Roadmap.Nodes.Length,
            Arcs: 2 * planner.Roadmap.Links.Length,
            new PlanTimings(planner.RoadmapMs, CostsMs: 0, SolveMs: 0, TotalMs: 0),
            Waypoints: [],
            Options: []
        )
        {
            Criteria = names,
            Message = PlanFailure.Explain(planner, request, status),
        };
}
