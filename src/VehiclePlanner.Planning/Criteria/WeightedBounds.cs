namespace VehiclePlanner.Planning;

/// <summary>
/// Lagrangian bounds, which rule out a label that could keep each ceiling alone but not all of them together. Each is a
/// tree by a weighted sum of the costs. No way on is possible if its least sum is more than the ceilings leave.
/// </summary>
internal sealed class WeightedBounds
{
    private const int MaxTrees = 24;

    // The numbers that all trees together may hold, so a huge graph gets fewer trees.
    private const int MaxNumbers = 1 << 25;

    // About what a whole route's weighted sum comes to. It is large, so that rounding each arc down loses little.
    private const double Scale = 1L << 36;
    private const double FirstFactor = 2;

    private readonly CriteriaQuery query;
    private readonly int criteria;
    private readonly int maxTrees;
    private readonly long[] arcSums;

    // By tree and then by criterion, and by node and then by tree.
    private readonly double[] weights;
    private readonly long[] leastSums;

    // The weights to try next, how each is changed, and whether it last went up.
    private readonly double[] trial;
    private readonly double[] factors;
    private readonly bool[] wasRaised;
    private int trees;

    public WeightedBounds(CriteriaQuery query)
    {
        this.query = query;
        criteria = query.Graph.Criteria;
        maxTrees = Math.Clamp(MaxNumbers / query.Graph.NodeCount, 1, MaxTrees);
        arcSums = GC.AllocateUninitializedArray<long>(query.Graph.ArcSlots);
        weights = new double[maxTrees * criteria];
        leastSums = GC.AllocateUninitializedArray<long>(maxTrees * query.Graph.NodeCount);
        trial = new double[criteria];
        factors = new double[criteria];
        wasRaised = new bool[criteria];
    }

    /// <summary>A first cost that no route within the limits is below.</summary>
    public long LeastFirstCost { get; private set; }

    /// <summary>Grows the trees, and gives the front those of their routes that are within the limits.</summary>
    /// <returns>False if time ran out.</returns>
    public bool Prepare(Deadline deadline)
    {
        LeastFirstCost = query.Least[0];
        trial[0] = Scale / (LeastFirstCost + 1.0);
        for (int criterion = 1; criterion < criteria; criterion++)
        {
            long ceiling = query.Ceilings[criterion];
            trial[criterion] = ceiling < CriteriaQuery.NoCeiling ? Scale / (ceiling + 1.0) / (criteria - 1) : 0;
        }

        Array.Fill(factors, FirstFactor);
        for (trees = 0; trees < maxTrees; trees++)
        {
            if (!TryWeighArcs(deadline) || !query.Tree.Run(arcSums, query.Graph.Costs[0], deadline))
                return false;
            if (query.Tree.Least[query.Start] == CostGraph.Infinite)
                break;
            KeepTree();
            query.OfferTreeRoute();
            AdjustWeights(query.Route.Costs);
        }

        return true;
    }

    /// <summary>Whether no way on from a node keeps a label within all the ceilings. It must be within each.</summary>
    public bool RuleOut(int node, ReadOnlySpan<long> floor)
    {
        // The later trees are the better ones.
        for (int tree = trees - 1; tree >= 0; tree--)
        {
            if (RoomLeft(tree, floor, fromCriterion: 0) < leastSums[node * maxTrees + tree])
                return true;
        }

        return false;
    }

    /// <summary>The weighted sum of what the ceilings leave above a floor, rounded up.</summary>
    private double RoomLeft(int tree, ReadOnlySpan<long> floor, int fromCriterion)
    {
        long[] ceilings = query.Ceilings;
        double room = 0;
        for (int criterion = fromCriterion; criterion < floor.Length; criterion++)
            room += weights[tree * criteria + criterion] * (ceilings[criterion] - floor[criterion]);
        return room * (1 + CostVector.RoundingMargin);
    }

    private bool TryWeighArcs(Deadline deadline)
    {
        CostGraph arcs = query.Graph.Arcs;
        for (int node = 0; node < arcs.NodeCount; node++)
        {
            if (deadline.IsOverAfter(1 + (arcs.End[node] - arcs.First[node]) * criteria))
                return false;
            for (int arc = arcs.First[node]; arc < arcs.End[node]; arc++)
            {
                ReadOnlySpan<long> waste = query.WasteOf(arc);
                double sum = 0;
                for (int criterion = 0; criterion < criteria; criterion++)
                    sum += trial[criterion] * waste[criterion];
                arcSums[arc] = (long)Math.Clamp(sum, 0, CostGraph.MaxCost);
            }
        }

        return true;
    }

    private void KeepTree()
    {
        trial.CopyTo(weights, trees * criteria);
        long[] least = query.Tree.Least;
        for (int node = 0; node < least.Length; node++)
            leastSums[node * maxTrees + trees] = least[node];

        // What the other costs have no room for, the first must bear.
        double excess = least[query.Start] - RoomLeft(trees, query.Least, fromCriterion: 1);
        double detour = Math.Clamp(excess / trial[0] * (1 - CostVector.RoundingMargin), 0, CostGraph.Infinite);
        LeastFirstCost = Math.Max(LeastFirstCost, query.Least[0] + (long)detour);
    }

    /// <summary>Raises the weights of the costs that passed a limit and lowers the rest, by less after a turn.</summary>
    private void AdjustWeights(ReadOnlySpan<long> routeCosts)
    {
        for (int criterion = 1; criterion < criteria; criterion++)
        {
            bool isPassed = routeCosts[criterion] > query.Ceilings[criterion];
            if (trees > 0 && isPassed != wasRaised[criterion])
                factors[criterion] = Math.Sqrt(factors[criterion]);
            wasRaised[criterion] = isPassed;
            trial[criterion] *= isPassed ? factors[criterion] : 1 / factors[criterion];
        }
    }
}
