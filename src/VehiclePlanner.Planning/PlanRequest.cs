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

    public PolishScope PolishScope { get; init; }
}
