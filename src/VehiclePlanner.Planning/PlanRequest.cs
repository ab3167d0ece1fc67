using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

internal readonly record struct PlanRequest(
    Point2 Start,
    Point2 Goal,
    ExposureField Exposure,
    ObstacleSet Obstacles,
    SearchOptions Search
);
