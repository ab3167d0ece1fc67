using VehiclePlanner.Localization;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>The work of the planner's thread: gets one map ready, then solves jobs on it.</summary>
internal sealed class PlanSolver
{
    // With a body the curve is also widened and checked, and may need manoeuvres.
    private const double SmoothingMs = 100;
    private const double ShapingMs = 400;

    /// <summary>So many crooked places are closed, one after another, before the goal counts as out of reach.</summary>
    private const int MaxImpassable = 3;

    private const string LookAgainMessage =
        "The LIDAR sees something across these routes, too far off to be sure of. The vehicle will drive up to look.";

    private readonly RoutePlanner planner;
    private readonly ObstacleSet obstacles;
    private readonly ObstacleSet echoes = new(EchoMemory.Capacity, discRadius: 0);
    private readonly ObstacleSet unseenEdge = new(ObstacleLayer.Capacity, discRadius: 0);
    private readonly Lattice lattice = new();

    /// <summary>The places at which this job's routes have proved too crooked for the body.</summary>
    private readonly List<Point2> impassable = [];

    public PlanSolver(GeoMap map, PlannerSettings settings, TimeProvider clock)
    {
        planner = new RoutePlanner(map.Grid.Value, settings, clock);
        obstacles = new ObstacleSet(2 * ObstacleLayer.Capacity, ObstacleRules.DiscRadiusFor(settings.Body is not null));
        Map = new PreparedMap(map, planner.Clearance, planner.Roadmap, new KnownWalls(planner.Map));

        // Naming a large map takes a while, and the control loop must not be the first to ask.
        _ = planner.Map.Id;
    }

    public PreparedMap Map { get; }

    private PlannerSettings Settings => planner.Settings;

    public PlanResult Solve(PlanJob job, Deadline deadline)
    {
        impassable.Clear();
        echoes.Fill(job.Vicinity?.Echoes ?? []);
        unseenEdge.Fill(job.Vicinity?.UnseenEdge ?? []);
        lattice.MayReverse = job.Vicinity?.MayReverse ?? false;
        if (job.Choice is { } choice)
            return new PlanResult(job, null, ShapeChoice(job, choice, deadline), [.. deadline.Cuts]);

        while (true)
        {
            Plan plan = SearchAndLookAgain(job, deadline);
            Fitted fitted = ShapeShortest(job, plan, deadline);
            if (fitted.Impassable is { } place && impassable.Count < MaxImpassable)
            {
                impassable.Add(place);
                continue;
            }

            if (fitted.Impassable is not null || plan.Status == PlanStatus.Unreachable)
                plan = WithImpassableNamed(plan);
            return new PlanResult(job, plan, job.Purpose == PlanPurpose.Offer ? null : fitted.Curve, [.. deadline.Cuts]);
        }
    }

    private Plan WithImpassableNamed(Plan plan)
    {
        if (impassable.Count == 0)
            return plan;
        return plan with
        {
            Status = PlanStatus.Unreachable,
            Options = [],
            Waypoints = [],
            NearestGoal = null,
            Message = $"The way is wide enough, but the vehicle has no room to turn at {impassable[0]}.",
        };
    }

    private Curve? ShapeChoice(PlanJob job, ChosenRoute choice, Deadline deadline)
    {
        UseObstacles(job, job.Obstacles);
        if (job.SeenFromNear is { } seenFromNear && !choice.IsClearOf(obstacles, Settings.HalfWidth))
            UseObstacles(job, PlanObstacles.Certain(job.Obstacles, seenFromNear));
        deadline.AllowSmoothing(Settings.Body is null ? SmoothingMs : ShapingMs);
        return Shape(job, choice.Points, choice.Departure, deadline).Curve;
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
            deadline.AllowSmoothing(Settings.Body is null ? SmoothingMs : ShapingMs);
        return Shape(job, plan.PointsOf(plan.Options.Length - 1), plan.Options[^1].Departure, deadline);
    }

    private Fitted Shape(PlanJob job, Point2[] route, Departure? departure, Deadline deadline) =>
        new RouteShaper(lattice, Settings, SpaceFor(job)).Shape(route, departure, job.GoalYaw, job.Exposure, deadline);

    private BodySpace SpaceFor(PlanJob job)
    {
        Footprint body = Settings.Body ?? job.Vicinity?.Body ?? new Footprint(0, 0);
        return new BodySpace(body, new Surroundings(planner.Clearance, obstacles), echoes, BodySpace.MarginFor(Settings));
    }

    private void UseObstacles(PlanJob job, Point2[] seen)
    {
        IEnumerable<Point2> rings = PlanObstacles.RingsRound(job.Movers, job.Start, Settings.TurningClearance);
        obstacles.Fill([.. impassable, .. seen, .. rings]);
    }

    /// <summary>If what the LIDAR sees leaves no way, there may be one past what it has seen only from afar.</summary>
    private Plan SearchAndLookAgain(PlanJob job, Deadline deadline)
    {
        UseObstacles(job, job.Obstacles);
        Plan plan = SearchFromTheBody(job, deadline);
        if (plan.Options.Length > 0 || plan.Status == PlanStatus.TimedOut || job.SeenFromNear is not { } seenFromNear)
            return plan;

        Point2[] certain = PlanObstacles.Certain(job.Obstacles, seenFromNear);
        if (certain.Length == job.Obstacles.Length)
            return plan;
        UseObstacles(job, certain);
        Plan hopeful = SearchFromTheBody(job, deadline);
        return hopeful.Options.Length > 0 ? hopeful with { Message = LookAgainMessage } : plan;
    }

    /// <summary>The vehicle creeps over unseen ground only if there is no way without.</summary>
    private Plan SearchFromTheBody(PlanJob job, Deadline deadline)
    {
        var finder = new DepartureFinder(lattice, Settings, SpaceFor(job), unseenEdge);
        if (job.Vicinity is not { Yaw: var yaw } || finder.IsInTheOpen(job.Start))
            return Search(job, departures: null, deadline);

        var start = new Pose2(job.Start, yaw);
        Plan plan = Search(job, finder.OverSeenGround(start, job.Goal, deadline), deadline);
        if (plan.Status is not (PlanStatus.StartBlocked or PlanStatus.Unreachable))
            return plan;

        Departure[]? creeping = finder.HasRoomToTurn(job.Start) ? null : finder.ByCreeping(start, deadline);
        if (creeping is not [])
            return Search(job, creeping, deadline);
        return deadline.IsOverAfter(0) ? Search(job, departures: null, deadline) : plan;
    }

    private Plan Search(PlanJob job, Departure[]? departures, Deadline deadline)
    {
        var options = new SearchOptions(
            Settings.Levels,
            Units.OfLimit(job.Refinement?.To ?? job.SearchLimit),
            From: Units.OfLimit(job.Refinement?.From ?? 0)
        );
        var request = new PlanRequest(job.Start, job.Goal, job.Exposure, obstacles, options) { Departures = departures };
        Plan plan = NearestGoal.Solve(planner, request, job.GoalTolerance, deadline);
        return new RouteAllowances(job, plan, deadline).Apply();
    }
}
