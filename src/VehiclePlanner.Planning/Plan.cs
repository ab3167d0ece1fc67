using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <param name="Distance">In metres.</param>
/// <param name="Exposure">The integral of the threat level along the route.</param>
/// <param name="Route">Indexes into the plan's waypoints, from start to goal.</param>
/// <param name="Slackness">From the method basic only, in the unit of the cost that it split into levels.</param>
internal sealed record RouteOption(double Distance, double Exposure, int[] Route, double? Slackness = null)
{
    /// <summary>The manoeuvre that the first points of the route belong to, if any.</summary>
    public Departure? Departure { get; init; }

    /// <summary>What a mission by this route may spend by default. Only a vehicle knows it.</summary>
    public double? Allowance { get; init; }
}

internal sealed record PlanTimings(double RoadmapMs, double CostsMs, double SolveMs, double TotalMs);

/// <summary>A copy of a planner's answer, in metres, that outlives the next query.</summary>
internal sealed record Plan(
    PlanStatus Status,
    Method Method,
    int Levels,
    int LevelsDone,
    int Nodes,
    int Arcs,
    PlanTimings Timings,
    Point2[] Waypoints,
    RouteOption[] Options
)
{
    /// <summary>Why there is no route.</summary>
    public string? Message { get; init; }

    /// <summary>With no route, the nearest point to the goal that can be reached.</summary>
    public Point2? NearestGoal { get; init; }

    /// <summary>Where the routes end, if that is only within the goal's tolerance.</summary>
    public Point2? MovedGoal { get; init; }

    /// <summary>The front is proved to be within this fraction of the graph's exact one.</summary>
    public double? ErrorBound { get; init; }

    public double? LeastExposure { get; init; }

    /// <summary>In place of <see cref="LeastExposure"/>, when the limit was of distance.</summary>
    public double? LeastDistance { get; init; }

    public static Plan Of(RoutePlanner planner, in PlanRequest request, Front front, Deadline deadline)
    {
        double unitsPerCost = Units.OfLevels(request.Search.Order);
        List<Point2> waypoints = [];
        int[][] routes = CopyRoutes(planner, request, front, waypoints);
        var options = new RouteOption[front.Count];
        for (int option = 0; option < options.Length; option++)
        {
            options[option] = new RouteOption(
                Units.ToMetres(front.Primary(option)),
                Units.ToExposure(front.Secondary(option)),
                routes[option],
                front.Slackness(option) is { } slackness ? slackness / unitsPerCost : null
            )
            {
                Departure = planner.DepartureOf(front.Route(option), request),
            };
        }

        double totalMs = deadline.MillisecondsSince(deadline.StartedAt);
        var plan = new Plan(
            front.Status,
            request.Search.Method,
            request.Search.Levels,
            front.LevelsDone,
            Nodes: planner.Roadmap.Nodes.Length,
            Arcs: 2 * planner.Roadmap.Links.Length,
            new PlanTimings(planner.RoadmapMs, planner.CostsMs, planner.SolveMs, totalMs),
            [.. waypoints],
            options
        )
        {
            Message = PlanFailure.Explain(planner, request, front),
            ErrorBound = front.ErrorBound,
        };
        return plan.WithLowestLimit(front, request.Search.Order, unitsPerCost);
    }

    /// <summary>Says what the least limit is, if the one given was too low.</summary>
    public Plan WithLowestLimit(Front front, CostOrder order, double unitsPerCost)
    {
        if (front.Status != PlanStatus.LimitTooLow)
            return this;
        double least = front.LeastSecondary / unitsPerCost;
        return order == CostOrder.Swapped ? this with { LeastDistance = least } : this with { LeastExposure = least };
    }

    public Point2[] PointsOf(int option) => Array.ConvertAll(Options[option].Route, waypoint => Waypoints[waypoint]);

    /// <summary>
    /// The routes as indexes into <paramref name="waypoints"/>, which gains each node that they use, once.
    /// </summary>
    private static int[][] CopyRoutes(RoutePlanner planner, in PlanRequest request, Front front, List<Point2> waypoints)
    {
        // Each entry is a waypoint's index plus one, so that zero means none yet.
        int[] waypointOfNode = new int[planner.Graph.NodeCount];
        Dictionary<Departure, int[]> waypointsOfDeparture = [];
        int[][] routes = new int[front.Count][];
        for (int option = 0; option < routes.Length; option++)
        {
            ReadOnlySpan<int> nodes = front.Route(option);
            int[] route = new int[nodes.Length];
            for (int step = 0; step < nodes.Length; step++)
            {
                int node = nodes[step];
                if (waypointOfNode[node] == 0)
                {
                    waypoints.Add(planner.PositionOf(node, request));
                    waypointOfNode[node] = waypoints.Count;
                }

                route[step] = waypointOfNode[node] - 1;
            }

            routes[option] = route;
            if (planner.DepartureOf(nodes, request) is not { } departure)
                continue;
            if (!waypointsOfDeparture.TryGetValue(departure, out int[]? manoeuvre))
            {
                manoeuvre = [.. Enumerable.Range(waypoints.Count, departure.Waypoints.Length - 1)];
                waypoints.AddRange(departure.Waypoints.Skip(1).Select(waypoint => waypoint.Position));
                waypointsOfDeparture[departure] = manoeuvre;
            }

            routes[option] = [route[0], .. manoeuvre, .. route.AsSpan(1)];
        }

        return routes;
    }
}
