using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// Plans to a goal as people give it. If the vehicle cannot get there, the nearest point that it can get to takes the
/// goal's place within a tolerance, and is only named beyond it.
/// </summary>
internal static class NearestGoal
{
    public const double MaxToleranceMetres = 1000;

    /// <summary>A point with room to turn is named, unless one without is this much nearer.</summary>
    private const double RoomIsWorthMetres = 1;

    private const string OutOfTime =
        "Time ran out before the nearest goal that can be reached was found. Ask again with a larger budget.";

    public static Plan Solve(RoutePlanner planner, PlanRequest request, double tolerance, Deadline deadline)
    {
        var around = new Surroundings(planner.Clearance, request.Obstacles);
        double turningClearance = planner.Settings.TurningClearance;
        bool wantsMoreRoom = tolerance > 0 && !around.IsClear(request.Goal, request.Goal, turningClearance);
        Plan? asGiven = wantsMoreRoom ? null : PlanMaker.Solve(planner, request, deadline);
        if (asGiven is not null && !IsGoalAtFault(asGiven))
            return asGiven;

        // A search that found no way has left the start joined to the roadmap.
        bool isJoined = asGiven?.Status == PlanStatus.Unreachable || planner.TryJoinStart(request, deadline);
        ReachableGround? ground = isJoined ? new ReachableGround(planner, request, deadline) : null;
        Point2? roomy = ground?.NearestToGoal(turningClearance);
        Plan? toRoomy = null;
        if (roomy?.DistanceTo(request.Goal) <= tolerance)
            toRoomy = PlanInstead(planner, request, roomy.Value, deadline);
        if (toRoomy is { Options.Length: > 0 })
            return toRoomy;

        asGiven ??= PlanMaker.Solve(planner, request, deadline);
        if (!IsGoalAtFault(asGiven))
            return asGiven;
        if (toRoomy is not null)
            return toRoomy;
        Point2? tight = planner.Settings.Body is null ? roomy : ground?.NearestToGoal(planner.Settings.Radius);
        if (tight?.DistanceTo(request.Goal) <= tolerance)
            return PlanInstead(planner, request, tight.Value, deadline);

        bool isRoomTooFar = roomy?.DistanceTo(request.Goal) > tight?.DistanceTo(request.Goal) + RoomIsWorthMetres;
        Point2? nearest = isRoomTooFar ? tight : roomy ?? tight;
        if (nearest is { } point)
            return Naming(point, asGiven, request.Goal);
        return deadline.IsOverAfter(work: 0) ? asGiven with { Message = $"{asGiven.Message} {OutOfTime}" } : asGiven;
    }

    /// <summary>The same query with another goal.</summary>
    public static PlanRequest Redirect(PlanRequest request, Point2 goal)
    {
        // A manoeuvre that ends at the goal as it was given does not lead to this one.
        Departure[]? departures = request.Departures?.Where(way => way.Kind != DepartureEnd.AtTheGoal).ToArray();
        return request with { Goal = goal, Departures = departures };
    }

    private static bool IsGoalAtFault(Plan plan) =>
        plan.Status is PlanStatus.GoalBlocked or PlanStatus.GoalUnknown or PlanStatus.Unreachable;

    private static Plan PlanInstead(RoutePlanner planner, PlanRequest request, Point2 goal, Deadline deadline)
    {
        Plan plan = PlanMaker.Solve(planner, Redirect(request, goal), deadline);
        return plan.Options.Length > 0 ? plan with { MovedGoal = goal } : plan;
    }

    private static Plan Naming(Point2 nearest, Plan failed, Point2 goal)
    {
        string where = $"The nearest goal that can be reached is {nearest}, {nearest.DistanceTo(goal):0.00} m away.";
        return failed with { NearestGoal = nearest, Message = $"{failed.Message} {where}" };
    }
}
