namespace VehiclePlanner.Planning;

/// <summary>A Pareto front.</summary>
/// <typeparam name="TCost">See <see cref="Route{TCost, TPlace}"/>.</typeparam>
/// <typeparam name="TPlace">See <see cref="Route{TCost, TPlace}"/>.</typeparam>
/// <param name="Status">Whether the search finished, or why there is no route.</param>
/// <param name="Routes">By rising secondary cost.</param>
public sealed record ParetoFront<TCost, TPlace>(PlanStatus Status, IReadOnlyList<Route<TCost, TPlace>> Routes)
{
    /// <summary>
    /// Every route on the graph or the roadmap is matched by one here that costs at most this fraction more, in both
    /// costs. It is the error that was asked for, or more if the search was cut short. Null if nothing is proved.
    /// </summary>
    public double? ErrorBound { get; init; }
}
