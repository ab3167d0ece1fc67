using System.Runtime.CompilerServices;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>A route and its two costs.</summary>
/// <typeparam name="TCost">Metres and exposure on a map; a graph's own integers on a graph.</typeparam>
/// <typeparam name="TPlace">A point on a map; a node's number on a graph.</typeparam>
/// <param name="Primary">On a map, the distance.</param>
/// <param name="Secondary">On a map, the exposure.</param>
/// <param name="Places">From the start to the goal.</param>
public sealed record Route<TCost, TPlace>(TCost Primary, TCost Secondary, IReadOnlyList<TPlace> Places);

/// <summary>A Pareto front.</summary>
/// <typeparam name="TCost">See <see cref="Route{TCost, TPlace}"/>.</typeparam>
/// <typeparam name="TPlace">See <see cref="Route{TCost, TPlace}"/>.</typeparam>
/// <param name="Status">Whether the search finished, or why there is no route.</param>
/// <param name="Routes">By rising secondary cost.</param>
public sealed record ParetoFront<TCost, TPlace>(PlanStatus Status, IReadOnlyList<Route<TCost, TPlace>> Routes);

/// <summary>Plans on an occupancy grid. The roadmap is built once, by the constructor. One thread at a time may plan.</summary>
public sealed class MapPlanner
{
    private readonly RoutePlanner planner;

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
        Require.Within(radius, 0, PlannerSettings.MostRadius);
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
        };
        planner = new(map, settings with { Labels = FrontSearch.LabelsFor(Method.Exact) }, TimeProvider.System);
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
        Deadline deadline = new Deadline(TimeProvider.System).Start(
            budget?.TotalMilliseconds ?? double.PositiveInfinity
        );
        var field = new ExposureField(planner.Map, threats);
        foreach (Threat threat in field.Threats)
        {
            Require.Within(threat.Position.Length, 0, 2 * MapLimits.Coordinate);
            Require.Within(threat.Severity, 0, Threat.MostSeverity);
            Require.Within(threat.MinRadius, 0, threat.MaxRadius);
            Require.Within(threat.MaxRadius, 1e-3, double.PositiveInfinity);
        }

        var request = new PlanRequest(
            start,
            goal,
            field,
            ObstacleSet.None,
            new(planner.Settings.Levels, Units.OfLimit(limit), method)
        );
        Plan plan = Planning.Plan.Of(planner, request, planner.Solve(request, deadline), deadline);
        return new(
            plan.Status,
            [
                .. plan.Options.Select(
                    (option, index) => new Route<double, Point2>(option.Distance, option.Exposure, plan.PointsOf(index))
                ),
            ]
        );
    }
}

/// <summary>Plans on any directed graph with two costs. One thread at a time may plan.</summary>
public sealed class GraphPlanner
{
    private readonly OrderedGraph graph;
    private readonly FrontSearch search;
    private readonly int nodeCount;
    private readonly int levels;

    /// <summary>Takes a copy of the graph.</summary>
    /// <param name="nodeCount">Nodes count from 0.</param>
    /// <param name="arcs">Zero costs, parallel arcs and self-loops are all allowed.</param>
    /// <param name="levels">The paper's m. More give a finer front.</param>
    public GraphPlanner(int nodeCount, IEnumerable<Arc> arcs, int levels = 768)
    {
        Require.Within(nodeCount, 1, PlannerLimits.GraphNodes);
        Require.Within(levels, 1, PlannerLimits.Levels);
        Arc[] all = [.. arcs];
        foreach (Arc arc in all)
        {
            Require.Within(arc.From, 0, nodeCount - 1);
            Require.Within(arc.To, 0, nodeCount - 1);
            Require.Within(arc.Primary, 0, CostGraph.MostCost);
            Require.Within(arc.Secondary, 0, CostGraph.MostCost);
        }

        (this.nodeCount, this.levels, graph) = (nodeCount, levels, new(nodeCount, all));
        search = new(graph.Graph, levels, FrontSearch.LabelsFor(Method.Exact));
    }

    /// <summary>Finds the front of primary against secondary cost.</summary>
    /// <param name="start">A node.</param>
    /// <param name="goal">A node.</param>
    /// <param name="limit">The most secondary cost allowed.</param>
    /// <param name="budget">When it runs out, the routes found so far are returned.</param>
    /// <param name="method">How to search.</param>
    /// <exception cref="InputException"><see cref="Method.Basic"/> cannot be used on this problem.</exception>
    public ParetoFront<long, int> Plan(
        int start,
        int goal,
        long limit = long.MaxValue,
        TimeSpan? budget = null,
        Method method = Method.Sweep
    )
    {
        Require.Within(start, 0, nodeCount - 1);
        Require.Within(goal, 0, nodeCount - 1);
        Deadline deadline = new Deadline(TimeProvider.System).Start(
            budget?.TotalMilliseconds ?? double.PositiveInfinity
        );
        Front front = search.Solve(
            graph[start],
            graph[goal],
            new(levels, Math.Min(limit, CostGraph.Infinite), method),
            deadline
        );
        return new(
            front.Status,
            [
                .. Enumerable
                    .Range(0, front.Count)
                    .Select(option => new Route<long, int>(
                        front.Primary(option),
                        front.Secondary(option),
                        graph.Numbers(front.Route(option))
                    )),
            ]
        );
    }
}

file static class Require
{
    public static void Within(
        double value,
        double least,
        double most,
        [CallerArgumentExpression(nameof(value))] string name = ""
    )
    {
        if (!(value >= least && value <= most))
            throw new ArgumentOutOfRangeException(name, value, $"It must be from {least} to {most}.");
    }
}
