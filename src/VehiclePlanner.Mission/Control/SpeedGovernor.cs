using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>
/// Slows the vehicle gently and in good time for what it will pass closely, so that the collision check seldom has to
/// act. It never stops the vehicle: that is the collision check's job.
/// </summary>
internal sealed class SpeedGovernor(MotionLimits limits, NearbyMemory nearby)
{
    /// <summary>In metres a second, with a gap of <see cref="TightGapMetres"/> or less.</summary>
    private const double MinSpeed = 0.2;

    // Past what stands, the speed grows with the square of the gap, and is a metre a second at the second of these.
    private const double TightGapMetres = 0.1;
    private const double EasyGapMetres = 0.33;

    /// <summary>Past what moves, it is what would take this long to come within the collision check's margin.</summary>
    private const double MoverSeconds = 1.7;

    /// <summary>The share of the vehicle's gentle braking that is counted on.</summary>
    private const double BrakingShare = 0.8;

    private const int Places = 8;

    /// <summary>Nothing farther off than this can limit the speed.</summary>
    public double LookAheadMetres =>
        limits.MaxSpeed * limits.CommandDelay + limits.MaxSpeed * limits.MaxSpeed / (2 * Deceleration);

    private double Deceleration => BrakingShare * Math.Min(limits.Acceleration, limits.Braking);

    /// <summary>The fastest speed from which the vehicle can slow to another within a distance.</summary>
    public double SpeedToReach(double speed, double metres)
    {
        double braking = Math.Max(metres - limits.MaxSpeed * limits.CommandDelay, 0);
        return Math.Sqrt(speed * speed + 2 * Deceleration * braking);
    }

    public double LimitAlong(Trajectory path, Pose2 pose)
    {
        double limit = LimitAt(default);
        double reach = Math.Min(LookAheadMetres, path.Leg.To - path.DistanceDone);
        for (int place = 1; place <= Places; place++)
        {
            double metres = reach * place / Places;
            double along = path.DistanceDone + metres;
            Pose2 ahead = pose.ToLocal(new Pose2(path.PointAt(along), path.HeadingAt(along)));
            limit = Math.Min(limit, SpeedToReach(LimitAt(ahead), metres));
        }

        return limit;
    }

    /// <summary>For driving by hand, where the way ahead is the arc itself.</summary>
    public Twist Slowed(Twist wanted)
    {
        double speed = Math.Abs(wanted.Speed);
        if (speed <= MinSpeed)
            return wanted;
        double limit = speed;
        for (int place = 0; place <= Places; place++)
        {
            double seconds = speed / Deceleration * place / Places;
            Pose2 ahead = default(Pose2).Advanced(wanted.Speed * seconds, wanted.TurnRate * seconds);
            limit = Math.Min(limit, SpeedToReach(LimitAt(ahead), speed * seconds));
        }

        return wanted * (limit / speed);
    }

    /// <param name="pose">In the vehicle's present frame.</param>
    private double LimitAt(Pose2 pose)
    {
        var body = new PlacedBody(limits.Vehicle.Body, pose);
        double gap = double.PositiveInfinity;
        foreach (Point2 echo in nearby.Echoes)
        {
            double toEcho = body.GapTo(echo);
            if (toEcho < gap)
                gap = toEcho;
        }

        double ease = Math.Max(gap - TightGapMetres, 0) / (EasyGapMetres - TightGapMetres);
        double limit = MinSpeed + (1 - MinSpeed) * ease * ease;
        foreach (Mover mover in nearby.Movers)
            limit = Math.Min(limit, (body.GapTo(mover.Position) - CollisionMonitor.MoverMarginMetres) / MoverSeconds);
        return Math.Max(limit, MinSpeed);
    }
}
