namespace VehiclePlanner.Planning;

/// <summary>A directed arc with two costs, each from 0 to 2⁵² − 1.</summary>
/// <param name="From">The node that it leaves, counted from 0.</param>
/// <param name="To">The node that it enters.</param>
/// <param name="Primary">Such as a distance.</param>
/// <param name="Secondary">Such as an exposure.</param>
public readonly record struct Arc(int From, int To, long Primary, long Secondary);

/// <summary>Arcs grouped by the node they leave. Costs are integers, so that every CPU finds the same front.</summary>
internal sealed class CostGraph
{
    /// <summary>The cost of an arc that may not be used, and of reaching an unreachable node. Three of them add up without overflow.</summary>
    public const long Infinite = 1L << 61;

    /// <summary>The dearest usable arc.</summary>
    public const long MostCost = (1L << 52) - 1;

    /// <summary>A graph with no arcs yet, and room for as many at each node as <paramref name="room"/> says.</summary>
    public CostGraph(ReadOnlySpan<int> room)
    {
        First = new int[room.Length];
        int slots = 0;
        for (int node = 0; node < room.Length; slots += room[node++])
            (First[node], MostAtOneNode) = (slots, Math.Max(MostAtOneNode, room[node]));
        End = [.. First];
        (Head, Primary, Secondary) = (new int[slots], new long[slots], new long[slots]);
        Reversed = this;
    }

    private CostGraph(CostGraph other) =>
        (First, End, Head, Primary, Secondary, MostAtOneNode, Reversed) = (
            other.First,
            other.End,
            other.Head,
            other.Secondary,
            other.Primary,
            other.MostAtOneNode,
            this
        );

    public int NodeCount => First.Length;

    /// <summary>The most arcs that any node has room for.</summary>
    public int MostAtOneNode { get; }

    /// <summary>A node's arcs are those from its <see cref="First"/> up to its <see cref="End"/>.</summary>
    public int[] First { get; }

    public int[] End { get; }

    public int[] Head { get; }

    public long[] Primary { get; }

    public long[] Secondary { get; }

    /// <summary>The graph with every arc turned round. A roadmap is its own.</summary>
    public CostGraph Reversed { get; private set; }

    public static CostGraph FromArcs(int nodeCount, ReadOnlySpan<Arc> arcs)
    {
        int[] leaving = new int[nodeCount];
        int[] entering = new int[nodeCount];
        foreach (Arc arc in arcs)
        {
            leaving[arc.From]++;
            entering[arc.To]++;
        }

        var graph = new CostGraph(leaving) { Reversed = new(entering) };
        graph.Reversed.Reversed = graph;
        foreach (Arc arc in arcs)
        {
            graph.Add(arc.From, arc.To, arc.Primary, arc.Secondary);
            graph.Reversed.Add(arc.To, arc.From, arc.Primary, arc.Secondary);
        }

        return graph;
    }

    /// <summary>A view of the same arcs with the two costs exchanged.</summary>
    public CostGraph Swap()
    {
        var swapped = new CostGraph(this);
        if (Reversed != this)
            swapped.Reversed = new(Reversed) { Reversed = swapped };
        return swapped;
    }

    public int Add(int from, int to, long primary, long secondary)
    {
        int arc = End[from]++;
        (Head[arc], Primary[arc], Secondary[arc]) = (to, primary, secondary);
        return arc;
    }

    public void PrefetchArcsOf(int node)
    {
        (int first, int count) = (First[node], End[node] - First[node]);
        Prefetch.Items(Head, first, count);
        Prefetch.Items(Primary, first, count);
        Prefetch.Items(Secondary, first, count);
    }

    public IEnumerable<Arc> UsableArcs() =>
        from node in Enumerable.Range(0, NodeCount)
        from arc in Enumerable.Range(First[node], End[node] - First[node])
        where Primary[arc] < Infinite
        select new Arc(node, Head[arc], Primary[arc], Secondary[arc]);
}
