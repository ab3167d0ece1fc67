namespace VehiclePlanner.Planning;

/// <summary>
/// What every sweep of one query starts from. Its costs are aimed at the goal: a label's include the least still to go,
/// so an arc adds only what it wastes, which is never negative. They are in the sweep's order, lead cost first.
/// </summary>
internal sealed class CriteriaQuery(CriteriaGraph graph, CriteriaFront front)
{
    /// <summary>The ceiling of a cost that has no limit.</summary>
    public const long NoCeiling = CostGraph.Infinite - 1;

    // Each way on takes room for every cost at every node, so a graph with many costs has one for the first few only.
    private const int MaxWaysOn = 4;

    private readonly int criteria = graph.Criteria;
    private readonly int rowLength = PackedCosts.RowLength(graph.Criteria);

    // The most of each cost on the routes along the trees.
    private readonly long[] most = new long[graph.Criteria];
    private int lead;

    public CriteriaGraph Graph => graph;

    public CriteriaFront Front => front;

    public BackwardSearch Tree { get; } = new(graph);

    public RouteBuilder Route { get; } = new(graph);

    public WayOn[] WaysOn { get; } =
    [.. Enumerable.Range(0, Math.Min(graph.Criteria, MaxWaysOn)).Select(_ => new WayOn(graph))];

    public int Start { get; private set; }

    public int Goal { get; private set; }

    /// <summary>The costs of the label at the start.</summary>
    public long[] Least { get; } = new long[graph.Criteria];

    /// <summary>The most of each cost that a route may have.</summary>
    public long[] Ceilings { get; } = new long[graph.Criteria];

    /// <summary>
    /// A row for each arc: what it adds to a label. Some of that is infinite if the arc is closed, or leads nowhere.
    /// </summary>
    public long[] Waste { get; } = new long[checked(graph.ArcSlots * PackedCosts.RowLength(graph.Criteria))];

    public Span<long> WasteOf(int arc) => Waste.AsSpan(arc * rowLength, criteria);

    public void PrefetchArcsOf(int node)
    {
        int first = graph.Arcs.First[node];
        int count = graph.Arcs.End[node] - first;
        Prefetch.Items(graph.Arcs.Head, first, count);
        Prefetch.Items(Waste, first * rowLength, count * rowLength);
    }

    /// <summary>Grows a tree for each cost, and gives the front the route along each.</summary>
    /// <returns>Null if all is ready, or else why not.</returns>
    public PlanStatus? Prepare(int start, int goal, in CriteriaOptions options, Deadline deadline)
    {
        Start = start;
        Goal = goal;
        lead = 0;
        front.Clear();
        Array.Clear(most);
        for (int criterion = 0; criterion < criteria; criterion++)
            Ceilings[criterion] = Math.Clamp(options.LimitOf(criterion), -1, NoCeiling);
        if (!Tree.Prepare(goal, deadline))
            return PlanStatus.TimedOut;

        for (int criterion = 0; criterion < criteria; criterion++)
        {
            long[] tieCosts = graph.Costs[criterion == 0 ? 1 : 0];
            if (!Tree.Run(graph.Costs[criterion], tieCosts, deadline))
                return PlanStatus.TimedOut;
            if (Tree.Least[start] == CostGraph.Infinite)
                return PlanStatus.Unreachable;
            Least[criterion] = Tree.Least[start];
            front.Least[criterion] = Tree.Least[start];
            OfferTreeRoute();
            if (criterion < WaysOn.Length)
                WaysOn[criterion].Follow(Tree);
            if (!TryAim(criterion, deadline))
                return PlanStatus.TimedOut;
        }

        if (!CostVector.IsWithin(Least, Ceilings))
            return PlanStatus.LimitTooLow;
        if (!options.IsLeastOnly && !TryLeadWithWidest(deadline))
            return PlanStatus.TimedOut;
        foreach (WayOn way in WaysOn)
        {
            if (!way.TryAddUp(this, deadline))
                return PlanStatus.TimedOut;
        }

        return null;
    }

    /// <summary>Gives the front the last tree's route, if it is within the limits. The first cost must lead.</summary>
    public void OfferTreeRoute()
    {
        Route.Begin(Start);
        Route.Finish(Tree.NextArc);
        for (int criterion = 0; criterion < criteria; criterion++)
            most[criterion] = Math.Max(most[criterion], Route.Costs[criterion]);
        if (CostVector.IsWithin(Route.Costs, Ceilings))
            front.TryAdd(Route.Costs, Route.Nodes);
    }

    /// <summary>Turns costs from the graph's order to the sweep's, or back.</summary>
    public void Reorder(Span<long> costs)
    {
        long first = costs[0];
        costs[0] = costs[lead];
        costs[lead] = first;
    }

    /// <summary>
    /// The lead cost is never compared, so the sets of settled labels are smallest if it is the one that varies most.
    /// </summary>
    /// <returns>False if time ran out.</returns>
    private bool TryLeadWithWidest(Deadline deadline)
    {
        for (int criterion = 1; criterion < criteria; criterion++)
        {
            if (Spread(criterion) > Spread(lead))
                lead = criterion;
        }

        Reorder(Least);
        Reorder(Ceilings);
        for (int arc = 0; arc < graph.ArcSlots; arc++)
        {
            if (deadline.IsOverAfter(1))
                return false;
            Reorder(WasteOf(arc));
        }

        return true;
    }

    private double Spread(int criterion) => Math.Min(most[criterion], Ceilings[criterion]) / (Least[criterion] + 1.0);

    /// <returns>False if time ran out.</returns>
    private bool TryAim(int criterion, Deadline deadline)
    {
        CostGraph arcs = graph.Arcs;
        long[] costs = graph.Costs[criterion];
        long[] least = Tree.Least;
        int[] heads = arcs.Head;
        long[] waste = Waste;
        for (int node = 0; node < graph.NodeCount; node++)
        {
            int end = arcs.End[node];
            if (deadline.IsOverAfter(1 + end - arcs.First[node]))
                return false;
            long toGo = least[node];
            for (int arc = arcs.First[node]; arc < end; arc++)
            {
                long byArc = costs[arc] + least[heads[arc]];
                waste[arc * rowLength + criterion] = byArc < CostGraph.Infinite ? byArc - toGo : CostGraph.Infinite;
            }
        }

        return true;
    }
}
