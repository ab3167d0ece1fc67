using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>
/// What a mission does about something in its way, given <c>safety.waitSeconds</c>. It drives up to it, waits for
/// whatever moves, looks for a way round or back all the while, and holds when the time is up.
/// </summary>
internal sealed class BlockagePolicy(
    MissionSettings settings,
    LoopTime time,
    Perception perception,
    PlannerClient planner,
    SafetyMonitor safety
)
{
    /// <summary>The vehicle stops this far short of where its path is blocked, which leaves it room to turn.</summary>
    public const double StandOffMetres = 0.9;

    // It waits from this much before that, and drives on again with this much more to go.
    private const double ArrivedMetres = 0.05;
    private const double WorthGoingMetres = 0.5;

    /// <summary>A path that is blocked too is taken only if it gets this much farther.</summary>
    private const double FartherMetres = 1;

    /// <summary>While whoever is in the way may still move on, a longer detour than this is not taken.</summary>
    private const double ShortDetourMetres = 3;

    /// <summary>After this share of the wait, any way will do.</summary>
    private const double PatientShare = 0.5;

    /// <summary>What moves within this of the blockage, besides the body's own size, is taken for its cause.</summary>
    private const double NearBlockageMetres = 0.7;

    /// <summary>An outside controller cannot be told to stop short, so it does not drive up to look.</summary>
    private double MinClearMetres => settings.Drives ? StandOffMetres + ArrivedMetres : double.MaxValue;

    /// <summary>
    /// For a path that is clear. If much that was in the way has gone, there may now be a better one.
    /// </summary>
    public MissionEvent? WhileClear(ActiveMission mission)
    {
        mission.Patience.NoteUnblocked();
        bool isWorthLooking =
            settings.MayWait && !planner.IsBusy && mission.Patience.HasMuchGone(perception.Obstacles.Count);
        return isWorthLooking ? new DetourWanted() : null;
    }

    /// <summary>For a path that is blocked somewhere ahead.</summary>
    public MissionEvent? WhileBlocked(ActiveMission mission)
    {
        if (mission.ClearMetres <= MinClearMetres)
            return new WayBlocked(Problems.ObstacleAhead);
        return Retry(mission);
    }

    public MissionEvent? WhileWaiting(Waiting waiting)
    {
        ActiveMission mission = waiting.Mission;
        mission.Wait(time.SecondsSinceLastTick);
        if (mission.Patience.WaitedSeconds > settings.Safety.WaitSeconds)
            return new MissionBlocked(waiting.Cause);

        bool isClear =
            mission.CheckPath(perception) != PathCheck.Unfit
            && mission.ClearMetres > MinClearMetres + WorthGoingMetres
            && !safety.IsBlocked(waiting.BlockedMotion);
        if (mission.Patience.HasStayedClear(isClear, time.Now))
            return new PathConfirmed();
        return isClear ? null : Retry(mission);
    }

    /// <summary>Whether a replanned path is better than waiting for the present one.</summary>
    public bool IsWorthTaking(Trajectory found, ActiveMission mission)
    {
        if (mission.Trajectory is not { } present)
            return true;
        double? blockedAt = found.FirstBlockedBy(perception.Obstacles, settings.BlockingRadius);
        if (blockedAt < mission.ClearMetres + FartherMetres)
            return false;

        bool isShortDetour = !found.Reverses && found.Length <= present.DistanceToGo + ShortDetourMetres;
        bool mayMoveOn = double.IsFinite(LastMovedAtBlockage(mission)) && IsPatient(mission);
        return isShortDetour || !mayMoveOn;
    }

    /// <summary>Whether a replan may have failed for something that can go away. A threat does not.</summary>
    public bool IsWorthWaitingFor(Plan failed, MissionState state, PathCheck check) =>
        settings.MayWait && (failed.Status != PlanStatus.LimitTooLow || state is Waiting || check == PathCheck.Blocked);

    private bool IsPatient(ActiveMission mission) =>
        mission.Patience.WaitedSeconds < PatientShare * settings.Safety.WaitSeconds;

    private DetourWanted? Retry(ActiveMission mission)
    {
        bool isWalking = time.Now - LastMovedAtBlockage(mission) < MoverTracker.WalkingSeconds;
        if (planner.IsBusy || (isWalking && IsPatient(mission)))
            return null;
        return mission.Patience.IsRetryDue(time.Now) ? new DetourWanted() : null;
    }

    private double LastMovedAtBlockage(ActiveMission mission)
    {
        // If the path itself is clear, it is the collision check that has stopped the vehicle.
        Point2 blockage = default;
        if (mission is { Trajectory: { } path, ClearMetres: < double.PositiveInfinity } && perception.Pose is { } pose)
            blockage = pose.Pose.ToLocal(path.PointAt(path.DistanceDone + mission.ClearMetres));
        return perception.Nearby.LastMovedNear(
            blockage,
            settings.Motion.Vehicle.Body.TurningRadius + NearBlockageMetres
        );
    }
}
