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
        if (perception.Pose is { } pose)
            mission.Allowance.Charge(pose, perception.Localizer.Odometry.Position, field);
        if (machine.State is not UnderWay)
            return;

        if (safety.Check(Activity.Following, wanted: default) is { } stop)
            machine.Handle(stop);
        else if (machine.State is Following && ReviewProgress(mission, field) is { } happened)
            machine.Handle(happened);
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

    private static bool IsClearlyBetter(Trajectory? found, Trajectory present)
    {
        if (found is null || found.ExposureToGo > present.ExposureToGo)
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
        bool pathStillFits = mission.RecheckPath(perception);
        if (mission.Trajectory is not { } path || perception.Pose is not { } pose)
            return Replan(mission);
        if (mission.HasArrived(pose))
            return new GoalReached();

        mission.NotePosition(pose.Position, time.Now);
        if (mission.IsStuck(time.Now))
            return new MissionBlocked(Problems.NoProgress);
        if (!pathStillFits)
            return Replan(mission);
        if (!mission.Allowance.CoversStopAt(StoppingPoint(path, pose), pose, field))
            return new MissionBlocked(Problems.AllowanceSpent);
        return null;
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
        Trajectory? found = result.Curve is { } curve ? new Trajectory(curve, settings.Motion, field) : null;
        if (mission.Trajectory is { } present && mission.RecheckPath(perception) && !IsClearlyBetter(found, present))
            return new PathConfirmed();
        if (found is null)
            return result.Plan is { } plan ? new MissionBlocked(Problems.OfFailedReplan(plan)) : null;

        return result.Job.Purpose switch
        {
            PlanPurpose.Smooth => new PathFound(found, mission.PlanId, result.Job.Choice?.Option),
            PlanPurpose.AutoSelect => new PathFound(found, result.Job.PlanId, result.Routes.Length - 1),
            _ => new PathFound(found, result.Job.PlanId, Option: null),
        };
    }
}
