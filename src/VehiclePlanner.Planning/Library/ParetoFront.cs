namespace VehiclePlanner.Planning;

/// <summary>A Pareto front.</summary>
/// <typeparam name="TCost">See <see cref="Route{TCost, TPlace}"/>.</typeparam>
/// <typeparam name="TPlace">See <see cref="Route{TCost, TPlace}"/>.</typeparam>
/// <param name="Status">Whether the search finished, or why there is no route.</param>
/// <param name="Routes">By rising secondary cost.</param>
public sealed record ParetoFront<TCost, TPlace>(PlanStatus Status, IReadOnlyList<Route<TCost, TPlace>> Routes);
