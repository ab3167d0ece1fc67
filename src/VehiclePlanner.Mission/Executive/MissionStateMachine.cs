namespace VehiclePlanner.Mission;

/// <summary>
/// Holds the mission's one state, and is the only place where it changes. docs/mission.md has the same table.
/// </summary>
internal sealed class MissionStateMachine(MissionActions actions)
{
    public MissionState State { get; private set; } = new LoadingMap();

    /// <summary>Told of each event, with the states before and after it.</summary>
    public Action<MissionState, MissionEvent, MissionState>? Observer { get; set; }

    public void Handle(MissionEvent happened)
    {
        MissionState before = State;
        State = Next(before, happened);
        Observer?.Invoke(before, happened, State);
    }

    /// <summary>
    /// Each row is a state, an event, the actions and the next state. The first row that matches counts.
    /// </summary>
    private MissionState Next(MissionState state, MissionEvent happened)
    {
        switch (state, happened)
        {
            // Maps
            case (_, MapLoaded loaded):
                actions.UseMap(loaded.Map);
                return new Idle(Goal: null);
            case (not UnderWay, MappingStarted):
                actions.StopVehicle();
                actions.ForgetGoal();
                return new Mapping();
            case (Mapping, MapSaved):
                return new LoadingMap();
            case (Mapping, MapDiscarded):
                actions.StopVehicle();
                return new Idle(Goal: null);

            // From a goal to a front
            case (_, GoalSet set):
                actions.EndMission();
                return Search(set.Goal, set.IsAutomatic, set.Cause);
            case (Searching searching, ConsentWithdrawn):
                return searching with { IsAutomatic = false };
            case (Searching { IsAutomatic: true, Goal: { } goal }, SearchEnded { Result.HasRoutes: true } ended):
                return new AwaitingPath(actions.BeginAutomaticMission(goal, ended.Result));
            case (Searching { Goal: { } goal }, SearchEnded { Result.HasRoutes: true }):
                return new Choosing(goal);
            case (Searching, SearchEnded):
                return new Idle(state.Goal);

            // What calls for a new front before a mission
            case (not OnMission and { Goal: { } goal }, ThreatsChanged changed):
                return Search(goal, state is Searching { IsAutomatic: true }, changed.Cause);
            case (not OnMission and { Goal: { } goal }, PoseSet set):
                return Search(goal, state is Searching { IsAutomatic: true }, set.Cause);
            case (Choosing { Goal: { } goal }, RefineAsked asked):
                actions.Refine(asked.Job);
                return new Searching(goal, IsAutomatic: false);
            case (Choosing { Goal: { } goal }, FrontOutdated outdated):
                actions.StopVehicle();
                return Search(goal, isAutomatic: false, outdated.Cause);

            // Under way
            case ({ Goal: { } goal }, RouteSelected selected):
                actions.EndMission();
                return new AwaitingPath(actions.BeginMission(goal, selected));
            case (UnderWay { Mission: var mission }, PathFound found):
                actions.TakePath(mission, found, isActive: !found.Trajectory.Leg.IsReverse);
                return found.Trajectory.Leg.IsReverse ? new Backing(mission) : new Following(mission);
            case (UnderWay { Mission: var mission } and not Driving, PathConfirmed):
                return DriveOn(mission);
            case (Driving { Mission: var mission }, GearChanged):
                return DriveOn(mission);
            case (Driving { Mission: var mission }, ThreatsChanged { PathStillFits: true } changed):
                actions.Replan(mission, changed.Cause);
                return state;
            case (UnderWay { Mission: var mission }, ThreatsChanged changed):
                actions.WithdrawPath();
                actions.Replan(mission, changed.Cause);
                return new AwaitingPath(mission);
            case (UnderWay { Mission: var mission }, ReplanNeeded):
                actions.WithdrawPath();
                actions.Replan(mission, cause: null);
                return new AwaitingPath(mission);
            case (Driving, GoalReached):
                actions.ForgetGoal();
                return new Arrived();

            // Something in the way
            case (UnderWay { Mission: var mission }, DetourWanted):
                actions.Replan(mission, cause: null);
                return state;
            case (Waiting waiting, WayBlocked blocked):
                return waiting with { Cause = blocked.Cause };
            case (UnderWay { Mission: var mission }, WayBlocked blocked):
                actions.WithdrawPath();
                return new Waiting(mission, blocked.Cause, blocked.BlockedMotion);

            // Finding the heading
            case (Driving { Mission: var mission }, HeadingNeeded):
                actions.WithdrawPath();
                return new FindingHeading(mission);
            case (FindingHeading { Mission: var mission }, HeadingFound):
                mission.LeavePath();
                actions.Replan(mission, cause: null);
                return new AwaitingPath(mission);

            // Stopping
            case (UnderWay { Mission: var mission }, StopRequired stop):
                actions.StopVehicle();
                return new Holding(mission, stop.Cause, stop.BlockedMotion ?? default);
            case (UnderWay { Mission: var mission }, MissionBlocked blocked):
                actions.StopVehicle();
                actions.OfferFront(mission.Goal, cause: null);
                return new Holding(mission, blocked.Cause);
            case (Holding holding, StopRequired stop):
                actions.StopVehicle();
                return holding with { BlockedMotion = stop.BlockedMotion ?? holding.BlockedMotion };
            case (Searching searching, StopRequired):
                actions.StopVehicle();
                return searching with { IsAutomatic = false };
            case (_, StopRequired):
            case (LoadingMap or Mapping, Cancelled):
                actions.StopVehicle();
                return state;
            case (_, Cancelled):
                actions.StopVehicle();
                actions.ForgetGoal();
                return new Idle(Goal: null);

            // Holding
            case (Holding { Mission: var mission }, Resumed { PathStillFits: true }):
                actions.Resume(mission);
                return DriveOn(mission);
            case (Holding { Mission: var mission }, Resumed):
                actions.Resume(mission);
                actions.ReplanUnlessSmoothing(mission);
                return new AwaitingPath(mission);
            case (Holding { Mission: var mission }, PathFound found):
                actions.TakePath(mission, found, isActive: false);
                return state;
            case (Holding { Mission: var mission }, ThreatsChanged changed):
                actions.OfferFront(mission.Goal, changed.Cause);
                return state;
            case (Holding { Mission: var mission }, PoseSet set):
                actions.OfferFront(mission.Goal, set.Cause);
                return state;
            case (Holding { Mission: var mission }, FrontOutdated outdated):
                actions.StopVehicle();
                actions.OfferFront(mission.Goal, outdated.Cause);
                return state;
            case (Holding, RefineAsked asked):
                actions.Refine(asked.Job);
                return state;
            case (Holding holding, JogBlocked blocked):
                return holding with { BlockedMotion = blocked.Motion };

            default:
                return state;
        }
    }

    /// <summary>Takes up the mission's path where it was left, in the gear that it has there.</summary>
    private Driving DriveOn(ActiveMission mission)
    {
        if (mission.Trajectory is { Leg.IsReverse: true })
        {
            actions.WithdrawPath();
            return new Backing(mission);
        }

        actions.ReactivatePath(mission);
        return new Following(mission);
    }

    /// <summary>Without a pose no search can start, and the goal is kept for later.</summary>
    private MissionState Search(Goal goal, bool isAutomatic, Command cause)
    {
        bool hasStarted = actions.Search(goal, isAutomatic, cause);
        return hasStarted ? new Searching(goal, isAutomatic) : new Idle(goal);
    }
}
