namespace VehiclePlanner.Planning;

/// <summary>
/// Dijkstra's search backward from the goal, by any cost. It turns the arcs round itself, once for each query, since a
/// roadmap with a climb is not its own reverse.
/// </summary>
internal sealed class BackwardSearch(CriteriaGraph graph)
{
    public const int NoArc = -1;

    private const int WorkPerNode = 16;

    // The arcs that enter a node are those from its firstEntering up to the next node's.
    private readonly int[] firstEntering = new int[graph.NodeCount + 1];
    private readonly (int Arc, int Tail)[] entering = new (int, int)[graph.ArcSlots];
    private readonly RisingQueue open = new(graph.ArcSlots + 1);
    private readonly long[] ties = new long[graph.NodeCount];
    private readonly int[] settled = new int[graph.NodeCount];
    private int settledCount;
    private int goal;

    /// <summary>Each node's least cost to go.</summary>
    public long[] Least { get; } = new long[graph.NodeCount];

    /// <summary>The arc by which that way leaves each node, or <see cref="NoArc"/> at the goal.</summary>
    public int[] NextArc { get; } = new int[graph.NodeCount];

    /// <summary>The nodes that reach the goal, each after all those on its way there.</summary>
    public ReadOnlySpan<int> Settled => settled.AsSpan(0, settledCount);

    /// <returns>False if time ran out.</returns>
    public bool Prepare(int goalNode, Deadline deadline)
    {
        goal = goalNode;
        CostGraph arcs = graph.Arcs;
        Array.Clear(firstEntering);
        for (int node = 0; node < graph.NodeCount; node++)
        {
            if (deadline.IsOverAfter(1 + arcs.End[node] - arcs.First[node]))
                return false;
            for (int arc = arcs.First[node]; arc < arcs.End[node]; arc++)
                firstEntering[arcs.Head[arc]]++;
        }

        // Each node's share is filled from its end, which leaves firstEntering at its beginning.
        for (int node = 1; node <= graph.NodeCount; node++)
            firstEntering[node] += firstEntering[node - 1];
        for (int node = 0; node < graph.NodeCount; node++)
        {
            if (deadline.IsOverAfter(1 + arcs.End[node] - arcs.First[node]))
                return false;
            for (int arc = arcs.First[node]; arc < arcs.End[node]; arc++)
            {
                // A closed arc is entered as a loop, which shortens nothing.
                int head = arcs.Head[arc];
                firstEntering[head]--;
                entering[firstEntering[head]] = (arc, graph.IsOpen(arc) ? node : head);
            }
        }

        return true;
    }

    /// <returns>False if time ran out.</returns>
    public bool Run(long[] costs, long[] tieCosts, Deadline deadline)
    {
        long[] least = Least;
        Array.Fill(least, CostGraph.Infinite);
        least[goal] = 0;
        ties[goal] = 0;
        NextArc[goal] = NoArc;
        settledCount = 0;
        open.Clear(leastCost: 0);
        open.Add(goal, new Rank(0, 0));
        while (open.TryTake(out int node, out Rank rank))
        {
            bool isOutdated = rank.Cost != least[node] || rank.Tie != ties[node];
            if (isOutdated)
                continue;
            ReadOnlySpan<(int Arc, int Tail)> arcs = entering.AsSpan(firstEntering[node]..firstEntering[node + 1]);
            if (deadline.IsOverAfter(WorkPerNode + arcs.Length))
                return false;
            settled[settledCount] = node;
            settledCount++;
            foreach ((int arc, int tail) in arcs)
            {
                long cost = rank.Cost + costs[arc];
                if (cost <= least[tail] && cost < CostGraph.Infinite)
                    Relax(tail, arc, new Rank(cost, Math.Min(rank.Tie + tieCosts[arc], CostGraph.Infinite)));
            }
        }

        return true;
    }

    private void Relax(int node, int arc, Rank rank)
    {
        if (rank.Cost == Least[node] && rank.Tie >= ties[node])
            return;
        Least[node] = rank.Cost;
        ties[node] = rank.Tie;
        NextArc[node] = arc;
        open.Add(node, rank);
    }
}
