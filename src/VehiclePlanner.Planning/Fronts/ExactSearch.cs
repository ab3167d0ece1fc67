namespace VehiclePlanner.Planning;

/// <summary>
/// Every point of the front, by label setting in the manner of BOA*. Labels leave the queue by rising secondary cost,
/// so one number a node tells whether a label is dominated. Its work has no useful bound, and it allocates: it is the
/// oracle.
/// </summary>
internal static class ExactSearch
{
    private const int WorkPerLabel = 64;

    /// <returns>False if time or room ran out.</returns>
    public static bool Run(Query query, Deadline deadline)
    {
        CostGraph graph = query.Graph;
        GoalTree shortest = query.Shortest;
        GoalTree safest = query.Safest;

        // The least primary cost of any label settled at each node.
        long[] best = new long[graph.NodeCount];
        Array.Fill(best, CostGraph.Infinite);
        var open = new PriorityQueue<(int Node, int Previous), (long Secondary, long Primary)>();
        open.Enqueue((query.Start, Trail.Root), (query.SafestRoute.Secondary, query.ShortestRoute.Primary));
        query.Keep(query.SafestRoute);

        bool complete = true;
        while (open.TryDequeue(out (int Node, int Previous) label, out (long Secondary, long Primary) costs))
        {
            int node = label.Node;
            if (costs.Primary >= best[node] || costs.Primary >= query.Found[^1].Primary)
                continue;
            int work = WorkPerLabel + graph.End[node] - graph.First[node];
            if (query.Trail.IsFull || deadline.IsOverAfter(work))
            {
                complete = false;
                break;
            }

            best[node] = costs.Primary;
            int step = node == query.Start ? Trail.Root : query.Trail.Add(node, label.Previous);

            // A label's costs include the least still to go. These are the costs so far.
            long travelled = costs.Primary - shortest.Least[node];
            long exposed = costs.Secondary - safest.Least[node];
            query.Keep(new Candidate(travelled + safest.Other[node], costs.Secondary, step, AlongSafest: true));
            for (int arc = graph.First[node]; arc < graph.End[node]; arc++)
            {
                int head = graph.Head[arc];
                long primary = travelled + graph.Primary[arc] + shortest.Least[head];
                long secondary = exposed + graph.Secondary[arc] + safest.Least[head];
                if (primary < best[head] && primary < query.Found[^1].Primary && secondary <= query.Ceiling)
                    open.Enqueue((head, step), (secondary, primary));
            }
        }

        if (query.ShortestRoute.Secondary <= query.Ceiling)
            query.Keep(query.ShortestRoute);
        return complete;
    }
}
