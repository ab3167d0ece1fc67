using VehiclePlanner.Localization;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>Watches over a mission, and turns what it sees and what the planner answers into events.</summary>
internal sealed class MissionSupervisor(
    MissionSettings settings,
    LoopTime time,
    Perception perception,
    WorldModel world,
    PlannerClient planner,
    SafetyMonitor safety,
    MissionStateMachine machine
)
{
    // A replanned route replaces one that still works only if it is no more exposed and saves this much,
    // or two near equals would take turns.
    private const double ClearlyBetterShare = 0.15;
    private const double ClearlyBetterMetres = 1;

    /// <summary>Creeping is slow by design, so this share of its time does not count toward being stuck.</summary>
    private const double ExcusedCreepShare = 0.7;

    /// <summary>
    /// After a stall the pose is a guess until the sensors have spoken again. The way driven is charged once they have.
    /// </summary>
    private const double AfterStallSeconds = 0.5;

    /// <summary>With nothing to show whether it follows its wheels, the vehicle would not notice a touch.</summary>
    private const double UnwitnessedCreepMetres = 0.25;

    private readonly BlockagePolicy blockage = new(settings, time, perception, planner, safety);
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

        if (safety.Check(Activity.Following, wanted: default) is { } stop)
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

    public void Accept(PlanResult result)
    {
        if (!planner.TryAccept(result))
            return;
        if (result.HasPreparedExposure)
            UsePrepared(result.Job.Exposure);

        // An automatic choice starts a mission here, whose first path is in the same result.
        if (machine.State is Searching)
            machine.Handle(new SearchEnded(result));
        if (machine.State is OnMission { Mission: var mission } && ReviewResult(mission, result) is { } happened)
            machine.Handle(happened);
    }

    private static bool IsClearlyBetter(Trajectory? found, Trajectory? present)
    {
        if (found is null || present is null || found.ExposureToGo > present.ExposureToGo)
            return false;
        double minSaving = Math.Max(ClearlyBetterShare * present.DistanceToGo, ClearlyBetterMetres);
        return found.Length < present.DistanceToGo - minSaving;
    }

    /// <summary>The planner has worked out the observers' cover, which the mission has so far done without.</summary>
    private void UsePrepared(ExposureField prepared)
    {
        if (world.SafeExposure is not { } withoutCover || !world.TryUsePrepared(prepared))
            return;
        if (machine.State is not OnMission { Mission: var mission })
            return;
        mission.Trajectory?.Price(prepared);
        mission.Allowance.Settle(withoutCover, prepared);
    }

    /// <returns>Null to carry on.</returns>
    private MissionEvent? ReviewProgress(ActiveMission mission, ExposureField field)
    {
        PathCheck check = mission.CheckPath(perception);
        if (mission.Trajectory is not { } path || perception.Pose is not { } pose)
            return Replan(mission);
        if (mission.HasArrived(pose))
            return new GoalReached();

        mission.NotePosition(pose.Position, time.Now);
        if (HasCreptTooFar(mission))
            return new MissionBlocked(Problems.UnseenGround);
        if (mission.IsStuck(time.Now))
            return new MissionBlocked(Problems.NoProgress);
        if (check == PathCheck.Unfit || (check == PathCheck.Blocked && !settings.MayWait))
            return Replan(mission);
        if (!mission.Allowance.CoversStopAt(StoppingPoint(path, pose), pose, field))
            return new MissionBlocked(Problems.AllowanceSpent);
        if (check == PathCheck.Blocked)
            return blockage.WhileDriving(mission);
        mission.Patience.NoteUnblocked();
        return null;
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

    private MissionEvent Replan(ActiveMission mission) =>
        mission.TryCountReplan(time.Now) ? new ReplanNeeded() : new MissionBlocked(Problems.NoProgress);

    /// <summary>Where the vehicle would come to rest if it were told to stop in the next tick.</summary>
    private Point2 StoppingPoint(Trajectory path, PoseEstimate pose)
    {
        double untilNextTick = settings.Motion.MaxSpeed * MpcController.Period;
        double braking = settings.Motion.StoppingDistance(perception.Twist.Speed);
        double distance = Math.Min(braking + untilNextTick, path.DistanceToGo);
        return pose.Position + (path.PointAt(path.DistanceDone + distance) - path.PointAt(path.DistanceDone));
    }

    /// <returns>Null if the result is only a front for the operator to look at.</returns>
    private MissionEvent? ReviewResult(ActiveMission mission, PlanResult result)
    {
        if (result.Job.Purpose == PlanPurpose.Offer || world.SafeExposure is not { } field)
            return null;
        Trajectory? found = null;
        if (result.Curve is { } curve)
            found = new Trajectory(curve, settings.Motion, field) { IsDrivenInLegs = settings.Drives };

        // A vehicle that waits on a path which fits is held up by the collision check, and needs another all the same.
        PathCheck check = mission.CheckPath(perception);
        bool isWaiting = machine.State is Waiting;
        if (check == PathCheck.Fits && !isWaiting && !IsClearlyBetter(found, mission.Trajectory))
            return new PathConfirmed();
        if (found is null)
            return ReviewFailure(mission, result, check);

        // Widening and manoeuvres add to what the search had counted.
        if (settings.HasBody && result.Plan is not null && found.ExposureToGo > mission.Allowance.Remaining)
            return settings.MayWait && check == PathCheck.Blocked
                ? Wait(Problems.AllowanceSpent)
                : new MissionBlocked(Problems.AllowanceSpent);
        bool isHeldUp =
            check != PathCheck.Unfit && (isWaiting || (check == PathCheck.Blocked && machine.State is Driving));
        if (isHeldUp && !blockage.IsWorthTaking(found, mission))
            return null;

        return result.Job.Purpose switch
        {
            PlanPurpose.Smooth => new PathFound(found, mission.PlanId, result.Job.Choice?.Option),
            PlanPurpose.AutoSelect => new PathFound(found, result.Job.PlanId, result.Routes.Length - 1),
            _ => new PathFound(found, result.Job.PlanId, Option: null),
        };
    }

    private MissionEvent? ReviewFailure(ActiveMission mission, PlanResult result, PathCheck check)
    {
        // The body does not fit the route that the operator chose.
        if (result.Plan is not { Options.Length: 0 } plan)
            return machine.State is AwaitingPath ? Replan(mission) : null;
        Problem cause = Problems.OfFailedReplan(plan);
        return blockage.IsWorthWaitingFor(plan, machine.State, check) ? Wait(cause) : new MissionBlocked(cause);
    }

    /// <summary>A vehicle that is still driving goes on up to the blockage.</summary>
    private WayBlocked? Wait(Problem cause) => machine.State is Driving ? null : new WayBlocked(cause);
}
