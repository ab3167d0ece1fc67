using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

internal readonly record struct PlanRequest(
    Point2 Start,
    Point2 Goal,
    ExposureField Exposure,
    ObstacleSet Obstacles,
    SearchOptions Search
)
{
    /// <summary>The only ways to leave the start. Null if the vehicle can turn there and drive off any way.</summary>
    public Departure[]? Departures { get; init; }

    /// <summary>With further criteria it also says whether to search for the shortest route alone.</summary>
    public PolishScope PolishScope { get; init; }

    /// <summary>By criterion, and infinite where there is none. The search's own limit holds too.</summary>
    public double[]? Limits { get; init; }

    /// <summary>Whether a vehicle waits for the answer, so that a nearly shortest route will do.</summary>
    public bool IsUrgent { get; init; }

    /// <summary>The time by which a search with further criteria chooses its error. Null for no limit.</summary>
    public double? BudgetMs { get; init; }
}
