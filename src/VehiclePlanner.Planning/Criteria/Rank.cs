namespace VehiclePlanner.Planning;

/// <summary>A place in an order: by one cost, with ties broken by another.</summary>
internal readonly record struct Rank(long Cost, long Tie) : IComparable<Rank>
{
    public int CompareTo(Rank other) => Cost == other.Cost ? Tie.CompareTo(other.Tie) : Cost.CompareTo(other.Cost);
}
