namespace VehiclePlanner.Planning;

/// <summary>
/// Somebody else's graph, renumbered so that neighbours are near in memory, as a roadmap's are. A search then stays
/// within the cache.
/// </summary>
internal sealed class OrderedGraph
{
    private const int PatchSize = 32;
    private const int Unplaced = -1;

    private readonly int[] placeOf;
    private readonly int[] numberAt;
    private int placed;

    public OrderedGraph(int nodeCount, Arc[] arcs)
    {
        placeOf = new int[nodeCount];
        numberAt = new int[nodeCount];
        Order(CostGraph.FromArcs(nodeCount, arcs));
        Arc[] renumbered = Array.ConvertAll(arcs, arc => arc with { From = placeOf[arc.From], To = placeOf[arc.To] });
        Graph = CostGraph.FromArcs(nodeCount, renumbered);
    }

    public CostGraph Graph { get; }

    /// <summary>Where a node of the original graph is in <see cref="Graph"/>.</summary>
    public int this[int number] => placeOf[number];

    /// <summary>A route in the original graph's numbers.</summary>
    public int[] Numbers(ReadOnlySpan<int> route) => Array.ConvertAll(route.ToArray(), place => numberAt[place]);

    /// <summary>Grows small patches breadth first, each from the edge of an earlier one.</summary>
    private void Order(CostGraph graph)
    {
        Array.Fill(placeOf, Unplaced);
        Stack<int> seeds = new(Enumerable.Range(0, placeOf.Length));
        while (seeds.TryPop(out int seed))
        {
            if (placeOf[seed] == Unplaced)
                GrowPatch(graph, seed, seeds);
        }
    }

    /// <summary>The neighbours that the patch has no room for become seeds.</summary>
    private void GrowPatch(CostGraph graph, int seed, Stack<int> seeds)
    {
        int first = placed;
        Place(seed);
        for (int next = first; next < placed; next++)
        {
            int node = numberAt[next];
            foreach (int head in graph.Head.AsSpan(graph.First[node]..graph.End[node]))
            {
                if (placeOf[head] != Unplaced)
                    continue;
                if (placed < first + PatchSize)
                    Place(head);
                else
                    seeds.Push(head);
            }
        }
    }

    private void Place(int number)
    {
        placeOf[number] = placed;
        numberAt[placed] = number;
        placed++;
    }
}
