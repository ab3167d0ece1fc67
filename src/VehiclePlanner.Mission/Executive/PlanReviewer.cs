using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>
/// Turns the planner's answers into events: a front to offer, a path to take or to pass over, or a hold.
/// </summary>
internal sealed class PlanReviewer(
    MissionSettings settings,
    LoopTime time,
    Perception perception,
    WorldModel world,
    PlannerClient planner,
    BlockagePolicy blockage,
    MissionStateMachine machine
)
{
    // A replanned route replaces one that still works only if it is no more exposed and saves this much,
    // or two near equals would take turns.
    private const double ClearlyBetterShare = 0.15;
    private const double ClearlyBetterMetres = 1;

    /// <summary>
    /// With this share of the exposure it need only be no longer, as when a detour led past a threat.
    /// </summary>
    private const double MuchSaferShare = 0.5;

    public void Accept(PlanResult result)
    {
        if (!planner.TryAccept(result))
            return;
        if (result.HasPreparedExposure)
            UsePrepared(result.Job.Exposure);
        if (result.Job.Purpose == PlanPurpose.Prepare)
            return;

        // An automatic choice starts a mission here, whose first path is in the same result.
        if (machine.State is Searching)
            machine.Handle(new SearchEnded(result));
        if (machine.State is OnMission { Mission: var mission } && ReviewResult(mission, result) is { } happened)
            machine.Handle(happened);
    }

    private bool IsClearlyBetter(Trajectory? found, Trajectory? present)
    {
        if (found is null || present is null || found.ExposureToGo > present.ExposureToGo)
            return false;
        bool isMuchSafer = found.ExposureToGo < MuchSaferShare * present.ExposureToGo;
        if (settings.MayWait && isMuchSafer && found.Length <= present.DistanceToGo)
            return true;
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

    /// <returns>Null if the result is only a front for the operator to look at.</returns>
    private MissionEvent? ReviewResult(ActiveMission mission, PlanResult result)
    {
        if (result.Job.Purpose == PlanPurpose.Offer || world.SafeExposure is not { } field)
            return null;
        Trajectory? found = null;
        if (result.Curve is { } curve)
        {
            found = new Trajectory(curve, settings.Motion, field) { IsDrivenInLegs = settings.Drives };
            found.ObeySlowZones(world.BindingZones);
        }

        // A vehicle that waits on a path which fits is held up by the collision check, and needs another all the same.
        PathCheck check = mission.CheckPath(perception);
        bool isWaiting = machine.State is Waiting;
        if (check == PathCheck.Fits && !isWaiting && !IsClearlyBetter(found, mission.Trajectory))
            return new PathConfirmed();
        if (found is null)
            return ReviewFailure(mission, result, check);

        // Widening and manoeuvres add to what the search had counted, and a search knows of no allowance below zero.
        bool mayCostTooMuch = settings.HasBody || mission.Allowance.IsAnotherOverspent;
        if (mayCostTooMuch && result.Plan is not null && mission.Allowance.WhyNotAffordable(found) is { } spent)
        {
            bool mayClear = settings.MayWait && check == PathCheck.Blocked;
            return mayClear ? Wait(spent) : new MissionBlocked(spent);
        }

        bool isHeldUp =
            check != PathCheck.Unfit && (isWaiting || (check == PathCheck.Blocked && machine.State is Driving));
        if (isHeldUp && !blockage.IsWorthTaking(found, mission))
            return null;

        return result.Job.Purpose switch
        {
            PlanPurpose.Smooth => new PathFound(found, mission.PlanId, result.Job.Choice?.Option),
            PlanPurpose.AutoSelect => new PathFound(found, result.Job.PlanId, result.Plan!.Shortest),
            _ => new PathFound(found, result.Job.PlanId, Option: null),
        };
    }

    private MissionEvent? ReviewFailure(ActiveMission mission, PlanResult result, PathCheck check)
    {
        // The body does not fit the route that the operator chose.
        if (result.Plan is not { Options.Length: 0 } plan)
            return machine.State is AwaitingPath ? mission.ReplanOrGiveUp(time.Now) : null;
        Problem cause = Problems.OfFailedReplan(plan);
        bool mayClear = !mission.IsBarred && blockage.IsWorthWaitingFor(plan, machine.State, check);
        return mayClear ? Wait(cause) : new MissionBlocked(cause);
    }

    /// <summary>A vehicle that is still driving goes on up to the blockage.</summary>
    private WayBlocked? Wait(Problem cause) => machine.State is Driving ? null : new WayBlocked(cause);
}
