namespace VehiclePlanner.Planning;

/// <summary>The beginning of a route that polishing leaves alone.</summary>
/// <param name="Departure">The manoeuvre from the start, if any.</param>
/// <param name="HasFirstLeg">Whether the leg after that is kept too, since it leads out of a tight place.</param>
/// <param name="Costs">Of all that is kept.</param>
internal readonly record struct Lead(Departure? Departure, bool HasFirstLeg, Costs Costs);
