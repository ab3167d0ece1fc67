namespace VehiclePlanner.Planning;

/// <summary>Runs a query to its end, and copies the answer into a <see cref="Plan"/>.</summary>
internal static class PlanMaker
{
    public static Plan Solve(RoutePlanner planner, in PlanRequest request, Deadline deadline)
    {
        if (planner.WithCriteria is { } withCriteria)
            return withCriteria.Solve(request, deadline);
        Front front = planner.Solve(request, deadline);

        // Polishing may search again, which overwrites the front.
        Plan plan = Summarize(planner, request, front);
        long began = deadline.Now;
        GroundFront? polished = planner.Polish(request, front, deadline);
        double polishMs = deadline.MillisecondsSince(began);
        plan = polished is null
            ? WithRoutes(plan, planner, request, front)
            : WithRoutes(plan, planner, request, polished);
        if (request.Limits is { } limits)
            plan = LimitFailure.WithinDistance(plan, limits[Criterion.Distance]);
        double totalMs = deadline.MillisecondsSince(deadline.StartedAt);
        return plan with { Timings = plan.Timings with { PolishMs = polishMs, TotalMs = totalMs } };
    }

    private static Plan Summarize(RoutePlanner planner, in PlanRequest request, Front front)
    {
        var plan = new Plan(
            front.Status,
            request.Search.Method,
            request.Search.Levels,
            front.LevelsDone,
            Nodes: planner.Roadmap.Nodes.Length,
            Arcs: 2 * planner.Roadmap.Links.Length,
            new PlanTimings(planner.RoadmapMs, planner.CostsMs, planner.SolveMs, TotalMs: 0),
            Waypoints: [],
            Options: []
        )
        {
            Message = PlanFailure.Explain(planner, request, front),
            ErrorBound = front.ErrorBound,
        };
        return plan.WithLowestLimit(front, request.Search.Order, Units.OfLevels(request.Search.Order));
    }

    private static Plan WithRoutes(Plan plan, RoutePlanner planner, in PlanRequest request, Front front)
    {
        var copier = new RouteCopier(planner, request);
        var options = new RouteOption[front.Count];
        for (int option = 0; option < options.Length; option++)
        {
            options[option] = copier.Copy(Costs.Of(front, option), front.Route(option));
            if (front.Slackness(option) is { } slackness)
                options[option] = options[option] with { Slackness = slackness / Units.OfLevels(request.Search.Order) };
        }

        return plan with
        {
            Waypoints = copier.Waypoints,
            Options = options,
        };
    }

    private static Plan WithRoutes(Plan plan, RoutePlanner planner, in PlanRequest request, GroundFront front)
    {
        if (front.Count == 0)
            return front.Least is { } least ? WithLowerLimit(plan, request.Search, least) : plan;

        var copier = new RouteCopier(planner, request);
        var options = new RouteOption[front.Count];
        for (int option = 0; option < options.Length; option++)
        {
            options[option] = front.PolishedAt(option) is { } route
                ? copier.Copy(route, front.Polished)
                : copier.Copy(front.CostsOf(option), front.NodesOf(option));
        }

        // Only polishing has brought any route within the limit.
        if (plan.Status == PlanStatus.LimitTooLow)
        {
            plan = plan with
            {
                Status = front.IsCutShort ? PlanStatus.Partial : PlanStatus.Complete,
                LevelsDone = plan.Levels,
                Message = null,
                LeastExposure = null,
                LeastDistance = null,
            };
        }

        return plan with
        {
            Waypoints = copier.Waypoints,
            Options = options,
            Polish = front.IsCutShort ? PolishStatus.Partial : PolishStatus.Complete,
        };
    }

    /// <summary>The least limit that would do is that of the polished routes.</summary>
    private static Plan WithLowerLimit(Plan plan, SearchOptions search, Costs least)
    {
        bool isOfDistance = search.Order == CostOrder.Swapped;
        double polished = isOfDistance ? least.Distance : least.Exposure;
        if (polished >= (plan.LeastDistance ?? plan.LeastExposure))
            return plan;
        plan = plan with { Message = PlanFailure.LimitTooLow(search, Units.OfLimit(polished, search.Order)) };
        return isOfDistance ? plan with { LeastDistance = polished } : plan with { LeastExposure = polished };
    }
}
