namespace VehiclePlanner.Tests;

/// <summary>A graph with several costs, from its first node to its last, and what brute force says of it.</summary>
internal sealed class CriteriaProblem
{
    private readonly int nodeCount;
    private readonly ILookup<int, CriteriaArc> leaving;

    public CriteriaProblem(int nodeCount, int criteria, IReadOnlyList<CriteriaArc> arcs)
    {
        this.nodeCount = nodeCount;
        leaving = arcs.ToLookup(arc => arc.From);
        var shape = new CostGraph([.. Enumerable.Range(0, nodeCount).Select(node => leaving[node].Count())]);
        Graph = new CriteriaGraph(shape, criteria);
        foreach (CriteriaArc arc in arcs)
        {
            int slot = shape.Add(arc.From, arc.To, 0, 0);
            for (int criterion = 0; criterion < criteria; criterion++)
                Graph.Costs[criterion][slot] = arc.Costs[criterion];
        }
    }

    public CriteriaGraph Graph { get; }

    public int Goal => nodeCount - 1;

    /// <summary>A chain with zeros, parallel arcs, loops, ways back and closed arcs, and costs of any size.</summary>
    public static CriteriaProblem Tangle(Random random, int criteria)
    {
        int nodes = random.Next(1, 8);
        long most = random.GetItems([3L, 20, 1000, CostGraph.MaxCost], 1)[0];
        long Cost() =>
            random.Next(60) switch
            {
                0 => CostGraph.Infinite,
                < 12 => 0,
                _ => random.NextInt64(most + 1),
            };

        List<CriteriaArc> arcs = [];
        for (int count = 0; count < 4 * nodes; count++)
        {
            int from = random.Next(nodes);
            int to = random.Next(3) == 0 ? random.Next(nodes) : Math.Min(from + 1, nodes - 1);
            arcs.Add(new CriteriaArc(from, to, [.. Enumerable.Range(0, criteria).Select(_ => Cost())]));
        }

        return new CriteriaProblem(nodes, criteria, arcs);
    }

    /// <summary>A square of streets that lead east and north, whose many routes cost much the same.</summary>
    public static CriteriaProblem Streets(Random random, int side, int criteria)
    {
        long[] Costs() => [.. Enumerable.Range(0, criteria).Select(_ => random.NextInt64(100, 1000))];

        List<CriteriaArc> arcs = [];
        for (int node = 0; node < side * side; node++)
        {
            if (node % side < side - 1)
                arcs.Add(new CriteriaArc(node, node + 1, Costs()));
            if (node / side < side - 1)
                arcs.Add(new CriteriaArc(node, node + side, Costs()));
        }

        return new CriteriaProblem(side * side, criteria, arcs);
    }

    public static bool IsWithin(long[] costs, long[] bounds)
    {
        for (int criterion = 0; criterion < Math.Min(costs.Length, bounds.Length); criterion++)
        {
            if (costs[criterion] > bounds[criterion])
                return false;
        }

        return true;
    }

    public static long[][] PointsOf(CriteriaFront front) =>
        [.. Enumerable.Range(0, front.Count).Select(option => front.Costs(option).ToArray())];

    /// <summary>Each point has an option within the front's bound. Decimals hold the largest costs exactly.</summary>
    public static void AssertCovers(CriteriaFront front, IEnumerable<long[]> points)
    {
        decimal factor = 1 + (decimal)front.ErrorBound.Value;
        long[][] found = PointsOf(front);
        foreach (long[] point in points)
        {
            long[] allowed = Array.ConvertAll(point, cost => (long)Math.Min(cost * factor, long.MaxValue));
            Assert.NotNull(Array.Find(found, option => IsWithin(option, allowed)));
        }
    }

    /// <summary>The costs of the routes that no other beats, found by walking every route without a loop.</summary>
    public List<long[]> ExactFront()
    {
        List<long[]> front = [];
        Walk(0, new long[Graph.Criteria], new bool[nodeCount], front);
        return front;
    }

    /// <summary>Each option is a route without loops, at its true costs, within the limits, and unbeaten.</summary>
    public void AssertSound(CriteriaFront front, long[] limits)
    {
        long[][] points = PointsOf(front);
        Assert.Equal(points.Select(point => point[1]).Order(), points.Select(point => point[1]));
        for (int option = 0; option < front.Count; option++)
        {
            int[] route = front.Route(option).ToArray();
            long[] costs = points[option];
            Assert.Equal((0, Goal), (route[0], route[^1]));
            Assert.Distinct(route);
            Assert.True(CanCost(route, costs));
            Assert.True(IsWithin(costs, limits));
            Assert.Equal(1, points.Count(other => IsWithin(other, costs)));
        }
    }

    private bool CanCost(int[] route, long[] costs)
    {
        if (route.Length == 1 || costs.Min() < 0)
            return route.Length == 1 && costs.All(cost => cost == 0);
        return leaving[route[0]]
            .Any(arc => arc.To == route[1] && CanCost(route[1..], [.. costs.Zip(arc.Costs, (all, one) => all - one)]));
    }

    private void Walk(int node, long[] costs, bool[] visited, List<long[]> front)
    {
        if (node == Goal)
        {
            if (front.Exists(point => IsWithin(point, costs)))
                return;
            front.RemoveAll(point => IsWithin(costs, point));
            front.Add(costs);
            return;
        }

        visited[node] = true;
        foreach (
            CriteriaArc arc in leaving[node].Where(arc => !visited[arc.To] && arc.Costs.Max() < CostGraph.Infinite)
        )
            Walk(arc.To, [.. costs.Zip(arc.Costs, (sum, one) => sum + one)], visited, front);
        visited[node] = false;
    }
}
