using VehiclePlanner.Localization;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>The work of the planner's thread: builds the roadmap of one map, then answers jobs on it.</summary>
internal sealed class PlanDesk
{
    private readonly RoutePlanner planner;
    private readonly ObstacleSet obstacles = new(ObstacleLayer.Capacity, ObstacleLayer.DiscRadius);

    public PlanDesk(OccupancyGrid map, Datum? datum, PlannerSettings settings, TimeProvider clock)
    {
        planner = new(map, settings, clock);
        Site = new(planner.Clearance, planner.Roadmap, datum);
    }

    public Site Site { get; }

    public PlanResult Answer(PlanJob job, Deadline deadline)
    {
        obstacles.Clear();
        foreach (Point2 centre in job.Obstacles)
            obstacles.Add(centre);
        long limit = job is { IsAutomatic: true, ExposureLimit: { } most } ? Units.OfLimit(most) : CostGraph.Infinite;
        var request = new PlanRequest(job.Start, job.Goal, job.Exposure, obstacles, new(planner.Settings.Levels, limit));
        return new(job, Plan.Of(planner, request, planner.Solve(request, deadline), deadline));
    }
}
