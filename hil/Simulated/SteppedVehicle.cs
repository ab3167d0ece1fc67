using VehiclePlanner.Core;
using VehiclePlanner.Devices;
using VehiclePlanner.Link;
using VehiclePlanner.Localization;
using VehiclePlanner.Mission;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Hil;

/// <summary>
/// One life of the daemon with no threads: the product's drivers, control loop, planner, command gate and message
/// writers, joined as <see cref="Daemon"/> joins them.
/// </summary>
internal sealed class SteppedVehicle : IMissionOutput
{
    private readonly Func<double> clock;
    private readonly Action<Topic, byte[]> send;
    private readonly MissionInbox inbox = new(() => { });
    private readonly DriveSetpoint order = new();
    private readonly List<SteppedReader> readers = [];
    private readonly CommandGate gate;
    private readonly PlanSolver solver;
    private readonly VehicleLoop loop;
    private PlanJob waitingJob;

    /// <param name="boot">Tells this life's tokens and plans from those of others.</param>
    /// <param name="config">The vehicle.</param>
    /// <param name="ports">By the names of their devices.</param>
    /// <param name="clock">The simulated time.</param>
    /// <param name="send">Takes what the vehicle publishes.</param>
    public SteppedVehicle(
        string boot,
        VehicleConfig config,
        Dictionary<string, MemoryPort> ports,
        Func<double> clock,
        Action<Topic, byte[]> send
    )
    {
        this.clock = clock;
        this.send = send;
        Warnings = new HostWarnings(clock, config.StateDirectory);
        gate = new CommandGate(inbox, config.MaxThreats);
        var sensors = new SensorInbox();
        foreach (var device in FittedDevices.Of(config, sensors, order))
            readers.Add(new SteppedReader(device.Session, ports[device.Session.Monitor.Name]));

        var perception = new Perception(config.Mission, sensors, [.. readers.Select(reader => reader.Monitor)]);
        loop = new VehicleLoop(boot, config.Mission, new ThreatSet("", 0, []), true, perception, inbox, this)
        {
            HostProblems = HostProblems,
        };
        solver = new PlanSolver(config.LoadMap(Assert.Fail), config.Planner, new StoppedClock());
        inbox.Put(solver.Map);
    }

    public HostWarnings Warnings { get; }

    /// <summary>Whether the newest state had a path.</summary>
    public bool IsOnMission { get; private set; }

    public void ReadDevices()
    {
        foreach (SteppedReader reader in readers)
            reader.Step(clock());
    }

    /// <summary>One turn of the control loop. A plan takes until the next.</summary>
    public void Turn()
    {
        loop.Collect();
        loop.Step(clock());
        if (waitingJob is not null)
            inbox.Put(solver.Solve(waitingJob, new Deadline(new StoppedClock()).Start()));
        waitingJob = null;
    }

    public void ReceiveCommand(byte[] payload, bool isRetained)
    {
        if (gate.Take(new Delivery(Topic.Command.Name, payload, isRetained), clock()) is { } refusal)
            Publish(refusal);
    }

    public void ReceiveHeartbeat(byte[] payload)
    {
        if (CommandReader.ReadHeartbeat(payload) is { } heartbeat)
            inbox.Put(heartbeat);
    }

    public void Shutdown()
    {
        loop.Shutdown(clock());
        foreach (SteppedReader reader in readers)
            reader.End();
    }

    public void Publish(Report report)
    {
        switch (report)
        {
            case StateReport state:
                IsOnMission = state.Following is not null;
                send(Topic.State, StateWriter.Write(state));
                break;
            case Reply reply:
                Warnings.NoteReply(reply);
                send(Topic.Reply, ReportWriter.Reply(reply));
                break;
            case FrontReport front:
                send(Topic.Front, ReportWriter.Front(front, clock));
                break;
        }
    }

    public void Plan(PlanJob job) => waitingJob = job;

    public void BuildMap(MapJob job) => inbox.Put(job.Run());

    public void Drive(Twist twist, double time) => order.Give(twist, time);

    private IEnumerable<Problem> HostProblems()
    {
        Warnings.ReportFlood(gate.FloodedAt);
        return Warnings.Present;
    }

    /// <summary>No deadline passes on it, so a plan does not depend on the computer's speed.</summary>
    private sealed class StoppedClock : TimeProvider
    {
        public override long GetTimestamp() => 0;
    }
}
