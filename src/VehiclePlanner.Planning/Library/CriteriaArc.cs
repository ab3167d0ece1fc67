namespace VehiclePlanner.Planning;

/// <summary>A directed arc with several costs.</summary>
/// <param name="from">The node that it leaves.</param>
/// <param name="to">The node that it enters.</param>
/// <param name="costs">One for each criterion, none negative.</param>
public sealed class CriteriaArc(int from, int to, params long[] costs)
{
    /// <summary>The node that it leaves.</summary>
    public int From => from;

    /// <summary>The node that it enters.</summary>
    public int To => to;

    /// <summary>One for each criterion.</summary>
    public IReadOnlyList<long> Costs => costs;
}
