namespace VehiclePlanner.Planning;

/// <summary>
/// What every method starts from: the graph, the two trees toward the goal, and somewhere to leave routes.
/// </summary>
internal sealed class Query(CostGraph graph, int labelCapacity, int maxRoutes)
{
    private readonly CostGraph swapped = graph.Swap();

    /// <summary>Whether the methods see the two costs exchanged.</summary>
    public bool IsSwapped { get; private set; }

    public CostGraph Graph => IsSwapped ? swapped : graph;

    public GoalTree Shortest { get; } = new(graph.NodeCount, graph.Reversed.MaxDegree);

    public GoalTree Safest { get; } = new(graph.NodeCount, graph.Reversed.MaxDegree);

    public Trail Trail { get; } = new(labelCapacity);

    /// <summary>The routes found, by rising secondary cost and falling primary cost.</summary>
    public List<Candidate> Found { get; } = new(maxRoutes);

    public int Start { get; private set; }

    /// <summary>The most secondary cost that is of interest: Ṽ, or the limit if that is lower.</summary>
    public long Ceiling { get; private set; }

    public Candidate SafestRoute => new(Safest.Other[Start], Safest.Least[Start], Trail.Root, AlongSafest: true);

    public Candidate ShortestRoute => new(Shortest.Least[Start], Shortest.Other[Start], Trail.Root, AlongSafest: false);

    /// <summary>Grows each tree as far as the start, which gives the two ends of the front.</summary>
    /// <returns>False if time ran out.</returns>
    public bool FindEnds(int start, int goal, long limit, bool swap, Deadline deadline)
    {
        Start = start;
        IsSwapped = swap;
        Found.Clear();
        Trail.Begin(start);
        CostGraph reversed = Graph.Reversed;
        Shortest.Reset(reversed, reversed.Primary, reversed.Secondary, goal);
        Safest.Reset(reversed, reversed.Secondary, reversed.Primary, goal);
        if (!Shortest.Reach(start, deadline))
            return false;
        Ceiling = Math.Min(ShortestRoute.Secondary, limit);
        bool isUnreachable = ShortestRoute.Primary == CostGraph.Infinite;
        return isUnreachable || Safest.Reach(start, deadline);
    }

    /// <summary>Grows each tree on, as far as a route on the front can reach.</summary>
    /// <returns>False if time ran out.</returns>
    public bool GrowTrees(Deadline deadline) =>
        Safest.Grow(Start, Ceiling, deadline) && Shortest.Grow(Start, SafestRoute.Primary, deadline);

    /// <summary>Drops the routes below a range of interest, but never all of them.</summary>
    public void DropBelow(long secondary)
    {
        int count = 0;
        while (count < Found.Count - 1 && Found[count].Secondary < secondary)
            count++;
        Found.RemoveRange(0, count);
    }

    /// <summary>
    /// Appends a route whose secondary cost is no lower than any so far, unless the last one dominates it.
    /// </summary>
    public void Keep(in Candidate route)
    {
        if (Found.Count > 0 && route.Primary >= Found[^1].Primary)
            return;
        if (Found.Count > 0 && route.Secondary == Found[^1].Secondary)
            Found[^1] = route;
        else
            Found.Add(route);
    }
}
