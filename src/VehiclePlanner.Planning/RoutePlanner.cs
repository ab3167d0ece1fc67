using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

internal readonly record struct PlanRequest(
    Point2 Start,
    Point2 Goal,
    ExposureField Exposure,
    ObstacleSet Obstacles,
    SearchOptions Search
);

/// <summary>Plans on one map. The roadmap and all memory are made here; a query then allocates nothing. One thread at a time may plan.</summary>
internal sealed class RoutePlanner
{
    private const int MostNodesTried = 512;

    private readonly NodeIndex index;
    private readonly RoadmapGraph graph;
    private readonly FrontSearch search;

    public RoutePlanner(OccupancyGrid map, PlannerSettings settings, TimeProvider clock)
    {
        long began = clock.GetTimestamp();
        Settings = settings;
        Clearance = ClearanceField.ForDriving(map, settings.AllowUnknown);
        Roadmap = new(Clearance, settings);
        index = new(Roadmap.Nodes);
        graph = new(Roadmap);
        search = new(graph.Graph, settings.Levels, settings.Labels);
        RoadmapMs = clock.GetElapsedTime(began).TotalMilliseconds;
    }

    public PlannerSettings Settings { get; }

    public ClearanceField Clearance { get; }

    public OccupancyGrid Map => Clearance.Grid;

    public Roadmap Roadmap { get; }

    /// <summary>As last searched. Its last two nodes are the start and the goal.</summary>
    public CostGraph Graph => graph.Graph;

    public double RoadmapMs { get; }

    /// <summary>Of the last query.</summary>
    public double CostsMs { get; private set; }

    /// <summary>Of the last query: trees, sweep and routes.</summary>
    public double SolveMs { get; private set; }

    public Front Solve(in PlanRequest request, Deadline deadline)
    {
        long began = deadline.Now;
        PlanStatus? refusal = Vet(request) ?? (Connect(request, deadline) ? null : PlanStatus.TimedOut);
        CostsMs = deadline.MillisecondsSince(began);
        began = deadline.Now;
        Front front = refusal is { } status
            ? search.Front.Refuse(status)
            : search.Solve(graph.Start, graph.Goal, request.Search, deadline);
        SolveMs = deadline.MillisecondsSince(began);
        return front;
    }

    public Point2 PositionOf(int node, in PlanRequest request) =>
        node == graph.Start ? request.Start
        : node == graph.Goal ? request.Goal
        : Roadmap.Nodes[node];

    private PlanStatus? Vet(in PlanRequest request)
    {
        var around = new Surroundings(Clearance, request.Obstacles);
        if (!Map.Contains(request.Goal) || (Map.At(request.Goal) == OccupancyGrid.Unknown && !Settings.AllowUnknown))
            return PlanStatus.GoalUnknown;
        if (!around.IsClear(request.Goal, request.Goal, Settings.Radius))
            return PlanStatus.GoalBlocked;
        return around.IsClear(request.Start, request.Start, Settings.RobotRadius) ? null : PlanStatus.StartBlocked;
    }

    private bool Connect(in PlanRequest request, Deadline deadline)
    {
        graph.DetachEnds();
        if (!graph.Price(request.Exposure, request.Obstacles, deadline))
            return false;
        TryAttach(graph.Start, graph.Goal, request);
        return Attach(graph.Start, request, deadline) && Attach(graph.Goal, request, deadline);
    }

    /// <summary>Joins an end to the nearest nodes that it can reach, looking farther only if there are none.</summary>
    private bool Attach(int end, in PlanRequest request, Deadline deadline)
    {
        int attached = 0;
        for (
            int tried = 0, reach = 2 * Settings.Neighbors;
            attached == 0 && tried < MostNodesTried;
            tried = reach, reach *= 4
        )
        {
            ReadOnlySpan<int> nearest = index.NearestFirst(PositionOf(end, request), reach);
            for (int next = tried; next < nearest.Length && attached < Settings.Neighbors; next++)
            {
                if (deadline.IsOverAfter(64 + request.Exposure.WorkPerSegment))
                    return false;
                attached += TryAttach(end, nearest[next], request) ? 1 : 0;
            }
        }

        return true;
    }

    private bool TryAttach(int end, int node, in PlanRequest request)
    {
        Point2 from = PositionOf(end, request);
        Point2 to = PositionOf(node, request);
        return new Surroundings(Clearance, request.Obstacles).IsWayOut(from, to, Settings.Radius)
            && graph.TryAttach(end, node, from.DistanceTo(to), request.Exposure.Along(from, to));
    }
}
