namespace VehiclePlanner.Planning;

/// <summary>Arcs grouped by the node they leave. Costs are integers, so that every CPU finds the same front.</summary>
internal sealed class CostGraph
{
    /// <summary>
    /// The cost of an arc that may not be used, and of reaching an unreachable node. Three of them add up without
    /// overflow.
    /// </summary>
    public const long Infinite = 1L << 61;

    /// <summary>The highest cost of a usable arc.</summary>
    public const long MaxCost = (1L << 52) - 1;

    /// <summary>A graph with no arcs yet, and room for as many at each node as <paramref name="room"/> says.</summary>
    public CostGraph(ReadOnlySpan<int> room)
    {
        First = new int[room.Length];
        int slots = 0;
        for (int node = 0; node < room.Length; node++)
        {
            First[node] = slots;
            slots += room[node];
            MaxDegree = Math.Max(MaxDegree, room[node]);
        }

        End = [.. First];
        Head = new int[slots];
        Primary = new long[slots];
        Secondary = new long[slots];
        Reversed = this;
    }

    /// <summary>Shares the other graph's arrays, with the two costs exchanged.</summary>
    private CostGraph(CostGraph other)
    {
        First = other.First;
        End = other.End;
        Head = other.Head;
        Primary = other.Secondary;
        Secondary = other.Primary;
        MaxDegree = other.MaxDegree;
        Reversed = this;
    }

    public int NodeCount => First.Length;

    /// <summary>The most arcs that any node has room for.</summary>
    public int MaxDegree { get; }

    /// <summary>A node's arcs are those from its <see cref="First"/> up to its <see cref="End"/>.</summary>
    public int[] First { get; }

    public int[] End { get; }

    /// <summary>The node that each arc enters.</summary>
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

        var graph = new CostGraph(leaving) { Reversed = new CostGraph(entering) };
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
            swapped.Reversed = new CostGraph(Reversed) { Reversed = swapped };
        return swapped;
    }

    public int Add(int from, int to, long primary, long secondary)
    {
        int arc = End[from];
        End[from]++;
        Head[arc] = to;
        Primary[arc] = primary;
        Secondary[arc] = secondary;
        return arc;
    }

    public void PrefetchArcsOf(int node)
    {
        int first = First[node];
        int count = End[node] - first;
        Prefetch.Items(Head, first, count);
        Prefetch.Items(Primary, first, count);
        Prefetch.Items(Secondary, first, count);
    }

    public IEnumerable<Arc> UsableArcs()
    {
        for (int node = 0; node < NodeCount; node++)
        {
            for (int arc = First[node]; arc < End[node]; arc++)
            {
                if (Primary[arc] < Infinite)
                    yield return new Arc(node, Head[arc], Primary[arc], Secondary[arc]);
            }
        }
    }
}
