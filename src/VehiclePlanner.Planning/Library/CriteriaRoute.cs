namespace VehiclePlanner.Planning;

/// <summary>A route and all its costs.</summary>
public sealed class CriteriaRoute
{
    internal CriteriaRoute(long[] costs, int[] places)
    {
        Costs = costs;
        Places = places;
    }

    /// <summary>One for each criterion.</summary>
    public IReadOnlyList<long> Costs { get; }

    /// <summary>The nodes from the start to the goal.</summary>
    public IReadOnlyList<int> Places { get; }
}
