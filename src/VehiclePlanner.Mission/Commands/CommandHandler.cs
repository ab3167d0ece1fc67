using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>
/// Decides whether each command is accepted, and tells the state machine of those that are. docs/mqtt.md has a table of
/// what each mode accepts. Every method returns why the command is refused, or null if it was carried out.
/// </summary>
internal sealed class CommandHandler(
    MissionSettings settings,
    LoopTime time,
    Tokens tokens,
    Perception perception,
    WorldModel world,
    MapMaker mapMaker,
    SafetyMonitor safety,
    JogController jog,
    RouteCommands routes,
    PathPublisher published,
    MissionStateMachine machine
)
{
    private const string NoDatum =
        "The map has no datum, so latitude and longitude mean nothing on it. Set map.datum, or give x and y.";

    private MissionState State => machine.State;

    public Refusal? Handle(Command command)
    {
        if (command.Order is Jog { Twist.Speed: < 0 } && settings.Motion.ReverseSpeed == 0)
        {
            return new(
                RefusalReason.BadCommand,
                "'speed' must not be negative: the scanner cannot see behind the vehicle. "
                    + "Set motion.reverseSpeed to allow it."
            );
        }

        Refusal? staleToken = tokens.Check(command.Token, time.Now, command.Order.TokenLifeSeconds);
        if (staleToken is not null && NeedsToken(command.Order))
            return staleToken;
        NoteOperator(command.Token);

        // What was agreed for an automatic choice must not be altered by a command of unknown age.
        if (staleToken is not null && command.Order.ChangesTheSearch)
            machine.Handle(new ConsentWithdrawn());

        if (State is UnderWay && !command.Order.IsAllowedUnderWay)
            return new(RefusalReason.Busy, "That cannot be done while a route is being followed. Pause first.");
        return command.Order switch
        {
            Stop stop => OnStop(stop),
            SetGoal order => OnSetGoal(order, command),
            SelectOption order => routes.OnSelect(order, command),
            Refine order => routes.OnRefine(order, command),
            SetThreats order => OnSetThreats(order, command),
            SetZones order => OnSetZones(order, command),
            ClearObstacles => OnClearObstacles(command),
            SetPose order => OnSetPose(order, command),
            Resume => OnResume(),
            Jog order => OnJog(order.Twist),
            StartMapping => OnStartMapping(),
            SaveMap => OnSaveMap(),
            DiscardMap => OnDiscardMap(),
            _ => new(RefusalReason.BadCommand, "The daemon has no handler for this command."),
        };
    }

    /// <summary>A token shows that an operator had the state of that moment in front of them.</summary>
    public void NoteOperator(string? token)
    {
        if (token is not null && tokens.IssuedAt(token, time.Now) is { } issuedAt)
            safety.NoteOperator(issuedAt);
    }

    private static Refusal? CheckRevision(Replacement order, int revision, string things)
    {
        if (order.BaseRevision is not { } given || given == revision)
            return null;
        return new(
            RefusalReason.StalePlan,
            $"The {things} have changed: they are at revision {revision}, and 'baseRevision' is {given}. "
                + $"Nothing was replaced. Read the {things} again, and make your change to those."
        );
    }

    private bool NeedsToken(Order order) => order is not Stop && (order.StartsMotion || State is OnMission);

    private Refusal? OnStop(Stop stop)
    {
        machine.Handle(stop.ForgetsGoal ? new Cancelled() : new StopRequired(Problems.Paused));
        return null;
    }

    private Refusal? OnSetGoal(SetGoal order, Command command)
    {
        Problem? blocker = order.AutoSelect ? safety.MotionBlocker(State) : world.PlanningBlocker(State);
        if (blocker is not null)
            return Refusal.NotReady(blocker);

        Point2? point = order.Place is { } place ? world.Map?.GeoMap.Datum?.ToMap(place) : order.Point;
        if (point is null)
            return Refusal.NotReady(NoDatum);
        string[] criteria = Criterion.NamesWith(world.Criteria);
        if (order.Limits?.Complaint(criteria) is { } complaint)
            return new(RefusalReason.BadCommand, complaint);

        var goal = new Goal(point.Value, order.ExposureLimit, order.BudgetMs)
        {
            Yaw = order.Yaw,
            Tolerance = order.Tolerance,
            Limits = order.Limits?.InOrderOf(criteria),
        };
        machine.Handle(new GoalSet(goal, order.AutoSelect, command));
        return null;
    }

    private Refusal? OnSetThreats(SetThreats order, Command command)
    {
        if (State is LoadingMap or Mapping || world.Map is null)
            return Refusal.NotReady(world.PlanningBlocker(State) ?? Problems.NoMap);
        if (CheckRevision(order, world.Threats.Revision, "threats") is { } stale)
            return stale;
        if (Threat.OnMap(order.Threats, world.Map.GeoMap.Datum) is not { } threats)
            return Refusal.NotReady(NoDatum);
        world.ReplaceThreats(threats);
        ReviewRoutes(command);
        return null;
    }

    private Refusal? OnSetZones(SetZones order, Command command)
    {
        if (State is LoadingMap or Mapping || world.Map is null)
            return Refusal.NotReady(world.PlanningBlocker(State) ?? Problems.NoMap);
        if (CheckRevision(order, world.Zones.Revision, "zones") is { } stale)
            return stale;

        Datum? datum = world.Map.GeoMap.Datum;
        ZoneSet zones;
        try
        {
            zones = order.Zones.Place(datum);
        }
        catch (InputException error)
        {
            return new(datum is null ? RefusalReason.NotReady : RefusalReason.BadCommand, error.Message);
        }

        world.ReplaceZones(zones);
        if (State is OnMission { Mission: { Trajectory: { } path } mission })
        {
            mission.CheckZones(zones, perception);
            if (path.ObeySlowZones(zones))
                published.ChangeSpeeds(path.Speeds);
        }

        ReviewRoutes(command);
        return null;
    }

    /// <summary>What routes cost, or where they may go, has changed.</summary>
    private void ReviewRoutes(Command command)
    {
        if (State is OnMission { Mission.Trajectory: { } path } && world.SafeExposure is { } field)
            path.Price(field);
        bool pathStillFits = State is UnderWay underWay && underWay.Mission.CheckPath(perception) == PathCheck.Fits;
        machine.Handle(new ThreatsChanged(command, pathStillFits));
    }

    /// <summary>Better routes may have opened, just as when a threat goes.</summary>
    private Refusal? OnClearObstacles(Command command)
    {
        perception.ClearObstacles(time.Now);
        ReviewRoutes(command);
        return null;
    }

    private Refusal? OnSetPose(SetPose order, Command command)
    {
        // While a map is being built, the datum in use need not be the old map's.
        Point2? position = order.Place is { } place ? perception.Localizer.Datum?.ToMap(place) : order.Pose.Position;
        if (position is null)
            return State is LoadingMap ? Refusal.NotReady(Problems.Starting) : Refusal.NotReady(NoDatum);
        perception.SetPose(new Pose2(position.Value, order.Pose.Yaw), time.Now);
        machine.Handle(new PoseSet(command));
        return null;
    }

    private Refusal? OnResume()
    {
        if (State is not Holding holding)
            return new(RefusalReason.NotHolding, "The vehicle is not holding, so there is nothing to resume.");
        if (safety.ResumeBlocker(holding) is { } blocker)
            return Refusal.NotReady(blocker);
        bool pathStillFits = holding.Mission.CheckPath(perception) == PathCheck.Fits;
        machine.Handle(new Resumed(pathStillFits));
        return null;
    }

    private Refusal? OnJog(Twist twist)
    {
        if (!settings.Drives)
            return Refusal.NotReady("The daemon may not turn the wheels. Set base.drive to true.");
        twist = twist with { Speed = Math.Max(twist.Speed, -settings.Motion.ReverseSpeed) };
        if (safety.Check(Activity.Jogging, twist, out _) is { } stop)
        {
            if (stop.BlockedMotion is { } motion)
                machine.Handle(new JogBlocked(motion));
            return Refusal.NotReady(stop.Cause);
        }

        machine.Handle(new ConsentWithdrawn());
        jog.Start(twist, time.Now);
        return null;
    }

    private Refusal? OnStartMapping()
    {
        if (State is LoadingMap)
            return Refusal.NotReady(Problems.Starting);
        if (settings.Layout.Lidar is null)
            return Refusal.NotReady("Mapping needs a LIDAR, and none is configured.");
        if (world.Map?.GeoMap.Sources.Layers.Count > 0 || world.Criteria.Count > 0)
        {
            return Refusal.NotReady(
                "The configuration's layers belong to the present map, and would be lost on a new one. "
                    + "Remove 'layers', and restart."
            );
        }

        mapMaker.Start();
        machine.Handle(new MappingStarted());
        return null;
    }

    private Refusal? OnSaveMap()
    {
        if (State is LoadingMap)
            return Refusal.NotReady(Problems.Starting);
        if (!mapMaker.TryFinish())
            return Refusal.NotReady("Nothing has been mapped. Start mapping first, with the LIDAR working.");
        machine.Handle(new MapSaved());
        return null;
    }

    private Refusal? OnDiscardMap()
    {
        if (State is LoadingMap)
            return Refusal.NotReady(Problems.Starting);
        if (State is not Mapping)
            return Refusal.NotReady("No map is being built, so there is none to discard.");
        mapMaker.Discard();
        machine.Handle(new MapDiscarded());
        return null;
    }
}
