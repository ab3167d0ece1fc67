namespace VehiclePlanner.Planning;

/// <summary>
/// Finds the route of least first cost within all the limits, exactly. Exact sweeps run under a ceiling on the first
/// cost that starts at its lower bound and rises, so each sees only the labels that are nearly good enough.
/// </summary>
internal sealed class LeastWithinLimits(CriteriaQuery query, ICriteriaSweep sweep)
{
    // A rough sweep comes first, so that a search that is cut short has a route.
    private const double RoughError = 0.05;

    // The first ceiling is this share of the lower bound above it.
    private const int FirstGapDivisor = 4096;

    private readonly WeightedBounds bounds = new(query);
    private readonly CriteriaFront front = query.Front;

    // No route within the limits has a first cost below this.
    private long lowerBound;

    private bool IsSolved => lowerBound >= front.LeastFirstCost();

    public CriteriaFront Run(bool isRough, Deadline deadline)
    {
        lowerBound = front.Least[0];
        bool isComplete = IsSolved || Search(isRough, deadline);
        front.KeepLeast();
        return front.Finish(isComplete, CostVector.Excess(front.LeastFirstCost(), lowerBound));
    }

    /// <returns>False if time or room ran out.</returns>
    private bool Search(bool isRough, Deadline deadline)
    {
        SweepEnd rough = Sweep(new SweepLevel(RoughError, IsLeastOnly: true), deadline);
        if (rough == SweepEnd.Done && (isRough || sweep.RuledOutAll))
            return true;
        if (rough == SweepEnd.OutOfTime || !bounds.Prepare(deadline))
            return false;

        lowerBound = bounds.LeastFirstCost;
        long limit = query.Ceilings[0];
        long gap = lowerBound / FirstGapDivisor + 1;
        while (!IsSolved && lowerBound <= limit)
        {
            long highest = Math.Min(front.LeastFirstCost() - 1, limit);
            bool isBoundFarOff = gap > bounds.LeastFirstCost;
            query.Ceilings[0] = isBoundFarOff ? highest : Math.Min(bounds.LeastFirstCost + gap, highest);
            if (Sweep(new SweepLevel(Error: 0, IsLeastOnly: true, Bounds: bounds), deadline) != SweepEnd.Done)
                return false;
            lowerBound = sweep.RuledOutAll ? query.Ceilings[0] + 1 : front.LeastFirstCost();
            gap *= 2;
        }

        return true;
    }

    private SweepEnd Sweep(in SweepLevel level, Deadline deadline)
    {
        front.BeginLevel();
        SweepEnd end = sweep.Run(level, deadline);
        if (end == SweepEnd.Done)
            front.KeepAll();
        return end;
    }
}
