using VehiclePlanner.Maps;

namespace VehiclePlanner.Simulation;

/// <summary>A bump, a hump or a ramp right across the site: the ground climbs, stays level, and falls again.</summary>
/// <param name="foot">A point where it begins to climb, and the direction in which it does.</param>
/// <param name="height">Of its top, in metres.</param>
/// <param name="slopeLength">Of each slope, as seen from above.</param>
/// <param name="topLength">Of the level part.</param>
internal sealed class Rise(Pose2 foot, double height, double slopeLength, double topLength)
{
    private readonly Point2 uphill = foot.Forward;
    private readonly double grade = height / slopeLength;
    private readonly double length = 2 * slopeLength + topLength;

    public double HeightAt(Point2 point) => HeightAlong(Along(point));

    /// <summary>How far it lifts a wheel whose hub is over a point. A wheel rounds off its edges.</summary>
    public double Lift(Point2 hub, double radius)
    {
        double along = Along(hub);

        // The wheel rests on the level, on one of the slopes, or on one of the edges of the top.
        double toSlope = radius * grade / Math.Sqrt(1 + grade * grade);
        double toNearEdge = slopeLength - along;
        double lift = 0;
        foreach (double offset in (ReadOnlySpan<double>)[0, toSlope, -toSlope, toNearEdge, toNearEdge + topLength])
        {
            if (Math.Abs(offset) >= radius)
                continue;
            double rimHeight = radius - Math.Sqrt(radius * radius - offset * offset);
            lift = Math.Max(lift, HeightAlong(along + offset) - rimHeight);
        }

        return lift;
    }

    /// <summary>How far a ray goes before it meets the rise; infinite if it misses.</summary>
    public double Cast(in Ray ray)
    {
        double along = Along(ray.From);
        double slopeClimb = grade * ray.Direction.Dot(uphill);
        return Passage
            .Whole.Behind(ray.Height - height, ray.Climb)
            .Behind(ray.Height - grade * along, ray.Climb - slopeClimb)
            .Behind(ray.Height - grade * (length - along), ray.Climb + slopeClimb)
            .Hit;
    }

    private double Along(Point2 point) => (point - foot.Position).Dot(uphill);

    private double HeightAlong(double along) => Math.Clamp(grade * Math.Min(along, length - along), 0, height);
}
