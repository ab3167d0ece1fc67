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

    private readonly Point2 mountForward = mount.Forward;

    // The vehicle's heading as a vector, which is kept since every beam needs it.
    private double yaw;
    private Point2 forward = new(1, 0);

    /// <summary>How far a beam goes; infinite if no echo comes.</summary>
    /// <param name="direction">Of unit length, in the scanner's frame as seen from above.</param>
    /// <param name="firedAt">In seconds from now.</param>
    public double Range(Point2 direction, double firedAt)
    {
        Ray ray = Aim(direction.Rotated(mountForward), firedAt);
        double distance = world.Cast(ray, ReachMetres);
        foreach (Tuft tuft in world.Tufts)
            distance = Math.Min(distance, tuft.Cast(ray, random));
        if (world.FalseEchoShare > 0 && random.Next() < world.FalseEchoShare)
            distance = Math.Min(distance, random.Between(NearestDropMetres, FarthestDropMetres));
        return distance <= ReachMetres ? distance * ray.Stretch : double.PositiveInfinity;
    }

    /// <summary>A beam of the body's frame, as it lay in the world when it was fired.</summary>
    private Ray Aim(Point2 inBody, double firedAt)
    {
        if (world.Pose.Yaw != yaw)
        {
            yaw = world.Pose.Yaw;
            forward = world.Pose.Forward;
        }

        Point2 halfTurn = Point2.Polar(1, world.TurnRate * firedAt / 2);
        Point2 chord = forward.Rotated(halfTurn);
        Point2 position = world.Pose.Position + chord * (world.Speed * firedAt);
        Point2 heading = chord.Rotated(halfTurn);
        if (world.Ground.IsLevel)
            return new Ray(position + mount.Position.Rotated(heading), inBody.Rotated(heading), height, Climb: 0);

        Stance stance = world.Stance.Advanced(world.Felt.StanceRate, firedAt);
        Point2 roll = Point2.Polar(1, stance.Roll);
        Point2 pitch = Point2.Polar(1, stance.Pitch);
        (Point2 origin, double originUp) = Tilt(mount.Position, height, roll, pitch);
        (Point2 beam, double beamUp) = Tilt(inBody, 0, roll, pitch);
        double scale = 1 / beam.Length;
        Point2 from = position + origin.Rotated(heading);
        return new Ray(from, beam.Rotated(heading) * scale, stance.Height + originUp, beamUp * scale);
    }

    /// <summary>Rolls and then pitches a vector. Each angle is given as its cosine and sine.</summary>
    private static (Point2 FromAbove, double Up) Tilt(Point2 fromAbove, double up, Point2 roll, Point2 pitch)
    {
        Point2 leftAndUp = new Point2(fromAbove.Y, up).Rotated(roll);
        Point2 upAndAhead = new Point2(leftAndUp.Y, fromAbove.X).Rotated(pitch);
        return (new Point2(upAndAhead.Y, leftAndUp.X), upAndAhead.X);
    }
}
