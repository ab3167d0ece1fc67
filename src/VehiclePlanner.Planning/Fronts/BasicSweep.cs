using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>The paper's δ, as a fraction, so that a cost of a whole number of levels never gains one from rounding.</summary>
internal readonly record struct Quantum(Int128 Numerator, Int128 Denominator)
{
    public double Value => (double)Numerator / (double)Denominator;

    public static Quantum Of(double delta) => new(Int128.Max((Int128)Math.Round(delta * 1e6), 1), 1_000_000);

    public int LevelsUp(long cost) => (int)Int128.Min((cost * Denominator + Numerator - 1) / Numerator, int.MaxValue);

    public int LevelsDown(long cost) => (int)Int128.Min(cost * Denominator / Numerator, int.MaxValue);
}

/// <summary>
/// Algorithm 1 of Clawson et al. as published: secondary costs are rounded up to whole levels, and W, the least primary cost to
/// each node within each budget, is filled in one upward sweep. It is here for fidelity and as a baseline, and it allocates.
/// </summary>
internal sealed class BasicSweep
{
    private const long MostTableCells = 1 << 28;

    private readonly Query query;
    private readonly CostGraph entering;
    private readonly GoalTree shortest;
    private readonly GoalTree safest;
    private readonly List<long[]> table = [];
    private readonly int[] arcLevels;
    private int[] safestLevel = [];
    private int[] shortestLevel = [];

    public BasicSweep(Query query, int levels, double? delta)
    {
        (this.query, entering) = (query, query.Graph.Reversed);
        (shortest, safest) = (
            new(entering.NodeCount, query.Graph.MostAtOneNode),
            new(entering.NodeCount, query.Graph.MostAtOneNode)
        );
        Delta = delta is { } given ? Quantum.Of(given) : new(Math.Max(query.Ceiling, 1), levels);
        TopLevel =
            query.Ceiling < query.ShortestRoute.Secondary
                ? Delta.LevelsDown(query.Ceiling)
                : Delta.LevelsUp(query.Ceiling);
        if (TopLevel > PlannerLimits.Levels || (long)TopLevel * entering.NodeCount > MostTableCells)
            throw new InputException(
                $"The method basic would need {TopLevel} levels on {entering.NodeCount} nodes, which is past its limit. "
                    + "Use fewer levels, or a larger delta."
            );
        if (entering.UsableArcs().Any(arc => arc.Secondary == 0))
            throw new InputException(
                "The method basic needs a positive secondary cost on every arc, and some here are zero. The other methods accept that."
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
        // These trees grow from the start, as the paper's do: planted on the graph itself, "toward the goal" means from the start.
        CostGraph graph = query.Graph;
        shortest.Plant(graph, graph.Primary, graph.Secondary, query.Start);
        safest.Plant(graph, graph.Secondary, graph.Primary, query.Start);
        bool complete =
            shortest.Grow(goal, CostGraph.Infinite, deadline) && safest.Grow(goal, CostGraph.Infinite, deadline);
        (safestLevel, shortestLevel) = (
            Array.ConvertAll(safest.Least, Delta.LevelsUp),
            Array.ConvertAll(shortest.Other, Delta.LevelsUp)
        );
        while (complete && table.Count <= TopLevel)
            complete = TrySweepLevel(deadline);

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

            // With rounded costs the recurrence can be worse than the level below, where a shortcut held. W must not rise.
            row[node] =
                level < safestLevel[node] ? CostGraph.Infinite
                : level >= shortestLevel[node] ? shortest.Least[node]
                : level == safestLevel[node] ? safest.Other[node]
                : Math.Min(W(node, level - 1), BestArrival(node, level).Cost);
        }

        table.Add(row);
        return true;
    }

    private (long Cost, int Arc) BestArrival(int node, int level)
    {
        (long Cost, int Arc) best = (CostGraph.Infinite, -1);
        for (int arc = entering.First[node]; arc < entering.End[node]; arc++)
        {
            if (
                arcLevels[arc] <= level
                && W(entering.Head[arc], level - arcLevels[arc]) + entering.Primary[arc] is long cost
                && cost < best.Cost
            )
                best = (cost, arc);
        }

        return best;
    }

    /// <summary>Walks back through the recurrence until a shortcut gave the value, and from there along that shortcut's tree.</summary>
    private bool TryRecover(int goal, int budget, List<Candidate> found)
    {
        List<int> backward = [];
        (int node, int level, long secondary) = (goal, budget, 0);
        while (level < shortestLevel[node] && level > safestLevel[node])
        {
            if (W(node, level) == W(node, level - 1))
            {
                level--;
                continue;
            }

            int arc = BestArrival(node, level).Arc;
            backward.Add(node);
            (node, level, secondary) = (
                entering.Head[arc],
                level - arcLevels[arc],
                secondary + entering.Secondary[arc]
            );
        }

        GoalTree tree = level >= shortestLevel[node] ? shortest : safest;
        secondary += tree == shortest ? shortest.Other[node] : safest.Least[node];
        for (; node != query.Start; node = tree.Next[node])
            backward.Add(node);
        if (query.Trail.TryLay(backward) is not { } step)
            return false;
        found.Add(new(W(goal, budget), secondary, step, AlongSafest: true, budget));
        return true;
    }
}
