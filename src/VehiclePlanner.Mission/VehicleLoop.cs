using VehiclePlanner.Localization;

namespace VehiclePlanner.Mission;

/// <summary>One turn of the control loop, and the wiring of its parts. It does no I/O and reads no clock.</summary>
internal sealed class VehicleLoop
{
    private readonly LoopTime time = new();
    private readonly ReplyCache replyCache = new();
    private readonly List<Reply> replies = [];
    private readonly MissionInbox inbox;
    private readonly IMissionOutput output;
    private readonly WorldModel world;
    private readonly SafetyMonitor safety;
    private readonly MapMaker mapMaker;
    private readonly CommandHandler commands;
    private readonly MissionSupervisor supervisor;
    private readonly PlannerClient planner;
    private readonly PlanReviewer plans;
    private readonly MotionPipeline motion;
    private readonly StateReporter reporter;
    private List<object> arrivals = [];
    private Reply? replyToSave;

    /// <param name="boot">Names this run of the daemon, in tokens and plan ids.</param>
    /// <param name="settings">The configuration.</param>
    /// <param name="threats">As stored by the last run.</param>
    /// <param name="hasMap">Whether a map will arrive in the inbox once the planner has it ready.</param>
    /// <param name="perception">The sensors.</param>
    /// <param name="inbox">Commands, heartbeats, and what the planner has finished.</param>
    /// <param name="output">The link, the planner and the wheels.</param>
    /// <param name="zones">As stored by the last run; null if none ever were.</param>
    public VehicleLoop(
        string boot,
        MissionSettings settings,
        ThreatSet threats,
        bool hasMap,
        Perception perception,
        MissionInbox inbox,
        IMissionOutput output,
        ZonesInForce? zones = null
    )
    {
        Perception = perception;
        this.inbox = inbox;
        this.output = output;
        world = new WorldModel(threats, zones ?? ZonesInForce.NeverSet, perception, output);
        mapMaker = new MapMaker(settings, time, perception, world, output);

        var tokens = new Tokens(boot);
        var jog = new JogController();
        var path = new PathPublisher(world, output);
        safety = new SafetyMonitor(settings, time, perception, world);
        planner = new PlannerClient(boot, settings, time, perception, world, output);
        Machine = new MissionStateMachine(new MissionActions(settings, time, world, planner, path, jog, tokens));

        var routes = new RouteCommands(settings, perception, planner, safety, Machine);
        commands = new CommandHandler(
            settings,
            time,
            tokens,
            perception,
            world,
            mapMaker,
            safety,
            jog,
            routes,
            path,
            Machine
        );
        var blockage = new BlockagePolicy(settings, time, perception, planner, safety);
        supervisor = new MissionSupervisor(settings, time, perception, world, blockage, safety, Machine);
        plans = new PlanReviewer(settings, time, perception, world, planner, blockage, Machine);
        motion = new MotionPipeline(settings, time, perception, world, safety, jog, Machine, output);
        reporter = new StateReporter(tokens, perception, world, safety, path, output);
        if (!hasMap)
            Machine.Handle(new MapLoaded(null));
    }

    public Perception Perception { get; }

    public MissionStateMachine Machine { get; }

    /// <summary>What is wrong outside the mission, such as a full disk.</summary>
    public Func<IEnumerable<Problem>> HostProblems
    {
        get => reporter.HostProblems;
        init => reporter.HostProblems = value;
    }

    /// <summary>Takes in all that the next <see cref="Step"/> will go by. The caller holds the sensors' gate.</summary>
    /// <returns>The commands, heartbeats, results and maps that have arrived.</returns>
    public List<object> Collect()
    {
        Perception.Collect();
        arrivals = inbox.TakeAll();
        return arrivals;
    }

    public void Step(double now)
    {
        Phase phaseBefore = Machine.State.Phase;
        time.Advance(now);

        // 1. Sense.
        Perception.Update(now, world.Map);
        safety.Battery.Update(Perception.Base, now);
        supervisor.ReviewConsent();

        // 2. Take commands, and the planner's answers.
        foreach (object arrival in arrivals)
            Take(arrival);

        // 3. Check the mission, and 4. drive.
        supervisor.ReviewMission();
        motion.Step();
        planner.PrepareIfIdle();

        // 5. Report.
        mapMaker.Step();
        bool hasNews =
            Machine.State.Phase != phaseBefore || arrivals.Exists(arrival => arrival is not (Heartbeat or MapResult));
        reporter.Step(Machine.State, now, hasNews);

        // After the state, so that whoever has a reply has also seen its effect and a token that is still good.
        PublishReplies();
    }

    /// <summary>Stops the wheels and ends the lease on the path, as the daemon stops.</summary>
    public void Shutdown(double now)
    {
        Machine.Handle(new Cancelled());
        motion.Step();
        reporter.Publish(Machine.State, now);
    }

    private void Take(object arrival)
    {
        switch (arrival)
        {
            case Heartbeat heartbeat:
                commands.NoteOperator(heartbeat.Token);
                if (heartbeat.WantsScan)
                    reporter.NoteScanWanted(time.Now);
                break;
            case Command command:
                replies.Add(Answer(command));
                break;
            case PlanResult result:
                plans.Accept(result);
                break;
            case MapResult result:
                mapMaker.Accept(result);
                break;
            case PreparedMap map:
                Machine.Handle(new MapLoaded(map));
                break;
        }
    }

    /// <summary>An accepted <c>saveMap</c> is answered only once there is a map to store. So are its repeats.</summary>
    private void PublishReplies()
    {
        if (replyToSave is not null && !mapMaker.IsFinishing)
        {
            output.Publish(replyToSave);
            replyToSave = null;
        }

        foreach (Reply reply in replies)
        {
            bool mustWait = mapMaker.IsFinishing && reply is { Stores: StoredItem.Map, Refusal: null };
            if (mustWait && (replyToSave is null || replyToSave.Id == reply.Id))
                replyToSave = reply;
            else
                output.Publish(reply);
        }

        replies.Clear();
    }

    private Reply Answer(Command command)
    {
        Reply? reply = replyCache.ReplyToRepeat(command);
        if (reply is null)
        {
            reply = new Reply(command.Id, commands.Handle(command));
            replyCache.Remember(command, reply);
        }

        return reply with
        {
            Stores = command.Order.Stores,
            IsToStop = command.Order is Stop,
        };
    }
}
