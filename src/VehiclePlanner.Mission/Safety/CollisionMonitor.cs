using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>
/// Tells what the body would sweep before it could stop: an echo, or ground that has not been seen. It uses no map and
/// no pose, so it still works when they are wrong.
/// </summary>
internal sealed class CollisionMonitor(MissionSettings settings, LoopTime time, Perception perception)
{
    /// <summary>
    /// In metres a second, for the fastest point of the body. A touch at this speed does little harm.
    /// </summary>
    public const double CreepSpeed = 0.12;

    /// <summary>Kept all round the body, from what has moved of late.</summary>
    public const double MoverMarginMetres = 0.3;

    /// <summary>Kept free in the direction of travel once the vehicle has stopped.</summary>
    private const double EndGapMetres = 0.1;

    /// <summary>The gap shrinks to what this time would cover, so that a turn on the spot needs none.</summary>
    private const double EndGapSeconds = 10;

    /// <summary>The same for a turn. Without it a slow one would edge ever nearer.</summary>
    private const double EndGapRadians = 0.03;

    // A vehicle that slows down may manoeuvre closer. It keeps this gap however slowly it goes, and more with speed.
    private const double CrawlingGapMetres = 0.02;
    private const double CrawlingGapSeconds = 0.25;

    /// <summary>Kept all round the body, from what stands.</summary>
    private const double BodyMarginMetres = 0.03;

    /// <summary>Something that is within the margin already forbids only a move that comes this share nearer.</summary>
    private const double NearerShare = 0.07;

    /// <summary>Unseen ground is looked for at least this far ahead, which is more than its grid can hide.</summary>
    private const double MinLookAheadMetres = 0.15;

    /// <summary>The body is tried at this many places along its way.</summary>
    private const int Poses = 6;

    /// <summary>The shares of a motion that are tried in turn. Slowing both speeds alike keeps the curve.</summary>
    private static readonly double[] Shares = [1, 0.85, 0.7, 0.55, 0.4, 0.25, 0.1];

    private Footprint Body => settings.Motion.Vehicle.Body;

    /// <summary>As much of a motion as can be stopped in time; null if even a little of it cannot.</summary>
    public Twist? SlowedForEchoes(Twist wanted)
    {
        foreach (double share in Shares)
        {
            if (!WouldCollide(wanted * share))
                return wanted * share;
        }

        return null;
    }

    /// <summary>As much of a motion as can be stopped on seen ground, or else a creep.</summary>
    public Twist SlowedForUnseenGround(Twist wanted)
    {
        double creepShare = Math.Min(CreepSpeed / FastestPointSpeed(wanted), 1);
        foreach (double share in Shares)
        {
            if (share > creepShare && !SweepsUnseenGround(wanted * share))
                return wanted * share;
        }

        return wanted * creepShare;
    }

    public bool SweepsUnseenGround(Twist motion)
    {
        if (motion == default)
            return false;
        double seconds = Math.Max(SecondsToStopTurning(motion), MinLookAheadMetres / FastestPointSpeed(motion));
        for (int index = 1; index <= Poses; index++)
        {
            double until = seconds * index / Poses;
            if (!perception.Nearby.IsSeenUnder(default(Pose2).Advanced(motion.Speed * until, motion.TurnRate * until)))
                return true;
        }

        return false;
    }

    public bool WouldCollide(Twist motion)
    {
        if (motion == default)
            return false;
        double seconds = SecondsToStop(motion);
        double distance = motion.Speed * seconds + Math.Sign(motion.Speed) * EndGapAt(Math.Abs(motion.Speed));
        double turn =
            motion.TurnRate * SecondsToStopTurning(motion)
            + Math.Clamp(EndGapSeconds * motion.TurnRate, -EndGapRadians, EndGapRadians);

        Span<PlacedBody> sweep = stackalloc PlacedBody[Poses];
        for (int index = 0; index < Poses; index++)
        {
            Pose2 pose = default(Pose2).Advanced(distance * (index + 1) / Poses, turn * (index + 1) / Poses);
            sweep[index] = new PlacedBody(Body, pose);
        }

        double reach = Math.Abs(distance) + Body.TurningRadius + BodyMarginMetres;
        foreach (Point2 echo in perception.Nearby.Echoes)
        {
            if (echo.LengthSquared < reach * reach && ComesTooNear(sweep, echo, BodyMarginMetres))
                return true;
        }

        return settings.SlowsDown && ComesTooNearAMover(sweep);
    }

    private bool ComesTooNearAMover(ReadOnlySpan<PlacedBody> sweep)
    {
        foreach (Mover mover in perception.Nearby.Movers)
        {
            if (ComesTooNear(sweep, mover.Position, MoverMarginMetres))
                return true;
        }

        return false;
    }

    private bool ComesTooNear(ReadOnlySpan<PlacedBody> sweep, Point2 point, double margin)
    {
        double tooNear = Math.Clamp(Body.GapTo(point) - NearerShare * margin, 0, margin);
        foreach (PlacedBody body in sweep)
        {
            if (body.GapTo(point) <= tooNear)
                return true;
        }

        return false;
    }

    /// <summary>Braking evenly covers as much ground as going on at full speed for half of the braking time.</summary>
    private double SecondsToStop(Twist motion)
    {
        // An older scan than this breaks another rule.
        double scanAge = Math.Min(time.Now - perception.ScanAt, settings.MaxScanAgeSeconds);
        double reaction = scanAge + MpcController.Period + settings.Motion.CommandDelay;
        return reaction + Math.Abs(motion.Speed) / (2 * settings.Motion.Braking);
    }

    private double SecondsToStopTurning(Twist motion) =>
        SecondsToStop(motion) + Math.Abs(motion.TurnRate) / (2 * settings.Motion.TurnAcceleration);

    private double EndGapAt(double speed)
    {
        double gap = settings.SlowsDown ? CrawlingGapMetres + CrawlingGapSeconds * speed : EndGapSeconds * speed;
        return Math.Min(gap, EndGapMetres);
    }

    private double FastestPointSpeed(Twist motion)
    {
        double turnRate = Math.Abs(motion.TurnRate);
        return double.Hypot(Math.Abs(motion.Speed) + turnRate * Body.HalfWidth, turnRate * Body.HalfLength);
    }
}
