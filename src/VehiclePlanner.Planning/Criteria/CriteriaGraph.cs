using System.Runtime.CompilerServices;

namespace VehiclePlanner.Planning;

/// <summary>
/// A <see cref="CostGraph"/> with further costs. It shares that graph's arcs and its two costs, so arcs that are added,
/// removed or priced there are so here too. The way back along an arc may cost something else, or not exist.
/// </summary>
internal sealed class CriteriaGraph
{
    public const int MaxCriteria = 11;

    public CriteriaGraph(CostGraph arcs, int criteria)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(criteria, 2);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(criteria, MaxCriteria);
        Arcs = arcs;
        Costs = new long[criteria][];
        Costs[0] = arcs.Primary;
        Costs[1] = arcs.Secondary;
        for (int criterion = 2; criterion < criteria; criterion++)
            Costs[criterion] = new long[arcs.Head.Length];
    }

    public CostGraph Arcs { get; }

    /// <summary>By criterion and then by arc. Any cost of <see cref="CostGraph.Infinite"/> closes an arc.</summary>
    public long[][] Costs { get; }

    public int Criteria => Costs.Length;

    public int NodeCount => Arcs.NodeCount;

    /// <summary>How many arcs there is room for.</summary>
    public int ArcSlots => Arcs.Head.Length;

    /// <summary>Somebody else's graph, and the numbers that its nodes have here.</summary>
    /// <param name="nodeCount">Nodes count from 0.</param>
    /// <param name="ends">The nodes that each arc joins.</param>
    /// <param name="costs">By criterion and then by arc.</param>
    public static (CriteriaGraph Graph, OrderedGraph Nodes) From(
        int nodeCount,
        (int From, int To)[] ends,
        long[][] costs
    )
    {
        // Ordering moves the arcs, so each carries its own index there in place of a cost.
        var indexed = new Arc[ends.Length];
        for (int index = 0; index < ends.Length; index++)
            indexed[index] = new Arc(ends[index].From, ends[index].To, Primary: index, Secondary: 0);
        var nodes = new OrderedGraph(nodeCount, indexed);
        var graph = new CriteriaGraph(nodes.Graph, costs.Length);
        for (int arc = 0; arc < graph.ArcSlots; arc++)
        {
            long index = nodes.Graph.Primary[arc];
            for (int criterion = 0; criterion < costs.Length; criterion++)
                graph.Costs[criterion][arc] = costs[criterion][index];
        }

        return (graph, nodes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsOpen(int arc)
    {
        foreach (long[] costs in Costs)
        {
            if (costs[arc] >= CostGraph.Infinite)
                return false;
        }

        return true;
    }
}
