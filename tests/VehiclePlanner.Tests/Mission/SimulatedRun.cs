using Microsoft.Extensions.Configuration;

namespace VehiclePlanner.Tests;

/// <summary>The daemon's logic and drivers against the simulator's devices, in one thread and on a simulated clock.</summary>
internal sealed class SimulatedRun : IMissionOutput, IDisposable
{
    public const double Tick = 0.02;

    private readonly Scratch scratch = new();
    private readonly MissionInbox inbox = new(() => { });
    private readonly Dictionary<string, Wire> wires;
    private readonly PlanDesk desk;
    private readonly Vehicle vehicle;
    private PlanJob job;
    private int commands;

    /// <param name="overrides">Settings such as <c>simulation:gps:heading=false</c>.</param>
    /// <param name="without">Sections to leave out.</param>
    /// <param name="threats">As if stored by an earlier run.</param>
    public SimulatedRun(string overrides = "", string without = "", ThreatSet threats = null)
    {
        scratch.WriteMap("yard", Yard.Width, Yard.Height, Yard.IsSolid);
        JsonObject file = JsonNode.Parse("""
            { "vehicleId": "test", "map": { "file": "yard.yaml", "datum": { "latitude": 52, "longitude": 4, "yawDegrees": 30 } },
              "planner": { "nodes": 1200, "levels": 64 },
              "lidar": { "host": "127.0.0.1", "mount": { "x": 0.337, "upsideDown": true } },
              "gps": { "device": "ports/gps", "mount": { "x": -0.3, "y": 0.2 } },
              "simulation": { "start": { "x": 2, "y": 3, "yaw": 0.3 } } }
            """).AsObject();
        Array.ForEach(without.Split(' '), section => file.Remove(section));
        Config = VehicleConfig.Load(scratch.Write("test.json", file.ToJsonString()), new ConfigurationBuilder().AddCommandLine(overrides.Split(' ')).Build(), Assert.Fail);

        var rig = new SimulatedRig(Config, Assert.Fail);
        var sensors = new SensorInbox();
        World = rig.World;
        wires = FittedDevices.Of(Config, sensors).ToDictionary(
            device => device.Session.Monitor.Name, device => new Wire(device.Session, rig.Devices.Single(twin => twin.Name == device.Session.Monitor.Name).Device));
        desk = new(Config.LoadMap(Assert.Fail), Config.Datum, Config.Planner, TimeProvider.System);
        Perception = new(Config.Layout, sensors, [.. wires.Values.Select(wire => wire.Session.Monitor)]);
        vehicle = new(new("boot", Config.Planner, threats ?? new("", 0, []), Perception, this), Perception, inbox, this);
        inbox.Put(desk.Site);
        Run(1);
    }

    public VehicleConfig Config { get; }

    public World World { get; }

    public Perception Perception { get; }

    public double Now { get; private set; }

    public bool IsPlannerStalled { get; set; }

    public List<Report> Reports { get; } = [];

    public StateReport State => Last<StateReport>();

    public string[] Problems => [.. State.Problems.Select(problem => problem.Code)];

    public FrontReport Front => Last<FrontReport>();

    public PathReport Path => Last<PathReport>();

    public Wire this[string device] => wires[device];

    public T Last<T>()
        where T : Report => (T)Reports.FindLast(report => report is T);

    public void Publish(Report report) => Reports.Add(report);

    public void Plan(PlanJob next) => job = next;

    public void Run(double seconds)
    {
        for (int ticks = (int)Math.Round(seconds / Tick); ticks > 0; ticks--)
        {
            Now += Tick;
            foreach (Wire wire in wires.Values)
                wire.Step(Now);
            vehicle.Tick(Now);
            if (job is null || IsPlannerStalled)
                continue;
            inbox.Put(desk.Answer(job, Fronts.NoDeadline));
            job = null;
        }
    }

    /// <summary>Sends a command with the newest token, lets the planner answer, and returns the reason if it was refused.</summary>
    public RefusalReason? Send(Order order) => Send(order, State.Token);

    public RefusalReason? Send(Order order, string token, string id = null)
    {
        Assert.True(inbox.TryPut(new(id ?? $"c{++commands}", order, token, order.ToString(), Now)));
        Run(2 * Tick);
        return Last<Reply>().Refusal?.Reason;
    }

    /// <summary>Sets out across the yard by the shortest route.</summary>
    public void SetOut()
    {
        Assert.Null(Send(new SetGoal(new(12, 3))));
        Assert.Null(Send(new SelectOption(Front.Job.PlanId, Front.Plan.Options.Length - 1)));
        Assert.Equal(Mode.Executing, State.Mode);
    }

    public void Dispose() => scratch.Dispose();
}
