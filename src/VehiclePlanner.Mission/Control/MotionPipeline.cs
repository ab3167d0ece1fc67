using VehiclePlanner.Core;

namespace VehiclePlanner.Mission;

/// <summary>
/// The only way to the wheels: a controller proposes a motion, what is nearby may slow it, and the safety rules may
/// forbid it.
/// </summary>
internal sealed class MotionPipeline(
    MissionSettings settings,
    LoopTime time,
    Perception perception,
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

        Twist twist = shouldMove ? Guarded(ProposeMotion()) : default;
        controller.Send(twist);
        output.Drive(twist, time.Now);
        perception.IsDriven = twist != default;
        safety.NoteDriven(twist);
    }

    private Twist Guarded(Twist wanted)
    {
        Activity activity = machine.State is UnderWay ? Activity.Following : Activity.Jogging;
        if (safety.Check(activity, wanted) is not { } stop)
            return safety.Slowed(wanted);
        machine.Handle(safety.ReactionTo(stop, machine.State));
        return default;
    }

    private Twist ProposeMotion()
    {
        if (machine.State is FindingHeading)
            return governor.Slowed(HeadingFinder.Motion(settings.Motion, controller.LastSent));
        if (
            machine.State is not Driving { Mission: { Trajectory: { } path } mission }
            || perception.Pose is not { } pose
        )
            return settings.SlowsDown ? governor.Slowed(jog.Twist) : jog.Twist;

        double limit = settings.SlowsDown ? governor.LimitAlong(path, pose.Pose) : double.PositiveInfinity;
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
