using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>The newest scan and the obstacles, in the map frame.</summary>
internal sealed record ScanView(Point2[] Points, Point2[] Obstacles) : Report;
