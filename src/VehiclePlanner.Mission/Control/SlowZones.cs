using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>Has the vehicle down to a slow zone's speed before any part of its body can be in that zone.</summary>
internal sealed class SlowZones(MotionLimits limits, Perception perception, WorldModel world)
{
    private readonly SpeedGovernor governor = new(limits, perception.Nearby);

    /// <summary>In metres a second. It takes no account of the heading, and without a pose every zone counts.</summary>
    public double SpeedLimit()
    {
        ZoneSet zones = world.BindingZones;
        double limit = double.PositiveInfinity;
        for (int index = 0; index < zones.All.Length; index++)
        {
            Zone zone = zones.All[index];
            if (zone.Kind == ZoneKind.Slow && zone.MaxSpeed < limit)
                limit = Math.Min(limit, governor.SpeedToReach(zone.MaxSpeed, GapTo(zones, index)));
        }

        return limit;
    }

    /// <summary>Slowing both speeds alike keeps the curve.</summary>
    public static Twist Within(double limit, Twist wanted)
    {
        double speed = Math.Abs(wanted.Speed);
        return speed <= limit ? wanted : wanted * (limit / speed);
    }

    private double GapTo(ZoneSet zones, int index)
    {
        if (perception.Pose is not { } pose)
            return 0;
        Footprint body = limits.Vehicle.Body;
        double reach = body.TurningRadius + ZoneMargins.ForGuard(pose, body);
        var place = new Segment(pose.Position, pose.Position);
        return zones.DistanceTo(index, place, enough: reach + governor.LookAheadMetres) - reach;
    }
}
