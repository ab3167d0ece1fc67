namespace VehiclePlanner.Planning;

/// <summary>The way to the goal along one cost's tree from every node, by which a label can finish early.</summary>
internal sealed class WayOn(CriteriaGraph graph)
{
    private readonly int criteria = graph.Criteria;
    private readonly int rowLength = PackedCosts.RowLength(graph.Criteria);

    // The nodes that reach the goal, from the goal outward.
    private readonly int[] nodes = new int[graph.NodeCount];
    private int count;

    public int[] NextArc { get; } = new int[graph.NodeCount];

    /// <summary>A row for each node: what the way from there adds to a label.</summary>
    public long[] Waste { get; } = new long[graph.NodeCount * PackedCosts.RowLength(graph.Criteria)];

    public void Follow(BackwardSearch tree)
    {
        tree.NextArc.CopyTo(NextArc, 0);
        tree.Settled.CopyTo(nodes);
        count = tree.Settled.Length;
    }

    /// <returns>False if time ran out.</returns>
    public bool TryAddUp(CriteriaQuery query, Deadline deadline)
    {
        WasteFrom(query.Goal).Clear();
        foreach (int node in nodes.AsSpan(1..count))
        {
            if (deadline.IsOverAfter(criteria))
                return false;
            int arc = NextArc[node];
            ReadOnlySpan<long> ofArc = query.WasteOf(arc);
            ReadOnlySpan<long> further = WasteFrom(graph.Arcs.Head[arc]);
            Span<long> sum = WasteFrom(node);
            for (int criterion = 0; criterion < sum.Length; criterion++)
                sum[criterion] = Math.Min(ofArc[criterion] + further[criterion], CostGraph.Infinite);
        }

        return true;
    }

    private Span<long> WasteFrom(int node) => Waste.AsSpan(node * rowLength, criteria);
}
