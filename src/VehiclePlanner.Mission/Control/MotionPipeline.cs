using VehiclePlanner.Core;

namespace VehiclePlanner.Mission;

/// <summary>
/// The only way to the wheels: a controller proposes a motion, what is nearby or a zone may slow it, and the safety
/// rules may forbid it.
/// </summary>
internal sealed class MotionPipeline(
    MissionSettings settings,
    LoopTime time,
    Perception perception,
    WorldModel world,
    SafetyMonitor safety,
    JogController jog,
    MissionStateMachine machine,
    IMissionOutput output
)
{
    /// <summary>
    /// In metres a second. The vehicle comes up to a blockage at this speed, and then begins to wait.
    /// </summary>
    private const double ApproachSpeed = 0.15;

    private readonly MpcController controller = new(settings.Motion);
    private readonly SpeedGovernor governor = new(settings.Motion, perception.Nearby);
    private readonly SlowZones slowZones = new(settings.Motion, perception, world);
    private double nextControlAt;

    public void Step()
    {
        if (!settings.Drives)
            return;

        // A stop takes effect at once; anything else waits for the controller's beat.
        bool shouldMove = machine.State is Driving or FindingHeading || jog.IsActive(time.Now);
        bool mustStopNow = !shouldMove && controller.LastSent != default;
        if (time.Now < nextControlAt && !mustStopNow)
            return;
        nextControlAt = Math.Max(nextControlAt + MpcController.Period, time.Now + MpcController.Period / 2);

        Twist twist = shouldMove ? GuardedMotion() : default;
        controller.Send(twist);
        output.Drive(twist, time.Now);
        perception.IsDriven = twist != default;
        safety.NoteDriven(twist);
    }

    private Twist GuardedMotion()
    {
        double zoneLimit = slowZones.SpeedLimit();
        Twist wanted = SlowZones.Within(zoneLimit, ProposeMotion(zoneLimit));
        Activity activity = machine.State is UnderWay ? Activity.Following : Activity.Jogging;
        if (safety.Check(activity, wanted, out Twist allowed) is not { } stop)
            return allowed;

        // The same path would lead up to the same zone again, so a resume must replan.
        if (stop.Cause.Code == ZoneProblems.ZoneAhead.Code && machine.State is UnderWay { Mission: var mission })
            mission.LeavePath();
        machine.Handle(safety.ReactionTo(stop, machine.State));
        return default;
    }

    private Twist ProposeMotion(double zoneLimit)
    {
        if (machine.State is FindingHeading)
            return governor.Slowed(HeadingFinder.Motion(settings.Motion, controller.LastSent));
        if (
            machine.State is not Driving { Mission: { Trajectory: { } path } mission }
            || perception.Pose is not { } pose
        )
            return settings.SlowsDown ? governor.Slowed(jog.Twist) : jog.Twist;

        double limit = zoneLimit;
        if (settings.SlowsDown)
            limit = Math.Min(limit, governor.LimitAlong(path, pose.Pose));
        if (settings.MayWait)
            limit = Math.Min(
                limit,
                governor.SpeedToReach(ApproachSpeed, mission.ClearMetres - BlockagePolicy.StandOffMetres)
            );
        Twist twist = controller.Steer(path, pose.Pose, limit);
        if (path.Leg.IsReverse != machine.State is Backing)
            machine.Handle(new GearChanged());
        return twist;
    }
}
