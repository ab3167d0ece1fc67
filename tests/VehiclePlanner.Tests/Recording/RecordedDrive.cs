namespace VehiclePlanner.Tests;

/// <summary>
/// A recorded run of the daemon's logic against the simulator, in one thread and on a simulated clock. The base has
/// the daemon's own reader, and this class is its port: each read moves the world and the control loop on by a tick.
/// </summary>
internal sealed class RecordedDrive : IMissionOutput, IDevicePort
{
    private const double TickSeconds = 0.02;
    private const int MapJobTicks = 17;
    private const string Settings = """
        { "vehicleId": "test", "map": { "file": "yard.yaml" }, "planner": { "nodes": 300, "levels": 16 },
          "lidar": { "host": "127.0.0.1", "port": 2112 }, "base": { "device": "ports/base", "drive": true },
          "safety": { "finishWithoutOperator": true }, "simulation": { "start": { "x": 2, "y": 3 } } }
        """;

    private readonly Scratch scratch;
    private readonly SensorInbox sensors = new();
    private readonly DriveSetpoint order = new();
    private readonly MissionInbox inbox = new(() => { });
    private readonly Dictionary<string, SimulatedDevice> devices;
    private readonly Dictionary<string, DeviceSession> sessions;
    private readonly Recorder recorder;
    private readonly IDeviceTap lidarTap;
    private readonly PlanSolver solver;
    private readonly VehicleLoop vehicle;
    private readonly List<(int Tick, Action Act)> script = [];
    private (int Tick, MapJob Job) dueMapJob;
    private int ticks;
    private int commands;

    /// <param name="scratch">Gets its files.</param>
    /// <param name="configure">Changes the configuration.</param>
    public RecordedDrive(Scratch scratch, Action<JsonNode> configure = null)
    {
        this.scratch = scratch;
        scratch.WriteMap("yard", Yard.Width, Yard.Height, Yard.IsSolid);
        JsonNode settings = JsonNode.Parse(Settings);
        configure?.Invoke(settings);
        string path = scratch.Write("test.json", settings.ToJsonString());
        var config = new VehicleConfig(JsonInput.Load(path), path);
        var rig = new SimulatedRig(config, Assert.Fail);
        World = rig.World;
        devices = rig.Devices.ToDictionary(fitted => fitted.Name, fitted => fitted.Device);
        sessions = FittedDevices
            .Of(config, sensors, order)
            .ToDictionary(fitted => fitted.Session.Monitor.Name, fitted => fitted.Session);

        GeoMap map = config.LoadMap(Assert.Fail);
        var threats = new ThreatSet("", 0, []);
        recorder = new Recorder(new RecordingHeader("boot", 1, config, threats, map), [.. sessions.Keys]);
        lidarTap = recorder.TapFor("lidar");
        DeviceMonitor[] monitors = [.. sessions.Values.Select(session => session.Monitor)];
        var perception = new Perception(config.Mission, sensors, monitors);
        vehicle = new VehicleLoop("boot", config.Mission, threats, true, perception, inbox, this);
        solver = new PlanSolver(map, config.Planner, TimeProvider.System);
        inbox.Put(solver.Map);
    }

    public World World { get; }

    public StateReport State { get; private set; }

    public List<Reply> Replies { get; } = [];

    /// <summary>Whether what the base says is lost on the way.</summary>
    public bool IsBaseMute { get; set; }

    private double Now => MonotonicClock.Seconds(MonotonicClock.Nanoseconds(ticks * TickSeconds));

    public void At(double seconds, Action act) => script.Add(((int)Math.Round(seconds / TickSeconds), act));

    public void Send(string type, string members = "")
    {
        commands++;
        string payload = $$"""{ "id": "c{{commands}}", "token": "{{State.Token}}", "type": "{{type}}"{{members}} }""";
        Assert.True(inbox.TryPut(CommandReader.Read(Encoding.UTF8.GetBytes(payload), false, 8, Now).Command));
    }

    /// <returns>The recording's path.</returns>
    public string Record(double seconds)
    {
        using var stop = new CancellationTokenSource();
        At(seconds, stop.Cancel);
        devices["lidar"].Connect();
        lidarTap.Opened(Now);
        sessions["lidar"].Begin(Now);
        var reader = new DeviceReader(new BaseAddress(this), sessions["base"], sensors.Gate, () => Now)
        {
            Tap = recorder.TapFor("base"),
        };
        reader.Run(stop.Token);
        Assert.Equal(seconds, Now, TickSeconds / 2);
        Assert.Null(recorder.Failure);
        return scratch.Write("run.mcap", [.. recorder.Beginning(part: 1), .. recorder.Drain(), .. Mcap.Ending]);
    }

    void IMissionOutput.Publish(Report report)
    {
        if (report is StateReport state)
            State = state;
        if (report is Reply reply)
            Replies.Add(reply);
        recorder.Note(report, Now);
    }

    void IMissionOutput.Plan(PlanJob job)
    {
        if (job is not null)
            inbox.Put(solver.Solve(job, new Deadline(TimeProvider.System).Start()));
    }

    /// <summary>The result is late, so that a replay must take its time from the recording.</summary>
    void IMissionOutput.BuildMap(MapJob job) => dueMapJob = (ticks + MapJobTicks, job);

    void IMissionOutput.Drive(Twist twist, double time) => order.Give(twist, time);

    int IDevicePort.Read(Span<byte> buffer, TimeSpan wait)
    {
        Tick();
        SimulatedDevice husky = devices["base"];
        husky.Advance(Now);
        int count = IsBaseMute ? 0 : husky.Outgoing.WrittenCount;
        husky.Outgoing.WrittenSpan[..count].CopyTo(buffer);
        husky.Outgoing.ResetWrittenCount();
        return count;
    }

    void IDevicePort.Write(ReadOnlySpan<byte> bytes) => devices["base"].Receive(bytes, Now);

    void IDisposable.Dispose() { }

    private void Tick()
    {
        ticks++;
        World.Advance(Now);
        ExchangeWithLidar();
        foreach ((int tick, Action act) in script)
        {
            if (tick == ticks)
                act();
        }

        if (dueMapJob.Tick == ticks)
            inbox.Put(dueMapJob.Job.Run());
        ControlLoop.Turn(vehicle, sensors, recorder, () => Now);
    }

    private void ExchangeWithLidar()
    {
        SimulatedDevice scanner = devices["lidar"];
        DeviceSession session = sessions["lidar"];
        scanner.Receive(session.Outgoing.WrittenSpan, Now);
        session.Outgoing.ResetWrittenCount();
        scanner.Advance(Now);
        lidarTap.Received(scanner.Outgoing.WrittenSpan, Now);
        session.Advance(scanner.Outgoing.WrittenSpan, Now);
        scanner.Outgoing.ResetWrittenCount();
    }

    private sealed record BaseAddress(IDevicePort Port) : DeviceAddress
    {
        public override string Remedy => "";

        public override IDevicePort Open(CancellationToken stop) => Port;
    }
}
