using VehiclePlanner.Localization;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>Watches over a mission, and turns what it sees into events.</summary>
internal sealed class MissionSupervisor(
    MissionSettings settings,
    LoopTime time,
    Perception perception,
    WorldModel world,
    BlockagePolicy blockage,
    SafetyMonitor safety,
    MissionStateMachine machine
)
{
    /// <summary>Creeping is slow by design, so this share of its time does not count toward being stuck.</summary>
    private const double ExcusedCreepShare = 0.7;

    /// <summary>
    /// After a stall the pose is a guess until the sensors have spoken again. The way driven is charged once they have.
    /// </summary>
    private const double AfterStallSeconds = 0.5;

    /// <summary>With nothing to show whether it follows its wheels, the vehicle would not notice a touch.</summary>
    private const double UnwitnessedCreepMetres = 0.25;

    private readonly HeadingFinder heading = new(settings, time, perception);
    private double chargeFrom = double.NegativeInfinity;

    /// <summary>Consent to an automatic choice lasts only while nothing stands in the way of setting out.</summary>
    public void ReviewConsent()
    {
        if (machine.State is Searching { IsAutomatic: true } && safety.MotionBlocker(machine.State) is not null)
            machine.Handle(new ConsentWithdrawn());
    }

    /// <summary>Runs in every tick, after its commands.</summary>
    public void ReviewMission()
    {
        if (machine.State is not OnMission { Mission: var mission } || world.SafeExposure is not { } field)
            return;
        if (time.SecondsSinceLastTick > settings.BlindSeconds)
            chargeFrom = time.Now + AfterStallSeconds;
        if (perception.Pose is { } pose && time.Now >= chargeFrom)
            mission.Allowance.Charge(pose, perception.Localizer.Odometry.Position, field);
        if (heading.Review(machine.State, field) is { } ofHeading)
            machine.Handle(ofHeading);
        if (machine.State is not UnderWay)
            return;

        if (safety.Check(Activity.Following, wanted: default, out _) is { } stop)
            machine.Handle(safety.ReactionTo(stop, machine.State));
        MissionEvent? happened = machine.State switch
        {
            Driving => ReviewProgress(mission, field),
            Waiting waiting => blockage.WhileWaiting(waiting),
            _ => null,
        };
        if (happened is not null)
            machine.Handle(happened);

        // Last, so that no path is followed without a heading, however it came to be taken up in this tick.
        if (machine.State is Driving && HeadingFinder.IsNeeded(settings, perception))
            machine.Handle(new HeadingNeeded());
    }

    /// <returns>Null to carry on.</returns>
    private MissionEvent? ReviewProgress(ActiveMission mission, ExposureField field)
    {
        PathCheck check = mission.CheckPath(perception);
        if (mission.Trajectory is not { } path || perception.Pose is not { } pose)
            return mission.ReplanOrGiveUp(time.Now);
        if (mission.HasArrived(pose))
            return new GoalReached();

        mission.NotePosition(pose.Position, time.Now);
        if (HasCreptTooFar(mission))
            return new MissionBlocked(Problems.UnseenGround);
        if (mission.IsStuck(time.Now))
            return new MissionBlocked(Problems.NoProgress);
        if (check == PathCheck.Unfit || (check == PathCheck.Blocked && !settings.MayWait))
            return mission.ReplanOrGiveUp(time.Now);
        if (mission.Allowance.WhyNotStopAt(StoppingPoint(path, pose), pose, field) is { } spent)
            return new MissionBlocked(spent);
        return check == PathCheck.Blocked ? blockage.WhileBlocked(mission) : blockage.WhileClear(mission);
    }

    private bool HasCreptTooFar(ActiveMission mission)
    {
        double speed = Math.Abs(perception.Twist.Speed);
        if (safety.IsCreeping)
        {
            mission.ExcuseDelay(ExcusedCreepShare * time.SecondsSinceLastTick);
            mission.CreptMetres += speed * time.SecondsSinceLastTick;
        }
        else if (speed > CollisionMonitor.CreepSpeed)
        {
            mission.CreptMetres = 0;
        }

        double limit = perception.Localizer.AreWheelsWitnessed
            ? DepartureFinder.MaxCreepMetres
            : UnwitnessedCreepMetres;
        return mission.CreptMetres > limit;
    }

    /// <summary>Where the vehicle would come to rest if it were told to stop in the next tick.</summary>
    private Point2 StoppingPoint(Trajectory path, PoseEstimate pose)
    {
        double untilNextTick = settings.Motion.MaxSpeed * MpcController.Period;
        double braking = settings.Motion.StoppingDistance(perception.Twist.Speed);
        double distance = Math.Min(braking + untilNextTick, path.DistanceToGo);
        return pose.Position + (path.PointAt(path.DistanceDone + distance) - path.PointAt(path.DistanceDone));
    }
}
