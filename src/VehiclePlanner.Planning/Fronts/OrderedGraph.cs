namespace VehiclePlanner.Planning;

/// <summary>
/// Somebody else's graph, renumbered so that neighbours are near in memory, as a roadmap's are. A search then stays within the cache.
/// </summary>
internal sealed class OrderedGraph
{
    private const int PatchSize = 32;
    private const int Unplaced = -1;

    private readonly int[] placeOf;
    private readonly int[] numberAt;

    public OrderedGraph(int nodeCount, Arc[] arcs)
    {
        (placeOf, numberAt) = (new int[nodeCount], new int[nodeCount]);
        Order(CostGraph.FromArcs(nodeCount, arcs));
        Graph = CostGraph.FromArcs(
            nodeCount,
            Array.ConvertAll(arcs, arc => arc with { From = placeOf[arc.From], To = placeOf[arc.To] })
        );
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
        for (int placed = 0; seeds.TryPop(out int seed); )
        {
            if (placeOf[seed] != Unplaced)
                continue;
            (placeOf[seed], numberAt[placed]) = (placed, seed);
            for (int next = placed++, end = next + PatchSize; next < placed; next++)
            {
                foreach (int head in graph.Head.AsSpan(graph.First[numberAt[next]]..graph.End[numberAt[next]]))
                {
                    if (placeOf[head] == Unplaced && placed < end)
                        numberAt[placeOf[head] = placed++] = head;
                    else if (placeOf[head] == Unplaced)
                        seeds.Push(head);
                }
            }
        }
    }
}
