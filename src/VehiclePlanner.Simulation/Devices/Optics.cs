using System.Numerics;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Simulation;

/// <summary>Where a scanner's beams go as the vehicle moves and tilts, and what echoes them.</summary>
/// <param name="world">What there is to see.</param>
/// <param name="mount">Where the scanner is on the vehicle.</param>
/// <param name="height">Of its plane above the ground, in metres.</param>
/// <param name="random">Decides which beams meet a drop or a blade of grass.</param>
internal sealed class Optics(World world, Pose2 mount, double height, SeededRandom random)
{
    /// <summary>In a Husky's stock bracket.</summary>
    public const double UsualHeightMetres = 0.44;

    private const double ReachMetres = 20;

    // A drop echoes only between these ranges.
    private const double NearestDropMetres = 0.3;
    private const double FarthestDropMetres = 3;

    /// <summary>How far a beam goes; infinite if no echo comes.</summary>
    /// <param name="bearing">Counter-clockwise from the scanner's forward direction.</param>
    /// <param name="firedAt">In seconds from now.</param>
    public double Range(double bearing, double firedAt)
    {
        Pose2 vehicle = world.Pose.Advanced(world.Speed * firedAt, world.TurnRate * firedAt);
        Ray ray = world.Ground.IsLevel ? Level(vehicle, bearing) : Tilted(vehicle, bearing, firedAt);
        double distance = world.Cast(ray, ReachMetres);
        foreach (Tuft tuft in world.Tufts)
            distance = Math.Min(distance, tuft.Cast(ray, random));
        if (world.FalseEchoShare > 0 && random.Next() < world.FalseEchoShare)
            distance = Math.Min(distance, random.Between(NearestDropMetres, FarthestDropMetres));
        return distance <= ReachMetres ? distance * ray.Stretch : double.PositiveInfinity;
    }

    private Ray Level(Pose2 vehicle, double bearing)
    {
        Pose2 scanner = vehicle.ToParent(mount);
        return new Ray(scanner.Position, Point2.Polar(1, scanner.Yaw + bearing), height, Climb: 0);
    }

    private Ray Tilted(Pose2 vehicle, double bearing, double firedAt)
    {
        Stance stance = world.Stance.Advanced(world.Felt.StanceRate, firedAt);
        Matrix4x4 toLevel = stance.ToLevel;
        Point2 inBody = Point2.Polar(1, mount.Yaw + bearing);
        Vector3 origin = Vector3.Transform(new Vector3((float)mount.X, (float)mount.Y, (float)height), toLevel);
        Vector3 beam = Vector3.Transform(new Vector3((float)inBody.X, (float)inBody.Y, 0), toLevel);

        Point2 forward = vehicle.Forward;
        Point2 from = vehicle.Position + new Point2(origin.X, origin.Y).Rotated(forward);
        Point2 fromAbove = new Point2(beam.X, beam.Y).Rotated(forward);
        double scale = 1 / fromAbove.Length;
        return new Ray(from, fromAbove * scale, stance.Height + origin.Z, beam.Z * scale);
    }
}
