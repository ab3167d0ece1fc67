using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// A map's planner, and a second whose roadmap is made for the present zones. Zones only close the first one's links,
/// so it may miss a narrow way between them. The second takes a while to make, and is made only when that happens.
/// </summary>
internal sealed class ZonedPlanners(RoutePlanner general, TimeProvider clock)
{
    private const string AskAgain =
        "The time budget went on a roadmap for these zones. That is ready now: set the goal again, or resume.";

    private RoutePlanner? fitted;

    /// <summary>What the second was made for. Widening zones keeps this array.</summary>
    private Zone[]? fittedTo;

    public Plan Solve(PlanRequest request, double tolerance, Deadline deadline)
    {
        ZoneSet zones = request.Obstacles.Zones;
        if (zones.All != fittedTo)
            fitted = null;
        if (fitted is not null)
            return NearestGoal.Solve(fitted, request, tolerance, deadline);

        Plan plan = NearestGoal.Solve(general, request, tolerance, deadline);
        bool mayHaveMissedAWay = plan.Status is PlanStatus.Unreachable or PlanStatus.LimitTooLow;
        if (zones.Border.IsEmpty || !(mayHaveMissedAWay || plan.MovedGoal is not null))
            return plan;

        fitted = new RoutePlanner(general.Map, general.Settings, clock, zones: zones);
        fittedTo = zones.All;
        Plan again = NearestGoal.Solve(fitted, request, tolerance, deadline);
        if (again.Status != PlanStatus.TimedOut)
            return again;
        return plan.Options.Length > 0 ? plan : again with { Message = AskAgain };
    }
}
