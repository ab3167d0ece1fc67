namespace VehiclePlanner.Planning;

/// <summary>Plans on any directed graph with up to 11 costs. One thread at a time may plan.</summary>
public sealed class CriteriaPlanner
{
    private readonly CriteriaGraph graph;
    private readonly OrderedGraph nodes;
    private readonly CriteriaSearch search;

    /// <summary>Takes a copy of the graph.</summary>
    /// <param name="nodeCount">Nodes count from 0.</param>
    /// <param name="criteria">How many costs each arc has, from 2 to 11.</param>
    /// <param name="arcs">Zero costs, parallel arcs and self-loops are all allowed.</param>
    public CriteriaPlanner(int nodeCount, int criteria, IEnumerable<CriteriaArc> arcs)
    {
        Require.Within(nodeCount, 1, PlannerLimits.GraphNodes);
        Require.Within(criteria, 2, CriteriaGraph.MaxCriteria);
        CriteriaArc[] all = [.. arcs];
        foreach (CriteriaArc arc in all)
        {
            Require.Within(arc.From, 0, nodeCount - 1);
            Require.Within(arc.To, 0, nodeCount - 1);
            Require.Within(arc.Costs.Count, criteria, criteria);
            foreach (long cost in arc.Costs)
                Require.Within(cost, 0, CostGraph.MaxCost);
        }

        long[][] costs = new long[criteria][];
        for (int criterion = 0; criterion < criteria; criterion++)
            costs[criterion] = Array.ConvertAll(all, arc => arc.Costs[criterion]);
        (graph, nodes) = CriteriaGraph.From(nodeCount, Array.ConvertAll(all, arc => (arc.From, arc.To)), costs);
        search = new CriteriaSearch(graph, CriteriaSearch.ManyLabels);
    }

    /// <summary>Finds the front, or with a limit on each but the first, the least first cost.</summary>
    /// <param name="start">A node.</param>
    /// <param name="goal">A node.</param>
    /// <param name="limits">The most allowed of the second cost, the third and so on. A null is no limit.</param>
    /// <param name="maxError">The front error to guarantee, from 0 to 1. Without it the planner chooses one.</param>
    /// <param name="budget">When it runs out, the routes found so far are returned.</param>
    public CriteriaPlan Plan(
        int start,
        int goal,
        IReadOnlyList<long?>? limits = null,
        double? maxError = null,
        TimeSpan? budget = null
    )
    {
        Require.Within(start, 0, graph.NodeCount - 1);
        Require.Within(goal, 0, graph.NodeCount - 1);
        Require.Within(limits?.Count ?? 0, 0, graph.Criteria - 1, nameof(limits));
        Require.Within(maxError ?? 0, 0, SearchOptions.HighestMaxError, nameof(maxError));
        double? budgetMs = budget?.TotalMilliseconds;
        Deadline deadline = new Deadline(LibraryClock.Instance).Start(budgetMs ?? double.PositiveInfinity);
        var options = CriteriaOptions.Of(graph.Criteria, limits ?? [], maxError, budgetMs);
        return new CriteriaPlan(search.Solve(nodes[start], nodes[goal], options, deadline), nodes);
    }
}
