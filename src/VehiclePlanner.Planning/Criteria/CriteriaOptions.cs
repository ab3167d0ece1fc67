namespace VehiclePlanner.Planning;

/// <param name="MaxError">The front error to guarantee: 0 for exact, or null for the search to choose.</param>
/// <param name="Limits">
/// The most of each cost that is allowed, from the first on. <see cref="CostGraph.Infinite"/> is no limit.
/// </param>
/// <param name="IsLeastOnly">
/// Whether to find just the route of least first cost within the limits. That is done exactly.
/// </param>
/// <param name="BudgetMs">
/// The time to plan for, if it is limited. It is turned into a count of work, so a chosen error is the same on
/// every run. The <see cref="Deadline"/> is what enforces it.
/// </param>
internal readonly record struct CriteriaOptions(
    double? MaxError = null,
    long[]? Limits = null,
    bool IsLeastOnly = false,
    double? BudgetMs = null
)
{
    /// <summary>
    /// With <see cref="IsLeastOnly"/>, whether to stop after the rough sweep. Its route may be a few per cent from the
    /// least, and it may miss a route that only just keeps the limits.
    /// </summary>
    public bool IsRough { get; init; }

    /// <summary>The options of a user, for whom a limit on each cost but the first asks for a single route.</summary>
    /// <param name="criteria">How many costs the graph has.</param>
    /// <param name="laterLimits">Of the second cost and on; null for none.</param>
    /// <param name="maxError">See <see cref="MaxError"/>.</param>
    /// <param name="budgetMs">See <see cref="BudgetMs"/>.</param>
    public static CriteriaOptions Of(int criteria, IReadOnlyList<long?> laterLimits, double? maxError, double? budgetMs)
    {
        long[] limits = [CostGraph.Infinite, .. laterLimits.Select(limit => limit ?? CostGraph.Infinite)];
        bool isEachLimited = laterLimits.Count(limit => limit is not null) == criteria - 1;
        return new CriteriaOptions(maxError, limits, isEachLimited, budgetMs);
    }

    public long LimitOf(int criterion) =>
        Limits is not null && criterion < Limits.Length ? Limits[criterion] : CostGraph.Infinite;
}
