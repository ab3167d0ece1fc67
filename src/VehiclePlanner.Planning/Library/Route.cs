namespace VehiclePlanner.Planning;

/// <summary>A route and its two costs.</summary>
/// <typeparam name="TCost">Metres and exposure on a map; a graph's own integers on a graph.</typeparam>
/// <typeparam name="TPlace">A point on a map; a node's number on a graph.</typeparam>
/// <param name="Primary">On a map, the distance.</param>
/// <param name="Secondary">On a map, the exposure.</param>
/// <param name="Places">From the start to the goal.</param>
public sealed record Route<TCost, TPlace>(TCost Primary, TCost Secondary, IReadOnlyList<TPlace> Places);
