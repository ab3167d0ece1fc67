using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <param name="Distance">In metres.</param>
/// <param name="Exposure">The integral of the threat level along the route.</param>
/// <param name="Route">Indexes into the plan's waypoints, from start to goal.</param>
/// <param name="Slackness">From the method basic only, in the unit of the cost that its levels were of.</param>
internal sealed record RouteOption(double Distance, double Exposure, int[] Route, double? Slackness = null);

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

    public double? LeastExposure { get; init; }

    /// <summary>In place of <see cref="LeastExposure"/>, when the limit was of distance.</summary>
    public double? LeastDistance { get; init; }

    public static Plan Of(RoutePlanner planner, in PlanRequest request, Front front, Deadline deadline)
    {
        // Each entry is a waypoint's index plus one.
        int[] waypointOfNode = new int[planner.Graph.NodeCount];
        List<Point2> waypoints = [];
        var options = new RouteOption[front.Count];
        for (int option = 0; option < options.Length; option++)
        {
            int[] route = [.. front.Route(option)];
            foreach (ref int node in route.AsSpan())
            {
                if (waypointOfNode[node] == 0)
                {
                    waypoints.Add(planner.PositionOf(node, request));
                    waypointOfNode[node] = waypoints.Count;
                }

                node = waypointOfNode[node] - 1;
            }

            options[option] = new(
                Units.ToMetres(front.Primary(option)),
                Units.ToExposure(front.Secondary(option)),
                route,
                front.Slackness(option) / Units.OfLevels(request.Search.Order)
            );
        }

        var timings = new PlanTimings(
            planner.RoadmapMs,
            planner.CostsMs,
            planner.SolveMs,
            deadline.MillisecondsSince(deadline.StartedAt)
        );
        (Point2[] nodes, (int, int)[] links) = (planner.Roadmap.Nodes, planner.Roadmap.Links);
        return new Plan(
            front.Status,
            request.Search.Method,
            request.Search.Levels,
            front.LevelsDone,
            nodes.Length,
            2 * links.Length,
            timings,
            [.. waypoints],
            options
        )
        {
            Message = Explain(planner, request, front),
        }.WithLeast(front, request.Search.Order, Units.OfLevels(request.Search.Order));
    }

    /// <summary>Says what the least limit is, if the one given was too low.</summary>
    public Plan WithLeast(Front front, CostOrder order, double unitsPerCost) =>
        front.Status != PlanStatus.LimitTooLow ? this
        : order == CostOrder.Swapped ? this with { LeastDistance = front.LeastSecondary / unitsPerCost }
        : this with { LeastExposure = front.LeastSecondary / unitsPerCost };

    public Point2[] PointsOf(int option) => Array.ConvertAll(Options[option].Route, waypoint => Waypoints[waypoint]);

    private static string? Explain(RoutePlanner planner, PlanRequest request, Front front)
    {
        string Cramped(string end, Point2 at, double needed) =>
            !planner.Map.Contains(at) ? $"The {end} {at} is off the map."
            : planner.Map.At(at) == OccupancyGrid.Unknown && !planner.Settings.AllowUnknown
                ? $"The {end} {at} is on ground that the map does not know."
            : planner.Clearance.At(at) == 0 ? $"The {end} {at} is inside an obstacle."
            : planner.Clearance.At(at) < needed
                ? $"The {end} {at} is {planner.Clearance.At(at):0.00} m from an obstacle or unknown ground, and the vehicle needs {needed:0.00} m."
            : $"The {end} {at} is too close to an obstacle that the LIDAR sees.";

        return front.Status switch
        {
            PlanStatus.StartBlocked => Cramped("start", request.Start, planner.Settings.RobotRadius),
            PlanStatus.GoalBlocked or PlanStatus.GoalUnknown => Cramped("goal", request.Goal, planner.Settings.Radius),
            PlanStatus.Unreachable
                when double.IsInfinity(
                    request.Exposure.LevelAt(request.Start) + request.Exposure.LevelAt(request.Goal)
                ) =>
                "A threat with minRadius 0 stands exactly on the start or the goal, which makes every route's exposure infinite.",
            PlanStatus.Unreachable =>
                $"No way {2 * planner.Settings.Radius:0.00} m wide leads from {request.Start} to {request.Goal}"
                    + (request.Obstacles.Count > 0 ? " past the obstacles that the LIDAR sees." : "."),
            PlanStatus.LimitTooLow when request.Search.Order == CostOrder.Swapped =>
                $"The shortest route is {Units.ToMetres(front.LeastSecondary):0.00} m long, "
                    + $"above the limit of {Units.ToMetres(request.Search.Limit):0.00} m.",
            PlanStatus.LimitTooLow =>
                $"The safest route has an exposure of {Units.ToExposure(front.LeastSecondary):G6}, "
                    + $"above the limit of {Units.ToExposure(request.Search.Limit):G6}.",
            PlanStatus.TimedOut =>
                "The time budget ran out before any route was found. Allow more time, or use fewer nodes.",
            _ => null,
        };
    }
}
