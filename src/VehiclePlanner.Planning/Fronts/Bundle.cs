namespace VehiclePlanner.Planning;

/// <summary>
/// Partial routes to one node that go on as one. Only one of them is kept, with the least that any of them costs. All
/// four costs include the least cost still to go.
/// </summary>
internal struct Bundle
{
    public long LeastPrimary;
    public long LeastSecondary;

    /// <summary>With <see cref="Secondary"/> and <see cref="Previous"/>, the route that is kept.</summary>
    public long Primary;
    public long Secondary;

    public int Node;

    /// <summary>The step of the trail that it came from.</summary>
    public int Previous;
}
