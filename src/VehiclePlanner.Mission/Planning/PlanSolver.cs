using VehiclePlanner.Localization;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>The work of the planner's thread: gets one map ready, then solves jobs on it.</summary>
internal sealed class PlanSolver
{
    private const double SmoothingMs = 100;

    private const string LookAgainMessage =
        "The LIDAR sees something across these routes, too far off to be sure of. The vehicle will drive up to look.";

    private readonly RoutePlanner planner;
    private readonly ZonedPlanners planners;
    private readonly PlanScene scene;

    public PlanSolver(GeoMap map, PlannerSettings settings, TimeProvider clock)
    {
        planner = new RoutePlanner(map.Grid.Value, settings with { Criteria = map.Sources.Criteria }, clock);
        planners = new ZonedPlanners(planner, clock);
        scene = new PlanScene(planner);
        Map = new PreparedMap(map, planner.Clearance, planner.Roadmap, new KnownWalls(planner.Map));

        // Naming a large map takes a while, and the control loop must not be the first to ask.
        _ = planner.Map.Id;
    }

    public PreparedMap Map { get; }

    private PlannerSettings Settings => planner.Settings;

    public PlanResult Solve(PlanJob job, Deadline deadline)
    {
        if (job.Purpose == PlanPurpose.Prepare)
        {
            bool hasFinished = job.Exposure.Prepare(deadline);
            return new PlanResult(job, null, null, [.. deadline.Cuts]) { HasFinishedPreparing = hasFinished };
        }

        scene.Begin(job);
        if (job.Choice is { } choice)
        {
            Curve? chosen = ShapeChoice(job, choice, deadline);
            return new PlanResult(job, null, chosen, [.. deadline.Cuts]);
        }

        (Plan plan, Curve? curve) = CrookedPlaces.Avoid(closed => SearchAndShape(job, closed, deadline));
        return new PlanResult(job, plan, job.Purpose == PlanPurpose.Offer ? null : curve, [.. deadline.Cuts]);
    }

    private Curve? ShapeChoice(PlanJob job, ChosenRoute choice, Deadline deadline)
    {
        scene.UseObstacles(job, job.Obstacles);
        if (job.SeenFromNear is { } seenFromNear && !choice.IsClearOf(scene.Obstacles, Settings.HalfWidth))
            scene.UseObstacles(job, PlanObstacles.Certain(job.Obstacles, seenFromNear));
        deadline.AllowSmoothing(SmoothingMs);
        return scene.Shape(job, choice, deadline).Curve;
    }

    /// <summary>If what the LIDAR sees leaves no way on the roadmap, there are two more things to try.</summary>
    private (Plan, Fitted) SearchAndShape(PlanJob job, List<Point2> closed, Deadline deadline)
    {
        scene.UseObstacles(job, [.. closed, .. job.Obstacles]);
        Plan plan = SearchFromTheBody(job, deadline);
        if (plan.Options.Length > 0 || plan.Status == PlanStatus.TimedOut)
            return (plan, ShapeShortest(job, plan, deadline));

        // What has been seen only from afar may have gone, or be a slope.
        Point2[] certain = job.SeenFromNear is { } near ? PlanObstacles.Certain(job.Obstacles, near) : job.Obstacles;
        if (certain.Length < job.Obstacles.Length)
        {
            scene.UseObstacles(job, [.. closed, .. certain]);
            Plan hopeful = SearchFromTheBody(job, deadline);
            if (hopeful.Options.Length > 0)
                return (hopeful with { Message = LookAgainMessage }, ShapeShortest(job, hopeful, deadline));
        }

        // There may be room past an obstacle where no link leads. Shaping a route that ignores it finds out.
        bool mayFindRoom = plan.Status is PlanStatus.Unreachable or PlanStatus.LimitTooLow && Settings.Body is not null;
        bool mayTakeBlockedRoute = job.Purpose == PlanPurpose.Replan || job.SeenFromNear is not null;
        if (!mayFindRoom || !mayTakeBlockedRoute || certain.Length == 0)
            return (plan, default);
        scene.Obstacles.Fill(closed);
        Plan through = SearchFromTheBody(job, deadline);
        scene.UseObstacles(job, [.. closed, .. certain]);
        Fitted round = ShapeShortest(job, through, deadline);
        return round.Curve is null ? (plan, default) : (through, round);
    }

    /// <summary>A front on offer is not driven yet, but should not promise a way that the body cannot take.</summary>
    private Fitted ShapeShortest(PlanJob job, Plan plan, Deadline deadline)
    {
        bool isOffer = job.Purpose == PlanPurpose.Offer;
        if (plan.Options.Length == 0 || (isOffer && Settings.Body is null))
            return default;
        if (isOffer)
            deadline.AllowSmoothingWithinBudget();
        else
            deadline.AllowSmoothing(SmoothingMs);
        return scene.Shape(job, ChosenRoute.Of(plan, plan.Shortest), deadline);
    }

    /// <summary>The vehicle creeps over unseen ground only if there is no way without.</summary>
    private Plan SearchFromTheBody(PlanJob job, Deadline deadline)
    {
        DepartureFinder finder = scene.Departures(job);
        if (job.Vicinity is not { Yaw: var yaw } || finder.IsInTheOpen(job.Start))
            return Search(job, departures: null, deadline);

        var start = new Pose2(job.Start, yaw);
        Plan plan = Search(job, finder.OverSeenGround(start, job.Goal, deadline), deadline);
        if (plan.Status is not (PlanStatus.StartBlocked or PlanStatus.Unreachable))
            return plan;
        if (finder.HasRoomToTurn(job.Start))
            return Search(job, departures: null, deadline);

        Departure[] creeping = finder.ByCreeping(start, deadline);
        if (creeping.Length > 0)
            return Search(job, creeping, deadline);
        return deadline.IsOverAfter(0)
            ? plan with
            {
                Status = PlanStatus.TimedOut,
                Message = PlanFailure.TimedOut,
            }
            : plan;
    }

    private PolishScope ScopeOf(PlanJob job)
    {
        // A front of more criteria is too coarse to take the shortest route within the limits from.
        if (job.Purpose == PlanPurpose.Replan || (job.Purpose == PlanPurpose.AutoSelect && Settings.Criteria.Count > 0))
            return PolishScope.Shortest;
        return job.Refinement is null ? PolishScope.WholeFront : PolishScope.Range;
    }

    private Plan Search(PlanJob job, Departure[]? departures, Deadline deadline)
    {
        double limit = Math.Min(
            job.Refinement?.To ?? job.SearchLimit,
            job.SearchLimits?[Criterion.Exposure] ?? double.PositiveInfinity
        );
        var options = new SearchOptions(
            Settings.Levels,
            Units.OfLimit(limit),
            From: Units.OfLimit(job.Refinement?.From ?? 0),
            MaxError: Settings.MaxError
        );
        var request = new PlanRequest(job.Start, job.Goal, job.Exposure, scene.Obstacles, options)
        {
            Departures = departures,
            PolishScope = ScopeOf(job),
            Limits = job.SearchLimits,
            BudgetMs = job.BudgetMs,
            IsUrgent = job.Purpose == PlanPurpose.Replan,
        };
        Plan plan = planners.Solve(request, job.GoalTolerance, deadline);
        plan = new RouteAllowances(job, plan, deadline).Apply();
        return new CriteriaAllowances(job, plan, deadline).Apply();
    }
}
