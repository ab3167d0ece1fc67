using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>Tells the operator why a query has no route.</summary>
internal static class PlanFailure
{
    public const string TimedOut =
        "The time budget ran out before any route was found. Allow more time, or use fewer nodes.";

    /// <summary>Null if there are routes.</summary>
    public static string? Explain(RoutePlanner planner, PlanRequest request, Front front) =>
        front.Status == PlanStatus.LimitTooLow
            ? LimitTooLow(request.Search, front.LeastSecondary)
            : Explain(planner, request, front.Status);

    /// <summary>Null if there are routes, or if it is a limit that leaves none.</summary>
    public static string? Explain(RoutePlanner planner, PlanRequest request, PlanStatus status) =>
        status switch
        {
            PlanStatus.StartBlocked when Forbidden(request, request.Start, planner.Settings.HalfWidth) is { } place =>
                $"The start {request.Start} is {place}.",
            PlanStatus.GoalBlocked when Forbidden(request, request.Goal, planner.Settings.Radius) is { } place =>
                $"The goal {request.Goal} is {place}.",
            PlanStatus.StartBlocked when request.Departures is not null && planner.Settings.Body is not null =>
                $"The vehicle has no room to turn at the start {request.Start}, and no way out from there. "
                    + "Drive it clear by hand.",
            PlanStatus.StartBlocked => Blocked(planner, "start", request.Start, planner.Settings.HalfWidth),
            PlanStatus.GoalBlocked or PlanStatus.GoalUnknown => Blocked(
                planner,
                "goal",
                request.Goal,
                planner.Settings.Radius
            ),
            PlanStatus.Unreachable => Unreachable(request, planner.Settings.Radius),
            PlanStatus.TimedOut => TimedOut,
            _ => null,
        };

    private static string? Forbidden(PlanRequest request, Point2 point, double neededMetres) =>
        request.Obstacles.Zones.Objection(point, neededMetres);

    private static string Blocked(RoutePlanner planner, string end, Point2 point, double neededMetres)
    {
        if (!planner.Map.Contains(point))
            return $"The {end} {point} is off the map.";
        if (planner.Map.At(point) == OccupancyGrid.Unknown && !planner.Settings.AllowUnknown)
            return $"The {end} {point} is on ground that the map does not know.";
        double clearance = planner.Clearance.At(point);
        if (clearance == 0)
            return $"The {end} {point} is inside an obstacle.";
        if (clearance < neededMetres)
        {
            return $"The {end} {point} is {clearance:0.00} m from an obstacle or unknown ground, "
                + $"and the vehicle needs {neededMetres:0.00} m.";
        }

        return $"The {end} {point} is too close to an obstacle that the LIDAR sees.";
    }

    private static string Unreachable(PlanRequest request, double radius)
    {
        double levelAtEnds = request.Exposure.LevelAt(request.Start) + request.Exposure.LevelAt(request.Goal);
        if (double.IsInfinity(levelAtEnds))
        {
            return "A threat with minRadius 0 stands exactly on the start or the goal, "
                + "which makes every route's exposure infinite.";
        }

        string pastObstacles = request.Obstacles.Count > 0 ? " past the obstacles that the LIDAR sees" : "";
        ZoneBorder zones = request.Obstacles.Zones.Border;
        string withinZones = zones.IsEmpty ? "" : " that keeps to the zones";
        return $"No way {2 * radius:0.00} m wide{withinZones} leads "
            + $"from {request.Start} to {request.Goal}{pastObstacles}.";
    }

    public static string LimitTooLow(SearchOptions search, long leastCost)
    {
        if (search.Order == CostOrder.Swapped)
        {
            return $"The shortest route is {Units.ToMetres(leastCost):0.00} m long, "
                + $"above the limit of {Units.ToMetres(search.Limit):0.00} m.";
        }

        return $"The safest route has an exposure of {Units.ToExposure(leastCost):G6}, "
            + $"above the limit of {Units.ToExposure(search.Limit):G6}.";
    }
}
