using VehiclePlanner.Localization;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>
/// What the LIDAR and the zones add to the map for one job, and the manoeuvres among it.
/// Its arrays serve job after job.
/// </summary>
internal sealed class PlanScene(RoutePlanner planner)
{
    private readonly ObstacleSet echoes = new(EchoMemory.Capacity, discRadius: 0);
    private readonly ObstacleSet unseenEdge = new(ObstacleLayer.Capacity, discRadius: 0);
    private readonly Lattice lattice = new();

    /// <summary>Those that the search goes by.</summary>
    public ObstacleSet Obstacles { get; } =
        new(2 * ObstacleLayer.Capacity, ObstacleRules.DiscRadiusFor(planner.Settings.Body is not null));

    private PlannerSettings Settings => planner.Settings;

    public void Begin(PlanJob job)
    {
        Obstacles.Zones = job.Zones;
        echoes.Fill(job.Vicinity?.Echoes ?? []);
        unseenEdge.Fill(job.Vicinity?.UnseenEdge ?? []);
        lattice.MayReverse = job.Vicinity?.MayReverse ?? false;
    }

    /// <summary>Takes these for the obstacles, with more room round what has moved.</summary>
    public void UseObstacles(PlanJob job, IEnumerable<Point2> obstacles) =>
        Obstacles.Fill(obstacles.Concat(PlanObstacles.RingsRound(job.Movers, job.Start, Settings.TurningClearance)));

    public DepartureFinder Departures(PlanJob job) => new(lattice, Settings, SpaceFor(job), unseenEdge);

    public Fitted Shape(PlanJob job, ChosenRoute route, Deadline deadline)
    {
        var shaper = new RouteShaper(lattice, Settings, SpaceFor(job))
        {
            MayGiveUp = job.Purpose == PlanPurpose.Offer,
            ExposureLimits = (job.SearchLimit, job.ExposureLimit ?? double.PositiveInfinity),
            Limits = job.CurveLimits,
        };
        return shaper.Shape(route.Points, route.Departure, job.GoalYaw, job.Exposure, deadline);
    }

    private BodySpace SpaceFor(PlanJob job)
    {
        Footprint body = Settings.Body ?? job.Vicinity?.Body ?? new Footprint(0, 0);
        return new BodySpace(
            body,
            new Surroundings(planner.Clearance, Obstacles),
            echoes,
            BodySpace.MarginFor(Settings)
        );
    }
}
