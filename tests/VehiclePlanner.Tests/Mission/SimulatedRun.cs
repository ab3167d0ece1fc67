using Microsoft.Extensions.Configuration;

namespace VehiclePlanner.Tests;

/// <summary>
/// The daemon's logic and drivers against the simulator's devices, in one thread and on a simulated clock.
/// </summary>
internal sealed class SimulatedRun : IMissionOutput, IDisposable
{
    public const double Tick = 0.02;

    /// <summary>Settings for a Husky that drives itself.</summary>
    public const string Driving = "imu:model=um7 imu:device=ports/imu base:device=ports/base base:drive=true";

    /// <summary>Settings for a Husky that also fits through gaps, waits and backs out.</summary>
    public const string Unaided = Driving + " vehicle:model=husky-a200 safety:waitSeconds=20 motion:reverseSpeed=0.3";

    /// <summary>Settings for a receiver with 2 m of noise and no heading.</summary>
    public const string PlainGps = "simulation:gps:quality=1 simulation:gps:sigma=2 simulation:gps:heading=false";

    private readonly Scratch scratch = new();
    private readonly MissionInbox inbox = new(() => { });
    private readonly DriveSetpoint order = new();
    private readonly Dictionary<string, Wire> wires;
    private readonly VehicleLoop vehicle;
    private PlanSolver solver;
    private PlanJob job;
    private MapJob mapJob;
    private GeoMap mapToLoad;
    private int commands;
    private double nextHeartbeat;

    /// <param name="overrides">Settings such as <c>simulation:gps:heading=false</c>.</param>
    /// <param name="without">Sections to leave out.</param>
    /// <param name="threats">As if stored by an earlier run.</param>
    /// <param name="map">The path of a map to use in place of the yard.</param>
    /// <param name="isPlannerStalled">
    /// Whether the planner is stalled from the start, so that the map is not ready.
    /// </param>
    /// <param name="world">The path of a map of what is really there, if that differs.</param>
    /// <param name="furnish">Adds to the world before the first tick.</param>
    /// <param name="zones">As if stored by an earlier run.</param>
    /// <param name="configure">Changes the configuration file.</param>
    public SimulatedRun(
        string overrides = "",
        string without = "",
        ThreatSet threats = null,
        string map = null,
        bool isPlannerStalled = false,
        string world = null,
        Action<World> furnish = null,
        ZonesInForce zones = null,
        Action<JsonObject> configure = null
    )
    {
        IsPlannerStalled = isPlannerStalled;
        map ??= scratch.WriteMap("yard", Yard.Width, Yard.Height, Yard.IsSolid);
        JsonObject file = JsonNode
            .Parse(
                """
                { "vehicleId": "test", "map": { "datum": { "latitude": 52, "longitude": 4, "yawDegrees": 30 } },
                  "planner": { "nodes": 1200, "levels": 64 },
                  "lidar": { "host": "127.0.0.1", "port": 2112, "mount": { "x": 0.337, "upsideDown": true } },
                  "gps": { "device": "ports/gps", "mount": { "x": -0.3, "y": 0.2 } },
                  "simulation": { "start": { "x": 2, "y": 3, "yaw": 0.3 } } }
                """
            )
            .AsObject();
        file["map"]["file"] = map;
        file["simulation"]["world"] = world ?? map;
        foreach (string key in without.Split(' '))
        {
            if (key.StartsWith("map.", StringComparison.Ordinal))
                file["map"].AsObject().Remove(key["map.".Length..]);
            else
                file.Remove(key);
        }

        configure?.Invoke(file);
        IConfiguration settings = new ConfigurationBuilder()
            .AddCommandLine(overrides.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            .Build();
        Config = VehicleConfig.Load(scratch.Write("test.json", file.ToJsonString()), settings, Assert.Fail);

        var rig = new SimulatedRig(Config, _ => { });
        var sensors = new SensorInbox();
        World = rig.World;
        furnish?.Invoke(World);
        wires = FittedDevices
            .Of(Config, sensors, order)
            .ToDictionary(
                device => device.Session.Monitor.Name,
                device => new Wire(
                    device.Session,
                    rig.Devices.Single(twin => twin.Name == device.Session.Monitor.Name).Device
                )
            );
        GeoMap geoMap = Config.LoadMap(_ => { });
        Perception = new(Config.Mission, sensors, [.. wires.Values.Select(wire => wire.Session.Monitor)]);
        vehicle = new(
            "boot",
            Config.Mission,
            threats ?? new("", 0, []),
            geoMap is not null,
            Perception,
            inbox,
            this,
            zones
        );
        if (geoMap is not null)
            Publish(geoMap);
        Run(1);
    }

    public VehicleConfig Config { get; }

    public World World { get; }

    public Perception Perception { get; }

    public PreparedMap Map => solver.Map;

    public MissionStateMachine Machine => vehicle.Machine;

    public Twist LastWheelCommand { get; private set; }

    public double Now { get; private set; }

    public bool IsPlannerStalled { get; set; }

    public bool IsLoopStalled { get; set; }

    public bool IsWatched { get; set; } = true;

    /// <summary>Called after each tick.</summary>
    public Action Ticked { get; set; }

    /// <summary>Called with each command to the wheels.</summary>
    public Action<Twist> Driven { get; set; }

    /// <summary>What the control loop allocated in its last tick.</summary>
    public long BytesAllocated { get; private set; }

    public List<Report> Reports { get; } = [];

    public StateReport State => Last<StateReport>();

    public string[] Problems => [.. State.Problems.Select(problem => problem.Code)];

    public FrontReport Front => Last<FrontReport>();

    public PathReport Path => Last<PathReport>();

    public double PositionError => Perception.Pose.Value.Position.DistanceTo(World.Pose.Position);

    public double YawError => Math.Abs(Angles.Wrap(Perception.Pose.Value.Pose.Yaw - World.Pose.Yaw));

    public Wire this[string device] => wires[device];

    public T Device<T>() => wires.Values.Select(wire => wire.Device).OfType<T>().Single();

    public T Last<T>()
        where T : Report => (T)Reports.FindLast(report => report is T);

    public void Publish(Report report)
    {
        Reports.Add(report);
        if (report is GeoMap map)
        {
            mapToLoad = map;
            LoadMap();
        }
    }

    public void Plan(PlanJob next) => job = next;

    public void BuildMap(MapJob next) => mapJob = next;

    public void Drive(Twist twist, double time)
    {
        order.Give(twist, time);
        LastWheelCommand = twist;
        Driven?.Invoke(twist);
    }

    public void Run(double seconds) => RunUntil(() => false, seconds);

    /// <returns>Whether it came true in time.</returns>
    public bool RunUntil(Func<bool> condition, double seconds)
    {
        for (int ticks = (int)Math.Round(seconds / Tick); ticks > 0 && !condition(); ticks--)
            Step();
        return condition();
    }

    /// <summary>Turns the wheels behind the daemon's back, as another program would.</summary>
    public void Push(double speed, double turnRate, double seconds)
    {
        World.Chassis.Command(
            speed - turnRate * World.Chassis.Vehicle.EffectiveTrack / 2,
            speed + turnRate * World.Chassis.Vehicle.EffectiveTrack / 2,
            Now
        );
        Run(seconds);
    }

    /// <summary>
    /// Sends a command with the newest token, lets the planner answer, and returns the reason if it was refused.
    /// </summary>
    public RefusalReason? Send(Order next) => Send(next, State.Token);

    public RefusalReason? Send(Order next, string token, string id = null)
    {
        Post(next, token, id);
        Run(2 * Tick);
        return Last<Reply>().Refusal?.Reason;
    }

    /// <summary>Leaves a command for the next tick, so that several can arrive together.</summary>
    public void Post(Order next, string token, string id = null) =>
        Assert.True(inbox.TryPut(new(id ?? $"c{++commands}", next, token, next.ToString(), Now)));

    /// <summary>Sets out by the shortest route, by default across the yard.</summary>
    public void SetOut(double? allowance = null, Point2? goal = null)
    {
        Assert.Null(Send(new SetGoal(goal ?? new(12, 3))));
        Assert.Null(Send(new SelectOption(Front.Job.PlanId, Front.Plan.Options.Length - 1, allowance)));
        Assert.Equal(Mode.Executing, State.Mode);
    }

    /// <summary>Runs until the mission ends one way or another.</summary>
    public Mode Finish(double seconds = 120)
    {
        RunUntil(() => State.Mode is not (Mode.Executing or Mode.Planning), seconds);
        Run(1);
        return State.Mode;
    }

    public void Shutdown()
    {
        vehicle.Shutdown(Now);
        IsLoopStalled = true;
    }

    public void Dispose() => scratch.Dispose();

    private void LoadMap()
    {
        if (mapToLoad is null || IsPlannerStalled)
            return;
        solver = new(mapToLoad, Config.Planner, TimeProvider.System);
        inbox.Put(solver.Map);
        mapToLoad = null;
    }

    private void Step()
    {
        Now += Tick;
        World.Advance(Now);
        foreach (Wire wire in wires.Values)
            wire.Step(Now);
        if (IsWatched && Now >= nextHeartbeat && State is { } state)
        {
            inbox.Put(new Heartbeat(state.Token));
            nextHeartbeat = Now + 1;
        }

        long before = GC.GetAllocatedBytesForCurrentThread();
        if (!IsLoopStalled)
        {
            vehicle.Collect();
            vehicle.Step(Now);
        }

        BytesAllocated = GC.GetAllocatedBytesForCurrentThread() - before;
        LoadMap();
        if (mapJob is not null && !IsPlannerStalled)
        {
            inbox.Put(mapJob.Run());
            mapJob = null;
        }

        if (job is not null && !IsPlannerStalled)
        {
            inbox.Put(solver.Solve(job, Fronts.NoDeadline));
            job = null;
        }

        Ticked?.Invoke();
    }
}
