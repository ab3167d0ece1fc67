using VehiclePlanner.Maps;

namespace VehiclePlanner.Simulation;

/// <summary>An upright block, such as a parked car or a door.</summary>
/// <param name="middle">Where it stands, and the direction of its length.</param>
/// <param name="size">The ground that it covers.</param>
internal sealed class Box(Pose2 middle, Footprint size)
{
    private readonly Point2 turnToLocal = Point2.Polar(1, -middle.Yaw);
    private readonly double halfDiagonal = size.TurningRadius;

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
    public double Cast(in Ray ray)
    {
        double aside = ray.Direction.Cross(middle.Position - ray.From);
        if (Math.Abs(aside) > halfDiagonal)
            return double.PositiveInfinity;
        Point2 from = ToLocal(ray.From);
        Point2 direction = ray.Direction.Rotated(turnToLocal);
        return Passage
            .Whole.Behind(from.X - size.HalfLength, direction.X)
            .Behind(-from.X - size.HalfLength, -direction.X)
            .Behind(from.Y - size.HalfWidth, direction.Y)
            .Behind(-from.Y - size.HalfWidth, -direction.Y)
            .Hit;
    }

    private Point2 ToLocal(Point2 point) => (point - middle.Position).Rotated(turnToLocal);
}
