using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// The roadmap knows only the body's width, so a route may have a bend that its length cannot take. Each such place is
/// closed, and the search is made again.
/// </summary>
internal static class CrookedPlaces
{
    /// <summary>After so many the goal counts as out of reach.</summary>
    public const int MaxClosed = 3;

    /// <param name="search">
    /// Plans with these places as obstacles, and shapes the shortest route if there is one.
    /// </param>
    public static (Plan Plan, Curve? Curve) Avoid(Func<List<Point2>, (Plan Plan, Fitted Fitted)> search)
    {
        List<Point2> closed = [];
        while (true)
        {
            (Plan plan, Fitted fitted) = search(closed);
            if (fitted.Impassable is { } place && closed.Count < MaxClosed)
            {
                closed.Add(place);
                continue;
            }

            bool isCutOff =
                fitted.Impassable is not null
                || plan.Status is PlanStatus.Unreachable or PlanStatus.GoalBlocked or PlanStatus.StartBlocked;
            return closed.Count > 0 && isCutOff ? (CutOffAt(closed[0], plan), null) : (plan, fitted.Curve);
        }
    }

    private static Plan CutOffAt(Point2 place, Plan plan) =>
        plan with
        {
            Status = PlanStatus.Unreachable,
            Options = [],
            Waypoints = [],
            NearestGoal = null,
            MovedGoal = null,
            Message = $"The way is wide enough, but the vehicle has no room to turn at {place}.",
        };
}
