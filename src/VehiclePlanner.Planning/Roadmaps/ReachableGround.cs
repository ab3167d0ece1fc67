using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>The nodes that a query's start is connected to, and the ground in a clear line from them.</summary>
internal sealed class ReachableGround
{
    /// <summary>So that a point still has its room once it has been rounded for people and typed again.</summary>
    private const double SpareMetres = 0.02;

    /// <summary>The nearest node need not lead to the nearest point, so this many are tried.</summary>
    private const int NodesTried = 12;

    // From each node, steps that halve lead toward the goal. They fan out to either side, to slide along a wall.
    private const double LongestStepMetres = 2;
    private const double ShortestStepMetres = 0.005;
    private const int MaxSteps = 64;
    private const int DirectionsPerSide = 8;
    private const double DirectionSpacing = 10.5 * Angles.Degree;

    // In the deadline's unit, which is about one arc.
    private const int WorkPerPoint = 8;
    private const int WorkPerStep = 512;

    private readonly List<Point2> nodes = [];
    private readonly Surroundings around;
    private readonly Point2 goal;
    private readonly double radius;
    private readonly Deadline deadline;

    /// <summary>The planner's graph must have this request's costs, and its start joined.</summary>
    public ReachableGround(RoutePlanner planner, in PlanRequest request, Deadline deadline)
    {
        around = new Surroundings(planner.Clearance, request.Obstacles);
        goal = request.Goal;
        radius = planner.Settings.Radius;
        this.deadline = deadline;
        foreach (int node in ConnectedTo(planner.StartNode, planner.Graph, planner.Roadmap.Nodes.Length))
            nodes.Add(planner.PositionOf(node, request));
    }

    /// <returns>Null if no point has this much room, or time ran out.</returns>
    public Point2? NearestToGoal(double room)
    {
        var byDistance = new PriorityQueue<Point2, double>(nodes.Select(node => (node, node.DistanceTo(goal))));
        Point2? nearest = null;
        int tried = 0;
        while (tried < NodesTried && byDistance.TryDequeue(out Point2 node, out _))
        {
            if (deadline.IsOverAfter(WorkPerPoint))
                return null;
            if (!around.IsClear(node, node, room + SpareMetres))
                continue;
            tried++;
            Point2 point = Approach(node, room + SpareMetres);
            if (nearest is null || point.DistanceTo(goal) < nearest.Value.DistanceTo(goal))
                nearest = point;
        }

        // If the goal itself seems within reach, then it is not its place that is at fault.
        return nearest?.DistanceTo(goal) >= SpareMetres / 2 ? nearest : null;
    }

    /// <summary>Only by the roadmap's own nodes, since a query for another goal would not have this one's.</summary>
    /// <returns>None if time ran out.</returns>
    private List<int> ConnectedTo(int start, CostGraph graph, int roadmapNodes)
    {
        bool[] isFound = new bool[graph.NodeCount];
        List<int> found = [start];
        isFound[start] = true;
        for (int next = 0; next < found.Count; next++)
        {
            int node = found[next];
            if (deadline.IsOverAfter(WorkPerPoint + graph.End[node] - graph.First[node]))
                return [];
            for (int arc = graph.First[node]; arc < graph.End[node]; arc++)
            {
                int head = graph.Head[arc];
                if (head >= roadmapNodes || isFound[head] || graph.Primary[arc] >= CostGraph.Infinite)
                    continue;
                isFound[head] = true;
                found.Add(head);
            }
        }

        return found;
    }

    /// <summary>As near to the goal as there is room, while in a clear line from the node.</summary>
    private Point2 Approach(Point2 node, double room)
    {
        Point2 point = node;
        double stride = LongestStepMetres;
        for (int step = 0; step < MaxSteps && stride >= ShortestStepMetres; step++)
        {
            if (deadline.IsOverAfter(WorkPerStep))
                break;
            if (StepFrom(point, stride, node, room) is { } nearer)
                point = nearer;
            else
                stride /= 2;
        }

        return point;
    }

    /// <summary>The straightest step that gains on the goal; null if there is none.</summary>
    private Point2? StepFrom(Point2 point, double stride, Point2 node, double room)
    {
        Point2 toGoal = goal - point;
        for (int direction = 0; direction <= 2 * DirectionsPerSide; direction++)
        {
            int side = direction % 2 == 0 ? 1 : -1;
            int spacings = (direction + 1) / 2;
            Point2 next = point + Point2.Polar(stride, toGoal.Bearing + side * spacings * DirectionSpacing);
            if (next.DistanceTo(goal) >= toGoal.Length)
                return null;
            if (around.IsClear(next, next, room) && around.IsClear(node, next, radius))
                return next;
        }

        return null;
    }
}
