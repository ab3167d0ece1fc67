using VehiclePlanner.Localization;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>The work of the planner's thread: gets one map ready, then solves jobs on it.</summary>
internal sealed class PlanSolver
{
    private const double SmoothingMs = 100;

    private readonly RoutePlanner planner;
    private readonly ObstacleSet obstacles = new(ObstacleLayer.Capacity, ObstacleLayer.DiscRadius);

    public PlanSolver(GeoMap map, PlannerSettings settings, TimeProvider clock)
    {
        planner = new RoutePlanner(map.Grid.Value, settings, clock);
        Map = new PreparedMap(map, planner.Clearance, planner.Roadmap, new KnownWalls(planner.Map));

        // Naming a large map takes a while, and the control loop must not be the first to ask.
        _ = planner.Map.Id;
    }

    public PreparedMap Map { get; }

    public PlanResult Solve(PlanJob job, Deadline deadline)
    {
        obstacles.Clear();
        foreach (Point2 centre in job.Obstacles)
            obstacles.Add(centre);

        Plan? plan = job.Choice is null ? Search(job, deadline) : null;
        deadline.AllowSmoothing(SmoothingMs);
        Point2[]? curve = null;
        if (RouteToFollow(job, plan) is { } route)
        {
            var surroundings = new Surroundings(planner.Clearance, obstacles);
            curve = Smoother.Smooth(route, surroundings, job.Exposure, planner.Settings.Radius, deadline);
        }

        return new PlanResult(job, plan, curve, [.. deadline.Cuts]);
    }

    /// <summary>The operator's choice, or the shortest route of a search that the vehicle is to act on.</summary>
    private static Point2[]? RouteToFollow(PlanJob job, Plan? plan)
    {
        if (job.Choice is not null)
            return job.Choice.Points;
        if (job.Purpose == PlanPurpose.Offer || plan is not { Options.Length: > 0 })
            return null;
        return plan.PointsOf(plan.Options.Length - 1);
    }

    private Plan Search(PlanJob job, Deadline deadline)
    {
        var options = new SearchOptions(
            planner.Settings.Levels,
            Units.OfLimit(job.Refinement?.To ?? job.SearchLimit),
            From: Units.OfLimit(job.Refinement?.From ?? 0)
        );
        var request = new PlanRequest(job.Start, job.Goal, job.Exposure, obstacles, options);
        return NearestGoal.Solve(planner, request, job.GoalTolerance, deadline);
    }
}
