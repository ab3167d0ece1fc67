namespace VehiclePlanner.Planning;

/// <summary>A <see cref="CriteriaSweep{T}"/> of whichever size the graph needs.</summary>
internal interface ICriteriaSweep
{
    /// <summary>The work of the last sweep, in steps of a few nanoseconds.</summary>
    long Work { get; }

    /// <summary>What the last sweep proved, if it was done. Limits can make it more than the level's error.</summary>
    double ErrorBound { get; }

    /// <summary>Whether the last sweep, if it was done, proved that no route is within the limits.</summary>
    bool RuledOutAll { get; }

    SweepEnd Run(in SweepLevel sweepLevel, Deadline deadline);

    static ICriteriaSweep For(CriteriaQuery query, int labels) =>
        PackedCosts.RowLength(query.Graph.Criteria) switch
        {
            4 => new CriteriaSweep<FourCosts>(query, labels),
            8 => new CriteriaSweep<FourMore<FourCosts>>(query, labels),
            _ => new CriteriaSweep<FourMore<FourMore<FourCosts>>>(query, labels),
        };
}
