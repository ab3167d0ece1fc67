using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// Plans on one map. The roadmap and all memory are made here; a query then allocates nothing. One thread at a time may
/// plan.
/// </summary>
internal sealed class RoutePlanner
{
    private const int MaxNodesTried = 512;
    private const int WorkPerAttachment = 64;

    private readonly NodeIndex index;
    private readonly RoadmapGraph graph;
    private readonly LocalNodes localNodes;
    private readonly DepartureLinks departureLinks;
    private readonly FrontSearch search;
    private readonly FrontPolish? polish;

    /// <param name="map">The ground.</param>
    /// <param name="settings">Of the vehicle, the roadmap and the search.</param>
    /// <param name="clock">For the timings.</param>
    /// <param name="cores">Null to build on this thread alone.</param>
    /// <param name="zones">If given, the roadmap covers only the ground that they allow.</param>
    public RoutePlanner(
        OccupancyGrid map,
        PlannerSettings settings,
        TimeProvider clock,
        ICores? cores = null,
        ZoneSet? zones = null
    )
    {
        long began = clock.GetTimestamp();
        Settings = settings;
        Clearance = ClearanceField.ForDriving(map, settings.AllowUnknown);
        ClearanceField allowed = zones is { Border.IsEmpty: false }
            ? ClearanceField.ForDriving(ZonePainter.Paint(map, zones.Border), settings.AllowUnknown)
            : Clearance;
        Roadmap = new Roadmap(allowed, settings, cores);
        index = new NodeIndex(Roadmap.Nodes);
        var grids = new NestedGrids(LocalScale.For(Roadmap, tripMetres: 0).Depth);
        graph = new RoadmapGraph(Roadmap, grids);
        localNodes = new LocalNodes(Roadmap, grids, index, graph);
        departureLinks = new DepartureLinks(Roadmap, index, localNodes, graph);
        search = new FrontSearch(graph.Graph, settings.Levels, settings.Labels);
        if (settings.MaxError is { } maxError)
            search.ReserveFor(maxError);
        polish = settings.Polish ? new FrontPolish(this) : null;
        WithCriteria = settings.Criteria.Count > 0 ? new CriteriaPlanMaker(this) : null;
        RoadmapMs = clock.GetElapsedTime(began).TotalMilliseconds;
    }

    public PlannerSettings Settings { get; }

    public ClearanceField Clearance { get; }

    public OccupancyGrid Map => Clearance.Grid;

    public Roadmap Roadmap { get; }

    /// <summary>As last searched. Its last two nodes are the start and the goal.</summary>
    public CostGraph Graph => graph.Graph;

    /// <summary>What answers queries if there are further criteria, in place of <see cref="Solve"/>.</summary>
    public CriteriaPlanMaker? WithCriteria { get; }

    public int StartNode => graph.Start;

    /// <summary>How many of the graph's first nodes the last query used: the roadmap's, and then its own.</summary>
    public int NodesInUse => Roadmap.Nodes.Length + localNodes.Count;

    public int GoalNode => graph.Goal;

    public double RoadmapMs { get; }

    /// <summary>Of the last query.</summary>
    public double CostsMs { get; private set; }

    /// <summary>Of the last query: trees, sweep and routes.</summary>
    public double SolveMs { get; private set; }

    public Front Solve(in PlanRequest request, Deadline deadline)
    {
        long began = deadline.Now;
        PlanStatus? refusal = Connect(request, deadline);
        CostsMs = deadline.MillisecondsSince(began);

        began = deadline.Now;
        Front front = refusal is { } status
            ? search.Front.Refuse(status)
            : search.Solve(graph.Start, graph.Goal, request.Search, deadline);
        SolveMs = deadline.MillisecondsSince(began);
        return front;
    }

    /// <summary>Makes the graph ready to search.</summary>
    /// <returns>Null if it is, or else why not.</returns>
    public PlanStatus? Connect(in PlanRequest request, Deadline deadline)
    {
        if (CheckEnds(request) is { } refusal)
            return refusal;
        return TryConnect(request, deadline) ? null : PlanStatus.TimedOut;
    }

    /// <summary>Frees the last query's routes from the roadmap. Null if they are to stay as they are.</summary>
    public GroundFront? Polish(in PlanRequest request, Front front, Deadline deadline) =>
        polish?.Run(request, front, deadline);

    /// <summary>Searches the last query's graph in another way. That overwrites its front.</summary>
    public Front SearchAgain(SearchOptions options, Deadline deadline) =>
        search.Solve(graph.Start, graph.Goal, options, deadline);

    /// <summary>Prices the roadmap and joins only the start to it, to see where the vehicle can get to.</summary>
    /// <returns>False if the start is blocked, or time ran out.</returns>
    public bool TryJoinStart(in PlanRequest request, Deadline deadline) =>
        !IsStartBlocked(request) && TryReset(request, deadline) && TryAttachStart(request, deadline);

    public Point2 PositionOf(int node, in PlanRequest request)
    {
        if (node == graph.Start)
            return request.Start;
        return node == graph.Goal ? request.Goal : localNodes.PositionOf(node);
    }

    /// <summary>The manoeuvre with which a route of the last query begins, if any.</summary>
    public Departure? DepartureOf(ReadOnlySpan<int> route, in PlanRequest request) =>
        request.Departures?[departureLinks.DepartureTo(route[1])];

    /// <summary>Why the start or the goal cannot be used; null if both can.</summary>
    private PlanStatus? CheckEnds(in PlanRequest request)
    {
        var around = new Surroundings(Clearance, request.Obstacles);
        if (!Map.Contains(request.Goal) || (Map.At(request.Goal) == OccupancyGrid.Unknown && !Settings.AllowUnknown))
            return PlanStatus.GoalUnknown;
        if (!around.IsClear(request.Goal, request.Goal, Settings.Radius))
            return PlanStatus.GoalBlocked;
        return IsStartBlocked(request) ? PlanStatus.StartBlocked : null;
    }

    private bool IsStartBlocked(in PlanRequest request)
    {
        if (request.Departures is { } departures)
            return departures.Length == 0;

        // The start needs no margin: the vehicle is there already.
        var around = new Surroundings(Clearance, request.Obstacles);
        return !around.IsClear(request.Start, request.Start, Settings.HalfWidth);
    }

    /// <summary>Prices the roadmap, adds nodes if the trip needs them, and joins the start and the goal.</summary>
    /// <returns>False if time ran out.</returns>
    private bool TryConnect(in PlanRequest request, Deadline deadline) =>
        TryReset(request, deadline)
        && localNodes.TryAdd(request, deadline)
        && TryAttachStart(request, deadline)
        && TryAttachEnd(graph.Goal, request, deadline);

    /// <summary>Leaves the roadmap alone in the graph, with this request's costs.</summary>
    /// <returns>False if time ran out.</returns>
    private bool TryReset(in PlanRequest request, Deadline deadline)
    {
        graph.DetachQuery();
        localNodes.Clear();
        return graph.Price(request.Exposure, request.Obstacles, deadline);
    }

    /// <summary>Joins the start to the nodes round it, and straight to the goal if it can.</summary>
    /// <returns>False if time ran out.</returns>
    private bool TryAttachStart(in PlanRequest request, Deadline deadline)
    {
        if (request.Departures is { } departures)
            return departureLinks.TryAttach(departures, request, deadline);
        TryAttach(graph.Start, graph.Goal, request);
        return TryAttachEnd(graph.Start, request, deadline);
    }

    /// <returns>False if time ran out.</returns>
    private bool TryAttachEnd(int end, in PlanRequest request, Deadline deadline)
    {
        int attached = 0;
        foreach (int node in localNodes.Around(PositionOf(end, request)))
        {
            if (deadline.IsOverAfter(WorkPerAttachment + request.Exposure.WorkPerSegment))
                return false;
            if (TryAttach(end, node, request))
                attached++;
            if (attached == LocalNodes.MaxAttachments)
                break;
        }

        return TryAttachToNearest(end, request, deadline);
    }

    /// <summary>Joins an end to the nearest nodes that it can reach, looking farther only if there are none.</summary>
    /// <returns>False if time ran out.</returns>
    private bool TryAttachToNearest(int end, in PlanRequest request, Deadline deadline)
    {
        int attached = 0;
        int tried = 0;
        int wanted = 2 * Settings.Neighbors;
        while (attached == 0 && tried < MaxNodesTried)
        {
            ReadOnlySpan<int> nearest = index.NearestFirst(PositionOf(end, request), wanted);
            for (int next = tried; next < nearest.Length && attached < Settings.Neighbors; next++)
            {
                if (deadline.IsOverAfter(WorkPerAttachment + request.Exposure.WorkPerSegment))
                    return false;
                if (TryAttach(end, nearest[next], request))
                    attached++;
            }

            tried = wanted;
            wanted *= 4;
        }

        return true;
    }

    private bool TryAttach(int end, int node, in PlanRequest request)
    {
        Point2 from = PositionOf(end, request);
        Point2 to = PositionOf(node, request);
        var around = new Surroundings(Clearance, request.Obstacles);
        if (!around.IsWayOut(from, to, Settings.Radius))
            return false;
        return graph.TryAttach(end, node, from.DistanceTo(to), request.Exposure.Along(from, to));
    }
}
