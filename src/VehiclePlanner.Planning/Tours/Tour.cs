namespace VehiclePlanner.Planning;

/// <summary>What a <see cref="Plan"/> of many stops says of them.</summary>
/// <param name="Itinerary">As asked for, but with each stop where the routes reach it.</param>
/// <param name="Levels">The exposure per metre at each stop.</param>
internal sealed record Tour(Itinerary Itinerary, double[] Levels)
{
    /// <summary>The first stop that no route leads to, as an index into the stops.</summary>
    public int? UnreachableStop { get; init; }
}

/// <summary>The part of a whole route that leads to one visit.</summary>
/// <param name="End">Where the stop is, as an index into the route.</param>
/// <param name="Costs">Of this part alone.</param>
internal readonly record struct RouteLeg(int End, Costs Costs);
