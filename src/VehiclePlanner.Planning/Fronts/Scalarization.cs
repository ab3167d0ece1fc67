namespace VehiclePlanner.Planning;

/// <summary>
/// The paper's comparison: shortest paths by weighted sums. Each new weight is the slope between two points already
/// found, so it ends with exactly the corners of the front's convex hull, and can never find a point in a dent of the
/// front.
/// </summary>
internal static class Scalarization
{
    private const int WorkPerNode = 64;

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

        IEnumerable<Candidate> withinLimit = found.Where(route => route.Secondary <= query.Ceiling);
        foreach (Candidate route in withinLimit.OrderBy(route => route.Secondary))
            query.Keep(route);
        return complete;
    }

    /// <summary>
    /// A* on the weighted sum, in exact integers. Ties go to the lower secondary cost, so the result is a corner and
    /// not a point on an edge.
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
        long perPrimary = shorter.Secondary - safer.Secondary;
        long perSecondary = safer.Primary - shorter.Primary;
        Int128 Weigh(long primary, long secondary) =>
            Math.BigMul(primary, perPrimary) + Math.BigMul(secondary, perSecondary);

        // The trees are only sure as far as they were grown.
        (Int128 Sum, long Secondary) Estimate(Arrival arrival)
        {
            long primary = arrival.Primary + Math.Min(query.Shortest.Least[arrival.Node], query.SafestRoute.Primary);
            long secondary = arrival.Secondary + Math.Min(query.Safest.Least[arrival.Node], query.Ceiling);
            return (Weigh(primary, secondary), secondary);
        }

        corner = null;
        Int128 toBeat = Weigh(safer.Primary, safer.Secondary);
        int[] reachedFrom = new int[graph.NodeCount];
        bool[] isSettled = new bool[graph.NodeCount];
        var open = new PriorityQueue<Arrival, (Int128 Sum, long Secondary)>();
        open.Enqueue(new Arrival(query.Start, From: -1, Primary: 0, Secondary: 0), default);
        while (open.TryDequeue(out Arrival arrival, out _))
        {
            int node = arrival.Node;
            if (isSettled[node])
                continue;
            isSettled[node] = true;
            reachedFrom[node] = arrival.From;
            if (node == goal)
                return TryRecover(query, arrival, reachedFrom, out corner);
            if (deadline.IsOverAfter(WorkPerNode + graph.End[node] - graph.First[node]))
                return false;
            for (int arc = graph.First[node]; arc < graph.End[node]; arc++)
            {
                int head = graph.Head[arc];
                if (isSettled[head] || graph.Primary[arc] >= CostGraph.Infinite)
                    continue;
                long primary = arrival.Primary + graph.Primary[arc];
                long secondary = arrival.Secondary + graph.Secondary[arc];
                var next = new Arrival(head, node, primary, secondary);
                (Int128 Sum, long Secondary) estimate = Estimate(next);
                if (estimate.Sum < toBeat)
                    open.Enqueue(next, estimate);
            }
        }

        return true;
    }

    /// <returns>False if room ran out.</returns>
    private static bool TryRecover(Query query, Arrival atGoal, int[] reachedFrom, out Candidate? corner)
    {
        corner = null;
        List<int> backward = [];
        for (int node = atGoal.Node; node != query.Start; node = reachedFrom[node])
            backward.Add(node);
        if (query.Trail.TryAddRoute(backward) is not { } step)
            return false;
        if (step != Trail.Root)
            corner = new Candidate(atGoal.Primary, atGoal.Secondary, step, AlongSafest: true);
        return true;
    }

    /// <summary>One way of reaching a node, with its costs so far.</summary>
    private readonly record struct Arrival(int Node, int From, long Primary, long Secondary);
}
