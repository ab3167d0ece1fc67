using VehiclePlanner.Core;

namespace VehiclePlanner.Mission;

/// <summary>The only way to the wheels: a controller proposes a motion, and the safety rules may forbid it.</summary>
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
    private readonly MpcController controller = new(settings.Motion);
    private double nextControlAt;

    public void Step()
    {
        if (!settings.Drives)
            return;

        // A stop takes effect at once; anything else waits for the controller's beat.
        bool shouldMove = machine.State is Following || jog.IsActive(time.Now);
        bool mustStopNow = !shouldMove && controller.LastSent != default;
        if (time.Now < nextControlAt && !mustStopNow)
            return;
        nextControlAt = Math.Max(nextControlAt + MpcController.Period, time.Now + MpcController.Period / 2);

        Twist twist = shouldMove ? ProposeMotion() : default;
        Activity activity = machine.State is Following ? Activity.Following : Activity.Jogging;
        if (shouldMove && safety.Check(activity, twist) is { } stop)
        {
            machine.Handle(stop);
            twist = default;
        }

        controller.Send(twist);
        output.Drive(twist, time.Now);
        perception.IsDriven = twist != default;
    }

    private Twist ProposeMotion()
    {
        if (machine.State is Following { Mission.Trajectory: { } path } && perception.Pose is { } pose)
            return controller.Steer(path, pose.Pose);
        return jog.Twist;
    }
}
