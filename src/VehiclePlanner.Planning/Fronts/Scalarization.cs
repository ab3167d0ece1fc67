namespace VehiclePlanner.Planning;

/// <summary>
/// The paper's comparison: shortest paths by weighted sums. Each new weight is the slope between two points already found, so it
/// ends with exactly the corners of the front's convex hull, and can never find a point in a dent of the front.
/// </summary>
internal static class Scalarization
{
    /// <returns>False if time or room ran out.</returns>
    public static bool Run(Query query, int goal, Deadline deadline)
    {
        List<Candidate> found = [query.SafestRoute, query.ShortestRoute];
        Queue<(Candidate Safer, Candidate Shorter)> gaps = new([(query.SafestRoute, query.ShortestRoute)]);
        bool complete = true;
        while (complete && gaps.TryDequeue(out (Candidate Safer, Candidate Shorter) gap))
        {
            complete = TryBetween(query, goal, gap.Safer, gap.Shorter, deadline, out Candidate? corner);
            if (corner is not { } middle)
                continue;
            found.Add(middle);
            gaps.Enqueue((gap.Safer, middle));
            if (middle.Secondary < query.Ceiling)
                gaps.Enqueue((middle, gap.Shorter));
        }

        foreach (
            Candidate route in found.Where(route => route.Secondary <= query.Ceiling).OrderBy(route => route.Secondary)
        )
            query.Keep(route);
        return complete;
    }

    /// <summary>
    /// A* on the weighted sum, in exact integers. Ties go to the lower secondary cost, so the result is a corner and not a point on an edge.
    /// </summary>
    private static bool TryBetween(
        Query query,
        int goal,
        Candidate safer,
        Candidate shorter,
        Deadline deadline,
        out Candidate? corner
    )
    {
        CostGraph graph = query.Graph;
        (long perPrimary, long perSecondary) = (shorter.Secondary - safer.Secondary, safer.Primary - shorter.Primary);
        Int128 Weigh(long primary, long secondary) =>
            Math.BigMul(primary, perPrimary) + Math.BigMul(secondary, perSecondary);

        // The trees are only sure as far as they were grown.
        (Int128, long) Estimate(int node, long primary, long secondary) =>
            (
                Weigh(
                    primary + Math.Min(query.Shortest.Least[node], query.SafestRoute.Primary),
                    secondary + Math.Min(query.Safest.Least[node], query.Ceiling)
                ),
                secondary + Math.Min(query.Safest.Least[node], query.Ceiling)
            );

        corner = null;
        Int128 toBeat = Weigh(safer.Primary, safer.Secondary);
        int[] reachedFrom = new int[graph.NodeCount];
        bool[] isSettled = new bool[graph.NodeCount];
        PriorityQueue<(int Node, int From, long Primary, long Secondary), (Int128 Sum, long Secondary)> open = new([
            ((query.Start, -1, 0, 0), default),
        ]);
        while (open.TryDequeue(out (int Node, int From, long Primary, long Secondary) label, out _))
        {
            if (isSettled[label.Node])
                continue;
            (isSettled[label.Node], reachedFrom[label.Node]) = (true, label.From);
            if (label.Node == goal)
                return TryKeep(query, goal, reachedFrom, label.Primary, label.Secondary, ref corner);
            if (deadline.IsOverAfter(64 + graph.End[label.Node] - graph.First[label.Node]))
                return false;
            for (int arc = graph.First[label.Node]; arc < graph.End[label.Node]; arc++)
            {
                (int head, long primary, long secondary) = (
                    graph.Head[arc],
                    label.Primary + graph.Primary[arc],
                    label.Secondary + graph.Secondary[arc]
                );
                if (
                    !isSettled[head]
                    && graph.Primary[arc] < CostGraph.Infinite
                    && Estimate(head, primary, secondary) is var estimate
                    && estimate.Item1 < toBeat
                )
                    open.Enqueue((head, label.Node, primary, secondary), estimate);
            }
        }

        return true;
    }

    private static bool TryKeep(
        Query query,
        int goal,
        int[] reachedFrom,
        long primary,
        long secondary,
        ref Candidate? corner
    )
    {
        List<int> backward = [];
        for (int node = goal; node != query.Start; node = reachedFrom[node])
            backward.Add(node);
        int? step = query.Trail.TryLay(backward);
        corner = step is { } last && last != Trail.Root ? new(primary, secondary, last, AlongSafest: true) : null;
        return step is not null;
    }
}
