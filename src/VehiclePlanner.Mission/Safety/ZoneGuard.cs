using VehiclePlanner.Core;
using VehiclePlanner.Localization;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>
/// Judges a motion against the keep-out and keep-in zones, whoever proposed it. The body must be able to stop short of
/// forbidden ground. If it is there already, it may only make its way out.
/// </summary>
internal sealed class ZoneGuard(MissionSettings settings, Perception perception, WorldModel world)
{
    /// <summary>Kept all round the body, besides what the pose's uncertainty calls for.</summary>
    private const double BodyMarginMetres = 0.03;

    /// <summary>
    /// A jog stops this much short of the room for a turn, so that a noisy pose still leaves that room.
    /// </summary>
    private const double TurningSpareMetres = 0.05;

    /// <summary>With a heading worse than this, the vehicle is taken to be going any way.</summary>
    private const double MaxYawSigmaRadians = 25 * Angles.Degree;

    /// <summary>The share of the braking that is counted on, since the wheels lag behind a falling command.</summary>
    private const double BrakingShare = 0.5;

    /// <summary>However slow a motion, it is followed until some part of the body has gone this far.</summary>
    private const double MinLookAheadMetres = 0.03;

    private const double RoundingMetres = 1e-6;

    /// <summary>The body is tried at this many places along its way.</summary>
    private const int Poses = 6;

    /// <summary>The shares of a motion that are tried in turn. Slowing both speeds alike keeps the curve.</summary>
    private static readonly double[] Shares = [1, 0.8, 0.6, 0.4, 0.25, 0.1];

    private readonly ZoneWayOut wayOut = new();

    /// <summary>The keep-out zone that stopped the last motion on its way out of another zone, if one did.</summary>
    private Zone? acrossTheWayOut;

    private Footprint Body => settings.Motion.Vehicle.Body;

    private ZoneBorder Border => world.BindingZones.Border;

    /// <summary>As much of a motion as the zones allow; null if they do not allow even a little of it.</summary>
    public Twist? Slowed(Twist wanted, Activity activity)
    {
        if (wanted == default || Border.IsEmpty)
            return wanted;
        if (perception.Pose is not { } pose)
            return null;
        foreach (double share in Shares)
        {
            if (Allows(wanted * share, pose, activity))
                return wanted * share;
        }

        return null;
    }

    /// <summary>Says which zone has stopped the vehicle, or why none can be checked.</summary>
    public Problem Explain()
    {
        if (perception.Pose is not { } pose)
            return ZoneProblems.WithoutPose;
        Zone zone = acrossTheWayOut ?? world.BindingZones.NearestBarrier(pose.Position);
        return HasHeading(pose) ? ZoneProblems.Ahead(zone) : ZoneProblems.WithoutHeading(zone);
    }

    private static bool HasHeading(PoseEstimate pose) => pose.YawSigma <= MaxYawSigmaRadians;

    private bool Allows(Twist motion, PoseEstimate pose, Activity activity)
    {
        acrossTheWayOut = null;

        // A vehicle that is driven by hand keeps the room to turn away, since it may be unable to reverse.
        bool keepsItsRoom = activity == Activity.Jogging;
        if (Border.Clearance(pose.Position, pose.Position, BodyMarginMetres) <= 0)
            return LeadsOut(motion, pose) && StaysClearOfOtherKeepOuts(motion, pose, keepsItsRoom);

        wayOut.NoteAllowedGround();
        if (!StaysClearOf(Border, motion, pose, keepsItsRoom))
            return false;

        // The gap of a body that is over one edge already says nothing of the next.
        bool isOverAnEdge = Border.GapTo(pose.Pose, Body, BodyMarginMetres) <= 0;
        return !isOverAnEdge || StaysClearOfOtherKeepOuts(motion, pose, keepsItsRoom: false);
    }

    private bool LeadsOut(Twist motion, PoseEstimate pose) =>
        motion.Speed == 0 || (HasHeading(pose) && wayOut.IsFollowedBy(motion, pose.Pose, Border));

    /// <summary>Of each one that the vehicle's middle is not in.</summary>
    private bool StaysClearOfOtherKeepOuts(Twist motion, PoseEstimate pose, bool keepsItsRoom)
    {
        foreach ((Zone zone, ZoneBorder border) in world.BindingZones.KeepOuts)
        {
            if (!border.Forbids(pose.Position) && !StaysClearOf(border, motion, pose, keepsItsRoom))
            {
                acrossTheWayOut = zone;
                return false;
            }
        }

        return true;
    }

    /// <summary>The vehicle's middle must be on the allowed side of the border.</summary>
    private bool StaysClearOf(ZoneBorder border, Twist motion, PoseEstimate pose, bool keepsItsRoom)
    {
        double margin = ZoneMargins.ForGuard(pose, Body) + BodyMarginMetres;
        double seconds = SecondsToStop(motion);
        double distance = motion.Speed * seconds;
        double turningRoom = Body.TurningRadius + margin + TurningSpareMetres;
        double reach = turningRoom + Math.Abs(distance);
        double room = border.Clearance(pose.Position, pose.Position, reach);
        if (room >= reach)
            return true;
        if (!HasHeading(pose))
            return motion.Speed == 0 && room >= Body.TurningRadius + ZoneMargins.ForPosition(pose) + BodyMarginMetres;

        // A body that is within the margin, as when a zone has just been drawn, may use what gap it has.
        double gap = border.GapTo(pose.Pose, Body, margin);
        bool isWithinMargin = gap < margin;
        double neededGap = isWithinMargin ? Math.Min(gap, RoundingMetres) : margin;
        double neededRoom = Math.Min(room, turningRoom) - RoundingMetres;
        for (int index = 1; index <= Poses; index++)
        {
            double share = (double)index / Poses;
            Pose2 ahead = pose.Pose.Advanced(distance * share, motion.TurnRate * seconds * share);
            if (border.GapTo(ahead, Body, margin) < neededGap)
                return false;
            if ((keepsItsRoom || isWithinMargin) && !border.IsClear(ahead.Position, neededRoom))
                return false;
        }

        return true;
    }

    /// <summary>Braking evenly covers as much ground as going on at full speed for half of the braking time.</summary>
    private double SecondsToStop(Twist motion)
    {
        MotionLimits limits = settings.Motion;
        double speed = Math.Abs(motion.Speed);
        double turnRate = Math.Abs(motion.TurnRate);
        double braking = Math.Max(speed / limits.Braking, turnRate / limits.TurnAcceleration) / BrakingShare;
        double seconds = MpcController.Period + limits.CommandDelay + braking / 2;
        return Math.Max(seconds, MinLookAheadMetres / (speed + turnRate * Body.TurningRadius));
    }
}
