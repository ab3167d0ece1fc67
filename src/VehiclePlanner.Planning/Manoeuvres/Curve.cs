using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>A route as it will be driven.</summary>
/// <param name="Waypoints">From the start to the goal.</param>
/// <param name="EndYaw">The heading to turn to at the goal, if any.</param>
internal sealed record Curve(Waypoint[] Waypoints, double? EndYaw = null)
{
    /// <summary>A curve that is driven forward all the way.</summary>
    public static Curve Through(Point2[] points) => new(Array.ConvertAll(points, point => new Waypoint(point)));

    public Point2[] Positions() => Array.ConvertAll(Waypoints, waypoint => waypoint.Position);
}
