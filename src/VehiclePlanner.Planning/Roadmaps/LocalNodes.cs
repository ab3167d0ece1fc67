using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// Extra nodes for a trip that is short for the roadmap's spacing. They are finest between the start and the goal, and
/// thin out with distance until they are as sparse as the roadmap, so a detour of any size has nodes to suit it.
/// </summary>
internal sealed class LocalNodes(Roadmap roadmap, NestedGrids grids, NodeIndex index, RoadmapGraph graph)
{
    /// <summary>The most local nodes that the goal, the start or one of its departures is joined to.</summary>
    public const int MaxAttachments = 32;

    /// <summary>The most links between local nodes and the roadmap that any one node has.</summary>
    public const int MaxRoadmapJoins = 4;

    // The widest grid covers fewer than 400 of the roadmap's samples, and the circle round it about 600.
    private const int RoadmapNodesTried = 768;

    // In columns and rows, the farthest that Around looks.
    private const int AroundReach = 2;

    // In the deadline's unit, which is about one arc.
    private const int WorkPerNode = 16;
    private const int WorkPerLink = 8;
    private const int WorkPerObstacleCheck = 32;

    // In spacings, a little more than half of the longest link.
    private const double HalfLongestLink = 1.5;

    private readonly int firstNode = roadmap.Nodes.Length;
    private readonly Node[] nodes = new Node[grids.NodeCount(grids.Depth)];
    private readonly int[] nearby = new int[grids.Depth * (2 * AroundReach + 1) * (2 * AroundReach + 1)];

    // The grids' frame: its origin, and the unit vector of its x axis.
    private Point2 centre;
    private Point2 axis;
    private LocalScale scale;

    /// <summary>How many of the graph's nodes, after the roadmap's, the last query had in use.</summary>
    public int Count => grids.NodeCount(scale.Depth);

    /// <summary>Of a roadmap node or a local one.</summary>
    public Point2 PositionOf(int node) => node < firstNode ? roadmap.Nodes[node] : nodes[node - firstNode].Position;

    public void Clear() => scale = default;

    /// <summary>
    /// Lays out the nodes that a trip needs, if any, and joins them to each other and to the roadmap.
    /// </summary>
    /// <returns>False if time ran out.</returns>
    public bool TryAdd(in PlanRequest request, Deadline deadline)
    {
        Point2 trip = request.Goal - request.Start;
        scale = LocalScale.For(roadmap, trip.Length);
        if (scale.Depth == 0)
            return true;

        // Half a spacing to the side keeps every node off the start and the goal, and so every arc's cost above zero.
        axis = trip.Length > 0 ? trip * (1 / trip.Length) : new Point2(1, 0);
        centre = request.Start + trip * 0.5 + new Point2(0, scale.Spacing / 2).Rotated(axis);
        return TryPlace(request, deadline) && TryLinkGrids(request, deadline) && TryJoinRoadmap(request, deadline);
    }

    /// <summary>
    /// The graph's usable local nodes round a place, those of the finest grid first. Valid until the next call.
    /// </summary>
    public ReadOnlySpan<int> Around(Point2 place)
    {
        int count = 0;
        for (int grid = 0; grid < scale.Depth; grid++)
        {
            Point2 inGrid = ToGrid(place, grid);
            if (!IsOnGrid(inGrid))
                continue;
            int column = (int)Math.Round(inGrid.X);
            int row = (int)Math.Round(inGrid.Y);
            for (int y = row - AroundReach; y <= row + AroundReach; y++)
            {
                for (int x = column - AroundReach; x <= column + AroundReach; x++)
                {
                    if (UsableAt(grid, x, y) is not { } node || nearby.AsSpan(0, count).Contains(firstNode + node))
                        continue;
                    nearby[count] = firstNode + node;
                    count++;
                }
            }
        }

        return nearby.AsSpan(0, count);
    }

    private static bool IsOnGrid(Point2 inGrid) => Math.Max(Math.Abs(inGrid.X), Math.Abs(inGrid.Y)) < NestedGrids.Reach;

    private double SpacingOf(int grid) => scale.Spacing * (1 << grid);

    private Point2 ToGrid(Point2 point, int grid) =>
        (point - centre).Rotated(new Point2(axis.X, -axis.Y)) * (1 / SpacingOf(grid));

    private int? UsableAt(int grid, int x, int y)
    {
        if (!NestedGrids.Contains(x, y))
            return null;
        int node = grids.NodeAt(grid, x, y);
        return nodes[node].IsUsable ? node : null;
    }

    private bool TryPlace(in PlanRequest request, Deadline deadline)
    {
        var around = new Surroundings(roadmap.Clearance, request.Obstacles);
        int workPerLook = request.Obstacles.IsEmpty ? WorkPerNode : WorkPerNode + WorkPerObstacleCheck;
        for (int node = 0; node < Count; node++)
        {
            NestedGrids.Place place = grids.PlaceOf(node);
            double spacing = SpacingOf(place.Grid);
            Point2 step = axis * spacing;
            Point2 onGrid = centre + new Point2(place.X, place.Y).Rotated(step);
            Nudge nudge = Nudge.ToRoom(around, onGrid, step, roadmap.Radius);
            double enough = roadmap.Radius + HalfLongestLink * spacing;
            nodes[node] = new Node
            {
                Position = nudge.Position,
                IsUsable = nudge.Room >= roadmap.Radius,
                Leeway = request.Obstacles.Clearance(nudge.Position, nudge.Position, enough) - roadmap.Radius,
            };
            if (deadline.IsOverAfter(workPerLook * (nudge.Looks + 1)))
                return false;
        }

        return true;
    }

    private bool TryLinkGrids(in PlanRequest request, Deadline deadline)
    {
        foreach ((int a, int b) in grids.Links(scale.Depth))
        {
            if (!nodes[a].IsUsable || !nodes[b].IsUsable)
                continue;

            // Most links are so short that the room at their ends shows that no obstacle is in the way.
            double length = nodes[a].Position.DistanceTo(nodes[b].Position);
            bool mayMeetObstacle = nodes[a].Leeway + nodes[b].Leeway <= length;
            int work = WorkPerLink + request.Exposure.WorkPerSegment + (mayMeetObstacle ? WorkPerObstacleCheck : 0);
            if (deadline.IsOverAfter(work))
                return false;
            TryLink(firstNode + a, firstNode + b, mayMeetObstacle ? request.Obstacles : ObstacleSet.None, request);
        }

        return true;
    }

    private bool TryJoinRoadmap(in PlanRequest request, Deadline deadline)
    {
        int work = MaxRoadmapJoins * (WorkPerLink + WorkPerObstacleCheck + request.Exposure.WorkPerSegment);
        foreach (int node in index.Nearest(centre, RoadmapNodesTried, out _))
        {
            int grid = 0;
            while (grid < scale.Depth && !IsOnGrid(ToGrid(roadmap.Nodes[node], grid)))
                grid++;
            if (grid == scale.Depth)
                continue;
            if (deadline.IsOverAfter(work))
                return false;
            JoinToCorners(node, grid, request);
        }

        return true;
    }

    /// <summary>Joins a roadmap node to the four corners of the grid's square that it lies in.</summary>
    private void JoinToCorners(int roadmapNode, int grid, in PlanRequest request)
    {
        Point2 inGrid = ToGrid(roadmap.Nodes[roadmapNode], grid);
        int left = (int)Math.Floor(inGrid.X);
        int bottom = (int)Math.Floor(inGrid.Y);
        for (int y = bottom; y <= bottom + 1; y++)
        {
            for (int x = left; x <= left + 1; x++)
            {
                if (UsableAt(grid, x, y) is not { } node || nodes[node].RoadmapJoins == MaxRoadmapJoins)
                    continue;
                if (TryLink(firstNode + node, roadmapNode, request.Obstacles, request))
                    nodes[node].RoadmapJoins++;
            }
        }
    }

    private bool TryLink(int a, int b, ObstacleSet obstacles, in PlanRequest request)
    {
        Point2 from = PositionOf(a);
        Point2 to = PositionOf(b);
        return new Surroundings(roadmap.Clearance, obstacles).IsClear(from, to, roadmap.Radius)
            && graph.TryAttach(a, b, from.DistanceTo(to), request.Exposure.Along(from, to));
    }

    private struct Node
    {
        public Point2 Position;

        /// <summary>
        /// The disc may move at least this far from here before it meets an obstacle that the map lacks.
        /// </summary>
        public double Leeway;
        public int RoadmapJoins;
        public bool IsUsable;
    }
}
