using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>The way between two stops, with the best front found so far. A mission may drive it many times.</summary>
/// <param name="request">Its query, with no limit.</param>
/// <param name="stop">The stop that it first leads to.</param>
/// <param name="draft">Its first answer, which must have a route.</param>
internal sealed class TourLeg(PlanRequest request, int stop, Plan draft)
{
    public PlanRequest Request => request;

    public int Stop => stop;

    public Plan Plan { get; private set; } = draft with { Status = PlanStatus.Partial };

    /// <summary>An answer that was cut short may lack routes that the draft has, so those are kept.</summary>
    public void Improve(Plan better)
    {
        if (better.Options.Length == 0)
            return;
        Plan = better.Status == PlanStatus.Complete ? better : Collate(better, Plan);
    }

    private static Plan Collate(Plan plan, Plan other)
    {
        RouteOption Renumbered(RouteOption option) =>
            option with
            {
                Route = Array.ConvertAll(option.Route, waypoint => waypoint + plan.Waypoints.Length),
            };

        IEnumerable<RouteOption> all = plan.Options.Concat(other.Options.Select(Renumbered));
        List<RouteOption> unbeaten = [];
        foreach (RouteOption option in all.OrderBy(each => each.Exposure).ThenBy(each => each.Distance))
        {
            if (unbeaten.Count == 0 || option.Distance < unbeaten[^1].Distance)
                unbeaten.Add(option);
        }

        Point2[] waypoints = [.. plan.Waypoints, .. other.Waypoints];
        return plan with { Waypoints = waypoints, Options = [.. unbeaten] };
    }
}

/// <summary>One drive along a leg. Costs are the same both ways, so the way back needs no search of its own.</summary>
internal readonly record struct Drive(TourLeg Leg, bool IsBackward)
{
    public Point2 End => IsBackward ? Leg.Request.Start : Leg.Request.Goal;
}
