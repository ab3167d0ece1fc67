using VehiclePlanner.Localization;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>The work of the planner's thread: gets one map ready, then answers jobs on it.</summary>
internal sealed class PlanSolver
{
    private const double SmoothingMs = 100;

    private readonly RoutePlanner planner;
    private readonly ObstacleSet obstacles = new(ObstacleLayer.Capacity, ObstacleLayer.DiscRadius);

    public PlanSolver(GeoMap chart, PlannerSettings settings, TimeProvider clock)
    {
        planner = new(chart.Grid.Value, settings, clock);
        Map = new(chart, planner.Clearance, planner.Roadmap, new(planner.Map));

        // Naming a large map takes a while, and the control loop must not be the first to ask.
        _ = planner.Map.Id;
    }

    public PreparedMap Map { get; }

    public PlanResult Solve(PlanJob job, Deadline deadline)
    {
        obstacles.Clear();
        foreach (Point2 centre in job.Obstacles)
            obstacles.Add(centre);
        var search = new SearchOptions(
            planner.Settings.Levels,
            Units.OfLimit(job.Refinement?.To ?? job.SearchLimit),
            From: Units.OfLimit(job.Refinement?.From ?? 0)
        );
        var request = new PlanRequest(job.Start, job.Goal, job.Exposure, obstacles, search);
        Plan? plan = job.Choice is null ? Plan.Of(planner, request, planner.Solve(request, deadline), deadline) : null;
        Point2[]? route =
            job.Purpose != PlanPurpose.Offer && plan is { Options.Length: > 0 }
                ? plan.PointsOf(plan.Options.Length - 1)
                : job.Choice?.Route;
        deadline.AllowSmoothing(SmoothingMs);
        Point2[]? curve = route is null
            ? null
            : Smoother.Smooth(
                route,
                new(planner.Clearance, obstacles),
                job.Exposure,
                planner.Settings.Radius,
                deadline
            );
        return new(job, plan, curve, [.. deadline.Cuts]);
    }
}
