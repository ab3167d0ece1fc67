namespace VehiclePlanner.Planning;

/// <summary>Which cost the levels and the limit apply to.</summary>
internal enum CostOrder
{
    Usual,

    /// <summary>Of the primary cost: least exposure within a distance budget.</summary>
    Swapped,

    /// <summary>Both searches, collated into one front. The limit is of the secondary cost.</summary>
    Both,
}

/// <param name="Levels">The paper's m.</param>
/// <param name="Limit">The most secondary cost allowed.</param>
/// <param name="Method">How to search.</param>
/// <param name="Order">Which cost counts as the secondary one.</param>
/// <param name="From">
/// The least secondary cost that is of interest. The sweep spends its levels between this and the limit.
/// </param>
/// <param name="Delta">For <see cref="Method.Basic"/>, a level's width in place of Ṽ / m.</param>
/// <param name="MaxError">For the sweep, a front error to guarantee, as a fraction, in place of m levels.</param>
internal readonly record struct SearchOptions(
    int Levels,
    long Limit = CostGraph.Infinite,
    Method Method = Method.Sweep,
    CostOrder Order = CostOrder.Usual,
    long From = 0,
    double? Delta = null,
    double? MaxError = null
)
{
    public const double HighestMaxError = 1;
}
