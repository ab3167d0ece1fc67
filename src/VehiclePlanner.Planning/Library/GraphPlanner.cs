using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>Plans on any directed graph with two costs. One thread at a time may plan.</summary>
public sealed class GraphPlanner
{
    private readonly OrderedGraph graph;
    private readonly FrontSearch search;
    private readonly int nodeCount;
    private readonly int levels;

    /// <summary>Takes a copy of the graph.</summary>
    /// <param name="nodeCount">Nodes count from 0.</param>
    /// <param name="arcs">Zero costs, parallel arcs and self-loops are all allowed.</param>
    /// <param name="levels">The paper's m. More give a finer front.</param>
    public GraphPlanner(int nodeCount, IEnumerable<Arc> arcs, int levels = 768)
    {
        Require.Within(nodeCount, 1, PlannerLimits.GraphNodes);
        Require.Within(levels, 1, PlannerLimits.Levels);
        Arc[] all = [.. arcs];
        foreach (Arc arc in all)
        {
            Require.Within(arc.From, 0, nodeCount - 1);
            Require.Within(arc.To, 0, nodeCount - 1);
            Require.Within(arc.Primary, 0, CostGraph.MaxCost);
            Require.Within(arc.Secondary, 0, CostGraph.MaxCost);
        }

        this.nodeCount = nodeCount;
        this.levels = levels;
        graph = new OrderedGraph(nodeCount, all);
        search = new FrontSearch(graph.Graph, levels, FrontSearch.LabelsFor(Method.Exact));
    }

    /// <summary>A front error for <see cref="Method.Sweep"/> to guarantee in place of levels, from 0 to 1.</summary>
    public double? MaxError
    {
        get;
        set
        {
            Require.Within(value ?? 0, 0, SearchOptions.HighestMaxError, nameof(MaxError));
            field = value;
        }
    }

    /// <summary>Finds the front of primary against secondary cost.</summary>
    /// <param name="start">A node.</param>
    /// <param name="goal">A node.</param>
    /// <param name="limit">The most secondary cost allowed.</param>
    /// <param name="budget">When it runs out, the routes found so far are returned.</param>
    /// <param name="method">How to search.</param>
    /// <exception cref="InputException"><see cref="Method.Basic"/> cannot be used on this problem.</exception>
    public ParetoFront<long, int> Plan(
        int start,
        int goal,
        long limit = long.MaxValue,
        TimeSpan? budget = null,
        Method method = Method.Sweep
    )
    {
        Require.Within(start, 0, nodeCount - 1);
        Require.Within(goal, 0, nodeCount - 1);
        double budgetMs = budget?.TotalMilliseconds ?? double.PositiveInfinity;
        Deadline deadline = new Deadline(LibraryClock.Instance).Start(budgetMs);
        double? maxError = method == Method.Sweep ? MaxError : null;
        var options = new SearchOptions(levels, Math.Min(limit, CostGraph.Infinite), method, MaxError: maxError);
        Front front = search.Solve(graph[start], graph[goal], options, deadline);
        List<Route<long, int>> routes = [];
        for (int option = 0; option < front.Count; option++)
        {
            int[] nodes = graph.Numbers(front.Route(option));
            routes.Add(new Route<long, int>(front.Primary(option), front.Secondary(option), nodes));
        }

        return new ParetoFront<long, int>(front.Status, [.. routes]) { ErrorBound = front.ErrorBound };
    }
}
