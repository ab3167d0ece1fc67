using System.Text;
using VehiclePlanner.Devices;
using VehiclePlanner.Link;
using VehiclePlanner.Simulation;

namespace VehiclePlanner.Hil;

/// <summary>
/// A stand in one thread and on a simulated clock, where a scenario goes the same way on any computer. The devices and
/// their faults are the simulator's. The broker and the process are only modelled; <see cref="ProcessTests"/> has real
/// ones.
/// </summary>
internal sealed class SimulatedStand : IStand, IDaemon
{
    private const double StepSeconds = 0.01;
    private const int StepsPerTurn = 2;
    private const int StepsPerTick = (int)(IStand.TickSeconds / StepSeconds);
    private const int StepsPerHeartbeat = (int)(Operator.HeartbeatSeconds / StepSeconds);
    private const double ReconnectSeconds = 1;

    private readonly VehicleConfig config;
    private readonly World world;
    private readonly Dictionary<string, Cable> cables = [];
    private readonly Dictionary<string, MemoryPort> ports = [];
    private SteppedVehicle vehicle;
    private int steps;
    private int boots;
    private bool isFrozen;
    private bool wasOnMission;
    private double? linkLostAt;
    private double linkBackAt;
    private Action sendFlood;

    /// <param name="rig">What is on it.</param>
    /// <param name="config">What the vehicle really goes by, if that is not what the rig says.</param>
    public SimulatedStand(RigFile rig, VehicleConfig config = null)
    {
        Rig = rig;
        this.config = config ?? rig.Vehicle;
        var simulated = new SimulatedRig(this.config, Assert.Fail);
        world = simulated.World;
        foreach (var device in simulated.Devices)
        {
            var port = new MemoryPort(isTcp: device.Address is TcpAddress);
            ports[device.Name] = port;
            cables[device.Name] = new Cable(device.Device, port.PlugIn);
        }
    }

    public RigFile Rig { get; }

    public double Now => steps * StepSeconds;

    public MessageLog Messages { get; } = new();

    public IDaemon Daemon => this;

    public bool IsRunning => vehicle is not null;

    public string Log => "";

    /// <summary>The vehicle, while messages reach it.</summary>
    private SteppedVehicle Reachable => linkLostAt is null ? vehicle : null;

    public async Task<Result> RunAsync(Script script)
    {
        await StartAsync();
        return await new Run(this, Repository.Cancel).RunAsync(script);
    }

    public Task TickAsync(CancellationToken stop)
    {
        stop.ThrowIfCancellationRequested();
        for (int step = 0; step < StepsPerTick; step++)
            Step();
        return Task.CompletedTask;
    }

    public Task<T> InWorldAsync<T>(Func<World, Dictionary<string, Cable>, T> action) =>
        Task.FromResult(action(world, cables));

    public Task PublishCommandAsync(string payload, bool isRetained)
    {
        Reachable?.ReceiveCommand(Encoding.UTF8.GetBytes(payload), isRetained);
        return Task.CompletedTask;
    }

    public Task FloodAsync(int count, int perSecond, CancellationToken stop)
    {
        var done = new TaskCompletionSource();
        double began = Now;
        int sent = 0;
        sendFlood += () =>
        {
            double due = Math.Min(count, (Now - began) * perSecond);
            for (; sent < due; sent++)
                Reachable?.ReceiveCommand(Flood.Payload(sent), isRetained: false);
            if (sent == count)
                done.TrySetResult();
        };
        return done.Task;
    }

    public void SetLink(LinkState state)
    {
        if (state == LinkState.Up)
        {
            linkBackAt = Now + ReconnectSeconds;
            return;
        }

        linkLostAt ??= Now;
        linkBackAt = double.PositiveInfinity;
    }

    public void ForgetStalls() { }

    public Task StartAsync()
    {
        boots++;
        vehicle = new SteppedVehicle($"boot{boots}", config, ports, () => Now, Hear);
        if (wasOnMission)
            vehicle.Warnings.ReportInterruptedMission();
        return Task.CompletedTask;
    }

    public Task<int?> SignalAsync(Signal signal)
    {
        isFrozen = signal == Signal.Stop;
        if (signal is Signal.Stop or Signal.Cont)
            return Task.FromResult<int?>(null);

        wasOnMission = vehicle.IsOnMission;
        if (signal == Signal.Term)
            vehicle.Shutdown();
        vehicle = null;
        foreach (MemoryPort port in ports.Values)
            port.Close();
        return Task.FromResult<int?>(0);
    }

    public Task<Usage> MeasureAsync(double time) => throw new NotSupportedException("There is no process to measure.");

    private void Step()
    {
        steps++;
        world.Advance(Now);
        foreach (Cable cable in cables.Values)
            cable.Advance(Now);
        StepLink();
        if (vehicle is null || isFrozen)
            return;
        vehicle.ReadDevices();

        // Never in a tick's last step, or a check would take that turn's messages for the next action's effects.
        if (steps % StepsPerTurn == 1)
            vehicle.Turn();
    }

    private void StepLink()
    {
        if (linkLostAt is { } lostAt && Now >= linkBackAt)
        {
            vehicle?.Warnings.ReportOutage(Now - lostAt);
            linkLostAt = null;
        }

        if (steps % StepsPerHeartbeat == 0)
            Reachable?.ReceiveHeartbeat(Encoding.UTF8.GetBytes(Operator.Heartbeat(Messages.Token)));
        sendFlood?.Invoke();
    }

    private void Hear(Topic topic, byte[] payload)
    {
        if (linkLostAt is null)
            Messages.Add(new Message(Now, topic.Name, JsonNode.Parse(payload)));
    }
}
