using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// Algorithm 1 of Clawson et al. as published: secondary costs are rounded up to whole levels, and W, the least primary
/// cost to each node within each budget, is filled in one upward sweep. It is here for fidelity and as a baseline, and
/// it allocates.
/// </summary>
internal sealed class BasicSweep
{
    private const long MaxTableCells = 1 << 28;

    private readonly Query query;
    private readonly CostGraph entering;
    private readonly GoalTree shortest;
    private readonly GoalTree safest;
    private readonly List<long[]> table = [];

    // Secondary costs in whole levels: of each arc, and of the safest and the shortest way to each node.
    private readonly int[] arcLevels;
    private int[] safestLevel = [];
    private int[] shortestLevel = [];

    public BasicSweep(Query query, int levels, double? delta)
    {
        this.query = query;
        entering = query.Graph.Reversed;
        shortest = new GoalTree(entering.NodeCount, query.Graph.MaxDegree);
        safest = new GoalTree(entering.NodeCount, query.Graph.MaxDegree);
        Delta = delta is { } given ? Quantum.Of(given) : new Quantum(Math.Max(query.Ceiling, 1), levels);
        bool isLimited = query.Ceiling < query.ShortestRoute.Secondary;
        TopLevel = isLimited ? Delta.LevelsDown(query.Ceiling) : Delta.LevelsUp(query.Ceiling);
        if (TopLevel > PlannerLimits.Levels || (long)TopLevel * entering.NodeCount > MaxTableCells)
            throw new InputException(
                $"The method basic would need {TopLevel} levels on {entering.NodeCount} nodes, "
                    + "which is past its limit. Use fewer levels, or a larger delta."
            );
        if (entering.UsableArcs().Any(arc => arc.Secondary == 0))
            throw new InputException(
                "The method basic needs a positive secondary cost on every arc, and some here are zero. "
                    + "The other methods accept that."
            );
        arcLevels = Array.ConvertAll(entering.Secondary, Delta.LevelsUp);
    }

    public Quantum Delta { get; }

    public int TopLevel { get; }

    /// <summary>Above the last level swept.</summary>
    public int LevelsDone => table.Count;

    /// <summary>The paper's W, at a budget of so many δ.</summary>
    public long W(int node, int level) => table[level][node];

    /// <returns>False if time or room ran out.</returns>
    public bool Run(int goal, Deadline deadline)
    {
        // These trees grow from the start, as the paper's do: run on the graph itself, "toward the goal" means from the
        // start.
        CostGraph graph = query.Graph;
        shortest.Reset(graph, graph.Primary, graph.Secondary, query.Start);
        safest.Reset(graph, graph.Secondary, graph.Primary, query.Start);
        bool complete =
            shortest.Grow(goal, CostGraph.Infinite, deadline) && safest.Grow(goal, CostGraph.Infinite, deadline);
        safestLevel = Array.ConvertAll(safest.Least, Delta.LevelsUp);
        shortestLevel = Array.ConvertAll(shortest.Other, Delta.LevelsUp);
        while (complete && table.Count <= TopLevel)
            complete = TrySweepLevel(deadline);
        bool recoveredAll = TryKeepRoutes(goal);
        return complete && recoveredAll;
    }

    /// <summary>Leaves in the query the two ends of the front, and a route for each level at which W falls.</summary>
    /// <returns>False if room ran out.</returns>
    private bool TryKeepRoutes(int goal)
    {
        bool complete = true;
        List<Candidate> found = [query.SafestRoute with { Level = Delta.LevelsUp(query.SafestRoute.Secondary) }];
        if (query.ShortestRoute.Secondary <= query.Ceiling)
            found.Add(query.ShortestRoute with { Level = TopLevel });
        for (int level = 1; level < table.Count; level++)
        {
            if (W(goal, level) < W(goal, level - 1))
                complete &= TryRecover(goal, level, found);
        }

        foreach (Candidate route in found.OrderBy(route => (route.Secondary, route.Primary, route.Level)))
            query.Keep(route);
        return complete;
    }

    private bool TrySweepLevel(Deadline deadline)
    {
        int level = table.Count;
        long[] row = new long[entering.NodeCount];
        for (int node = 0; node < row.Length; node++)
        {
            if (deadline.IsOverAfter(1 + entering.End[node] - entering.First[node]))
                return false;
            row[node] = Recurrence(node, level);
        }

        table.Add(row);
        return true;
    }

    private long Recurrence(int node, int level)
    {
        // The two trees give the answer at both ends of a node's range of levels.
        if (level < safestLevel[node])
            return CostGraph.Infinite;
        if (level >= shortestLevel[node])
            return shortest.Least[node];
        if (level == safestLevel[node])
            return safest.Other[node];

        // With rounded costs the recurrence can be worse than the level below, where a shortcut held. W must not rise.
        return Math.Min(W(node, level - 1), BestArrival(node, level).Cost);
    }

    private (long Cost, int Arc) BestArrival(int node, int level)
    {
        (long Cost, int Arc) best = (CostGraph.Infinite, -1);
        for (int arc = entering.First[node]; arc < entering.End[node]; arc++)
        {
            if (arcLevels[arc] > level)
                continue;
            long cost = W(entering.Head[arc], level - arcLevels[arc]) + entering.Primary[arc];
            if (cost < best.Cost)
                best = (cost, arc);
        }

        return best;
    }

    /// <summary>
    /// Walks back through the recurrence until a shortcut gave the value, and from there along that shortcut's tree.
    /// </summary>
    private bool TryRecover(int goal, int budget, List<Candidate> found)
    {
        List<int> backward = [];
        int node = goal;
        int level = budget;
        long secondary = 0;
        while (level < shortestLevel[node] && level > safestLevel[node])
        {
            if (W(node, level) == W(node, level - 1))
            {
                level--;
                continue;
            }

            int arc = BestArrival(node, level).Arc;
            backward.Add(node);
            node = entering.Head[arc];
            level -= arcLevels[arc];
            secondary += entering.Secondary[arc];
        }

        GoalTree tree = level >= shortestLevel[node] ? shortest : safest;
        secondary += tree == shortest ? shortest.Other[node] : safest.Least[node];
        for (; node != query.Start; node = tree.Next[node])
            backward.Add(node);
        if (query.Trail.TryAddRoute(backward) is not { } step)
            return false;
        found.Add(new Candidate(W(goal, budget), secondary, step, AlongSafest: true, budget));
        return true;
    }
}
