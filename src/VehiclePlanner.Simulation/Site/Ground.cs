using VehiclePlanner.Maps;

namespace VehiclePlanner.Simulation;

/// <summary>A level plain, and the rises on it.</summary>
internal sealed class Ground
{
    // The wheels, in proportion to the body as on a Husky.
    private const double WheelbasePerLength = 0.52;
    private const double TrackPerWidth = 0.83;
    private const double WheelRadiusPerLength = 0.17;

    public List<Rise> Rises { get; } = [];

    public bool IsLevel => Rises.Count == 0;

    public double HeightAt(Point2 point)
    {
        double height = 0;
        foreach (Rise rise in Rises)
            height = Math.Max(height, rise.HeightAt(point));
        return height;
    }

    /// <summary>The body lies in the plane that best fits its four wheels.</summary>
    public Stance StanceAt(Pose2 pose, Footprint body)
    {
        if (IsLevel)
            return default;
        double wheelbase = WheelbasePerLength * body.Length;
        double track = TrackPerWidth * body.Width;
        double radius = WheelRadiusPerLength * body.Length;
        var hubs = new Footprint(wheelbase, track);
        double frontLeft = Lift(pose.ToParent(hubs.Corner(0)), radius);
        double rearLeft = Lift(pose.ToParent(hubs.Corner(1)), radius);
        double rearRight = Lift(pose.ToParent(hubs.Corner(2)), radius);
        double frontRight = Lift(pose.ToParent(hubs.Corner(3)), radius);
        return new Stance(
            Height: (frontLeft + rearLeft + rearRight + frontRight) / 4,
            Roll: Math.Atan2(frontLeft + rearLeft - frontRight - rearRight, 2 * track),
            Pitch: Math.Atan2(rearLeft + rearRight - frontLeft - frontRight, 2 * wheelbase)
        );
    }

    /// <summary>How far a ray goes before it meets the ground; infinite if it never does.</summary>
    public double Cast(in Ray ray)
    {
        double nearest = Passage.Whole.Behind(ray.Height, ray.Climb).Hit;
        foreach (Rise rise in Rises)
            nearest = Math.Min(nearest, rise.Cast(ray));
        return nearest;
    }

    private double Lift(Point2 hub, double radius)
    {
        double lift = 0;
        foreach (Rise rise in Rises)
            lift = Math.Max(lift, rise.Lift(hub, radius));
        return lift;
    }
}
