using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>A point of a path, and how the vehicle gets there from the point before.</summary>
internal readonly record struct Waypoint(Point2 Position)
{
    public bool IsReachedInReverse { get; init; }

    /// <summary>Whether the way here was planned with the body's heading, and so may be tighter than a route.</summary>
    public bool IsManoeuvre { get; init; }

    /// <summary>Whether the vehicle stops here, and lines up with what follows before it goes on.</summary>
    public bool IsStop { get; init; }

    /// <summary>Where the body points on its way here.</summary>
    public double YawFrom(Waypoint before)
    {
        Point2 way = Position - before.Position;
        return (IsReachedInReverse ? way * -1 : way).Bearing;
    }
}
