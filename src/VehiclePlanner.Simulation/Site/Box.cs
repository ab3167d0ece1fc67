using System.Runtime.CompilerServices;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Simulation;

/// <summary>An upright block, such as a parked car or a door.</summary>
/// <param name="middle">Where it stands, and the direction of its length.</param>
/// <param name="size">The ground that it covers.</param>
internal sealed class Box(Pose2 middle, Footprint size)
{
    private readonly Point2 centre = middle.Position;
    private readonly Point2 turnToLocal = Point2.Polar(1, -middle.Yaw);
    private readonly double halfLength = size.HalfLength;
    private readonly double halfWidth = size.HalfWidth;

    /// <summary>Zero inside it.</summary>
    public double GapTo(Point2 point) => size.GapTo(ToLocal(point));

    /// <summary>Two rectangles that do not cross are nearest at a corner of one of them.</summary>
    public double GapTo(Pose2 pose, Footprint body)
    {
        double gap = double.PositiveInfinity;
        for (int corner = 0; corner < 4; corner++)
        {
            gap = Math.Min(gap, GapTo(pose.ToParent(body.Corner(corner))));
            gap = Math.Min(gap, body.GapTo(pose.ToLocal(middle.ToParent(size.Corner(corner)))));
        }

        return gap;
    }

    /// <summary>How far a ray goes before it meets the box; infinite if it misses.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Cast(in Ray ray)
    {
        Point2 from = ToLocal(ray.From);
        Point2 direction = ray.Direction.Rotated(turnToLocal);

        // Most rays pass to one side, and this finds them without a division.
        double halfBreadth = halfLength * Math.Abs(direction.Y) + halfWidth * Math.Abs(direction.X);
        return Math.Abs(from.Cross(direction)) > halfBreadth ? double.PositiveInfinity : CastLocally(from, direction);
    }

    private double CastLocally(Point2 from, Point2 direction)
    {
        // The ray's line crosses the box, which is therefore either ahead or behind.
        bool isOutsideEnds = Math.Abs(from.X) > halfLength;
        bool isOutsideSides = Math.Abs(from.Y) > halfWidth;
        if ((isOutsideEnds && from.X * direction.X >= 0) || (isOutsideSides && from.Y * direction.Y >= 0))
            return double.PositiveInfinity;
        double toEnd = isOutsideEnds ? (Math.Abs(from.X) - halfLength) / Math.Abs(direction.X) : 0;
        double toSide = isOutsideSides ? (Math.Abs(from.Y) - halfWidth) / Math.Abs(direction.Y) : 0;
        return Math.Max(toEnd, toSide);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Point2 ToLocal(Point2 point) => (point - centre).Rotated(turnToLocal);
}
