using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// Plans on an occupancy grid. The roadmap is built once, by the constructor. One thread at a time may plan.
/// </summary>
public sealed class MapPlanner
{
    private RoutePlanner planner;
    private ObstacleSet forbidden = ObstacleSet.None;

    // What its observers see is kept for the next query.
    private ExposureField? lastField;

    /// <summary>Builds the roadmap.</summary>
    /// <param name="map">Only its free cells are driven on.</param>
    /// <param name="radius">The room that the robot needs around its centre, in metres.</param>
    /// <param name="nodes">Samples in the roadmap.</param>
    /// <param name="neighbors">The nearest nodes that each is joined to.</param>
    /// <param name="levels">The paper's m. More give a finer front.</param>
    /// <param name="seed">Picks the samples.</param>
    public MapPlanner(
        OccupancyGrid map,
        double radius = 0.75,
        int nodes = 8000,
        int neighbors = 13,
        int levels = 768,
        int seed = 1
    )
    {
        ArgumentNullException.ThrowIfNull(map);
        Require.Within(radius, 0, PlannerSettings.MaxRadius);
        Require.Within(nodes, 1, PlannerLimits.RoadmapNodes);
        Require.Within(neighbors, 1, Math.Min(PlannerLimits.Neighbors, PlannerLimits.Arcs / 2 / nodes));
        Require.Within(levels, 1, PlannerLimits.Levels);
        var settings = new PlannerSettings
        {
            RobotRadius = radius,
            ClearanceMargin = 0,
            Nodes = nodes,
            Neighbors = neighbors,
            Levels = levels,
            Seed = seed,
            Labels = FrontSearch.LabelsFor(Method.Exact),
        };
        planner = new RoutePlanner(map, settings, LibraryClock.Instance);
    }

    /// <summary>Whether the routes of a sweep are freed from the roadmap. They are by default.</summary>
    public bool Polish { get; set; } = true;

    /// <summary>They add to the exposure of every query.</summary>
    public IReadOnlyList<CostLayer> Layers { get; init; } = [];

    /// <summary>
    /// On a map with heights, how far above the ground an observer must see to see the robot, in metres.
    /// </summary>
    public double TargetHeight { get; init; } = ExposureSources.DefaultTargetHeightMetres;

    /// <summary>
    /// A front error that <see cref="Method.Sweep"/> is to guarantee, from 0 to 1, in place of its fixed levels.
    /// </summary>
    public double? MaxError
    {
        get;
        set
        {
            Require.Within(value ?? 0, 0, SearchOptions.HighestMaxError, nameof(MaxError));
            field = value;
        }
    }

    /// <summary>
    /// The zones that every later plan goes by. Slow zones do not change a plan. Setting or removing keep-out and
    /// keep-in zones builds the roadmap again.
    /// </summary>
    /// <exception cref="InputException">A zone is malformed, or there are too many.</exception>
    public IReadOnlyList<Zone> Zones
    {
        get => forbidden.Zones.All;
        set
        {
            ArgumentNullException.ThrowIfNull(value);
            var zones = new ZoneSet(value);
            if (!zones.Border.IsEmpty || !forbidden.IsEmpty)
                planner = new RoutePlanner(planner.Map, planner.Settings, LibraryClock.Instance, zones: zones);
            forbidden = ObstacleSet.Of(zones);
        }
    }

    /// <summary>Finds the front of distance against exposure.</summary>
    /// <param name="start">In the map's frame.</param>
    /// <param name="goal">In the map's frame.</param>
    /// <param name="threats">The sources of exposure.</param>
    /// <param name="limit">The most exposure allowed.</param>
    /// <param name="budget">When it runs out, the routes found so far are returned.</param>
    /// <param name="method">How to search.</param>
    /// <exception cref="InputException"><see cref="Method.Basic"/> cannot be used on this problem.</exception>
    public ParetoFront<double, Point2> Plan(
        Point2 start,
        Point2 goal,
        IEnumerable<Threat> threats,
        double limit = double.PositiveInfinity,
        TimeSpan? budget = null,
        Method method = Method.Sweep
    )
    {
        Require.Within(limit, 0, double.PositiveInfinity);
        double budgetMs = budget?.TotalMilliseconds ?? double.PositiveInfinity;
        Deadline deadline = new Deadline(LibraryClock.Instance).Start(budgetMs);
        var sources = new ExposureSources([.. threats])
        {
            Zones = Zones,
            Layers = Layers,
            TargetHeight = TargetHeight,
        };
        foreach (Threat threat in sources.Threats)
            Check(threat);
        Require.Within(TargetHeight, 0, Threat.MaxHeightMetres);
        var field = new ExposureField(planner.Map, sources, earlier: lastField);
        lastField = field;

        var options = new SearchOptions(planner.Settings.Levels, Units.OfLimit(limit), method, MaxError: MaxError);
        var request = new PlanRequest(start, goal, field, forbidden, options)
        {
            PolishScope = Polish ? PolishScope.WholeFront : PolishScope.None,
        };
        Plan plan = PlanMaker.Solve(planner, request, deadline);
        IEnumerable<Route<double, Point2>> routes = plan.Options.Select(
            (option, index) => new Route<double, Point2>(option.Distance, option.Exposure, plan.PointsOf(index))
        );
        return new ParetoFront<double, Point2>(plan.Status, [.. routes]) { ErrorBound = plan.ErrorBound };
    }

    private static void Check(Threat threat)
    {
        Require.Within(threat.Position.Length, 0, 2 * MapLimits.Coordinate);
        Require.Within(threat.Severity, 0, Threat.MaxSeverity);
        Require.Within(threat.MinRadius, 0, threat.MaxRadius);
        Require.Within(threat.MaxRadius, Threat.SmallestMaxRadiusMetres, double.PositiveInfinity);
        Require.Within(threat.Range, Threat.SmallestRangeMetres, double.PositiveInfinity);
        Require.Within(threat.Sigma, 0, Threat.MaxSigmaMetres);
        Require.Within(threat.Height, 0, Threat.MaxHeightMetres);
        if (threat.Sector is not { } sector)
            return;
        Require.Within(sector.YawDegrees, -360, 360);
        Require.Within(sector.WidthDegrees, Threat.SmallestSectorDegrees, 360);
    }
}
