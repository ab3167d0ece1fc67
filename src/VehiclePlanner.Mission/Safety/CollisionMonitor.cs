using VehiclePlanner.Core;
using VehiclePlanner.Localization;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>
/// Tells whether the body would touch echoes of the newest scan before it could stop. It uses no map and no pose,
/// so it still works when they are wrong, and it remembers nothing.
/// </summary>
internal sealed class CollisionMonitor(MotionLimits limits)
{
    /// <summary>Kept free ahead once the vehicle has stopped.</summary>
    private const double FrontGapMetres = 0.1;

    /// <summary>The gap shrinks to what this time would cover, so that a turn on the spot needs none.</summary>
    private const double FrontGapSeconds = 10;

    /// <summary>Added all round the body.</summary>
    private const double BodyMarginMetres = 0.03;

    /// <summary>
    /// One stray echo is rain or dust. A thin post gives one too, but in scan after scan, so the obstacle layer has it.
    /// </summary>
    private const int MinEchoes = 2;

    /// <summary>The body is tried at this many places along its way.</summary>
    private const int Poses = 6;

    public bool WouldCollide(Cloud scan, double scanAgeSeconds, Twist motion)
    {
        if (motion == default)
            return false;

        // Braking evenly covers as much ground as going on at full speed for half of the braking time.
        double speed = Math.Max(motion.Speed, 0);
        double reactionSeconds = scanAgeSeconds + MpcController.Period + limits.CommandDelay;
        double seconds = reactionSeconds + speed / (2 * limits.Braking);
        double distance = speed * seconds + Math.Min(FrontGapMetres, FrontGapSeconds * speed);
        double turn = motion.TurnRate * (seconds + Math.Abs(motion.TurnRate) / (2 * limits.TurnAcceleration));

        Span<Body> bodies = stackalloc Body[Poses];
        for (int index = 0; index < Poses; index++)
        {
            Pose2 pose = default(Pose2).Advanced(distance * (index + 1) / Poses, turn * (index + 1) / Poses);
            bodies[index] = new Body(pose.Position, Point2.Polar(1, -pose.Yaw));
        }

        double reach = distance + limits.Vehicle.Body.Length;
        int touched = 0;
        foreach (Echo echo in scan.Echoes)
        {
            if (echo.Point.LengthSquared < reach * reach && AnyCovers(bodies, echo.Point))
                touched++;
        }

        return touched >= MinEchoes;
    }

    private bool AnyCovers(ReadOnlySpan<Body> bodies, Point2 point)
    {
        foreach (Body body in bodies)
        {
            Point2 inBody = (point - body.Position).Rotated(body.InverseRotation);
            bool isWithinLength = Math.Abs(inBody.X) < limits.Vehicle.Body.Length / 2 + BodyMarginMetres;
            bool isWithinWidth = Math.Abs(inBody.Y) < limits.Vehicle.Body.Width / 2 + BodyMarginMetres;
            if (isWithinLength && isWithinWidth)
                return true;
        }

        return false;
    }

    /// <summary>A pose whose sine and cosine are worked out once, not for every echo.</summary>
    private readonly record struct Body(Point2 Position, Point2 InverseRotation);
}
