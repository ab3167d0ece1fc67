namespace VehiclePlanner.Planning;

/// <summary>Puts a route together from its arcs, cuts out any loops, and adds up what it truly costs.</summary>
internal sealed class RouteBuilder(CriteriaGraph graph)
{
    private readonly int[] nodes = new int[graph.NodeCount];

    // The arc by which each of those nodes is entered.
    private readonly int[] arcs = new int[graph.NodeCount];

    // Where a node is in the route. It is never cleared, so it counts only if that place holds the node.
    private readonly int[] placeOf = new int[graph.NodeCount];
    private readonly long[] costs = new long[graph.Criteria];
    private int length;

    public ReadOnlySpan<int> Nodes => nodes.AsSpan(0, length);

    /// <summary>As of the last <see cref="Finish"/>.</summary>
    public ReadOnlySpan<long> Costs => costs;

    public void Begin(int start)
    {
        nodes[0] = start;
        placeOf[start] = 0;
        length = 1;
    }

    public void Add(int arc)
    {
        int head = graph.Arcs.Head[arc];
        int place = placeOf[head];
        bool closesLoop = place < length && nodes[place] == head;
        if (closesLoop)
        {
            length = place + 1;
            return;
        }

        nodes[length] = head;
        arcs[length] = arc;
        placeOf[head] = length;
        length++;
    }

    /// <summary>Goes on to the goal along a tree.</summary>
    public void Finish(int[] nextArc)
    {
        while (nextArc[nodes[length - 1]] != BackwardSearch.NoArc)
            Add(nextArc[nodes[length - 1]]);
        for (int criterion = 0; criterion < costs.Length; criterion++)
        {
            long[] arcCosts = graph.Costs[criterion];
            long sum = 0;
            foreach (int arc in arcs.AsSpan(1..length))
                sum = Math.Min(sum + arcCosts[arc], CostGraph.Infinite);
            costs[criterion] = sum;
        }
    }
}
