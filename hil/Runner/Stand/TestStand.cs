using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json.Nodes;
using VehiclePlanner.Core;
using VehiclePlanner.Devices;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;
using VehiclePlanner.Simulation;

namespace VehiclePlanner.Hil;

/// <summary>A rig running in real time: Mosquitto, the simulator, the published daemon and an operator.</summary>
internal sealed class TestStand : IStand, IAsyncDisposable
{
    private const int SimulatorNiceness = -15;

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("vehicle-planner-stand-");
    private readonly int brokerPort = FreePorts.Take();
    private readonly int lidarPort = FreePorts.Take();
    private readonly CancellationTokenSource ending = new();
    private readonly MonotonicClock clock = new();
    private readonly Relay network;
    private readonly Operator station;
    private Task simulating = Task.CompletedTask;
    private Task operating = Task.CompletedTask;
    private Simulator? simulator;
    private Child? mosquitto;

    /// <param name="rig">What is on it.</param>
    /// <param name="isCrowded">Whether other stands share its computer.</param>
    public TestStand(RigFile rig, bool isCrowded)
    {
        Rig = rig;
        network = new Relay(brokerPort);
        var broker = new LinkSettings { Port = brokerPort, EmbeddedBroker = false };
        station = new Operator(broker, rig.Vehicle.VehicleId, clock.Now);
        string[] shell = [.. rig.Shell.Select(WithPorts)];
        Daemon = new DaemonUnderTest(isCrowded ? [.. Child.WithoutRealTime, .. shell] : shell, rig.Binary);
    }

    public RigFile Rig { get; }

    public double Now => clock.Now();

    public MessageLog Messages => station.Messages;

    public DaemonUnderTest Daemon { get; }

    IDaemon IStand.Daemon => Daemon;

    /// <summary>
    /// Whether this computer was too busy to keep the simulator going, which the daemon rightly takes for a fault.
    /// </summary>
    public bool HasStalled => simulator is not null && simulator.LongestStall > Rig.Vehicle.Mission.BlindSeconds / 2;

    public void ForgetStalls() => simulator?.Change(_ => simulator.LongestStall = 0);

    /// <param name="mayTurnRealWheels">Without it a real base is only listened to, whatever the rig says.</param>
    public async Task StartAsync(bool mayTurnRealWheels)
    {
        JsonObject config = Rig.Configuration();
        AssignSimulatedPorts(config);
        StartSimulator(config);
        if (Rig.HasRealWheels && !mayTurnRealWheels)
            config["base"]!["drive"] = false;
        await InstallAsync(config);
        StartBroker();
        operating = station.RunAsync(ending.Token);
        await Daemon.StartAsync();
    }

    public Task TickAsync(CancellationToken stop) => Task.Delay(TimeSpan.FromSeconds(IStand.TickSeconds), stop);

    public Task PublishCommandAsync(string payload, bool isRetained) =>
        station.PublishAsync(Topic.Command with { IsRetained = isRetained }, payload);

    public Task FloodAsync(int count, int perSecond, CancellationToken stop) =>
        station.FloodAsync(count, perSecond, stop);

    public void SetLink(LinkState state)
    {
        network.IsBlackHole = state == LinkState.BlackHoled;
        if (state == LinkState.Killed)
            KillBroker();
        else
            StartBroker();
    }

    public async Task<T> InWorldAsync<T>(Func<World, Dictionary<string, Cable>, T> action)
    {
        var done = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        simulator?.Change(world => done.SetResult(action(world, simulator.Cables)));

        // If the simulator has failed, this throws its exception.
        Task first = await Task.WhenAny(done.Task, simulating);
        await first;
        if (!done.Task.IsCompleted)
            throw new IOException("The simulator is not running.");
        return await done.Task;
    }

    public async ValueTask DisposeAsync()
    {
        await Daemon.DisposeAsync().AsTask().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await ending.CancelAsync();
        await Task.WhenAll(simulating, operating).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        KillBroker();
        simulator?.Dispose();
        network.Dispose();
        ending.Dispose();
        folder.Delete(recursive: true);
    }

    [DllImport("libc", EntryPoint = "setpriority")]
    private static extern int SetPriority(int kind, int thread, int niceness);

    private string PathOf(string name) => Path.Combine(folder.FullName, name);

    private string WithPorts(string word) =>
        word.Replace("{brokerPort}", $"{network.Port}").Replace("{lidarPort}", $"{lidarPort}");

    /// <summary>Puts the configuration and the map where the daemon is.</summary>
    private async Task InstallAsync(JsonObject config)
    {
        config["stateDirectory"] = "state";
        config["map"]!["file"] = "map.yaml";
        config["link"] = new JsonObject { ["port"] = network.Port, ["embeddedBroker"] = false };
        config.Remove("simulation");

        MapWriter.Save(Rig.Map, Rig.Vehicle.Datum, PathOf("map.yaml"), "map.pgm");
        await Daemon.MakeFolderAsync();
        await Daemon.PutAsync("vehicle.json", Encoding.UTF8.GetBytes(config.ToJsonString()));
        await Daemon.PutAsync("map.yaml", await File.ReadAllBytesAsync(PathOf("map.yaml")));
        await Daemon.PutAsync("map.pgm", await File.ReadAllBytesAsync(PathOf("map.pgm")));
    }

    private void StartBroker()
    {
        string settings = $"listener {brokerPort} 127.0.0.1\nallow_anonymous true\nset_tcp_nodelay true\n";
        if (mosquitto is not null)
            return;
        File.WriteAllText(PathOf("mosquitto.conf"), settings);
        mosquitto = Child.Mosquitto(PathOf("mosquitto.conf"));
    }

    private void KillBroker()
    {
        mosquitto?.Dispose();
        mosquitto = null;
    }

    /// <summary>Gives each simulated device that has no wire a port of this stand's own.</summary>
    private void AssignSimulatedPorts(JsonObject config)
    {
        foreach (string name in RigFile.DeviceNames)
        {
            if (!Rig.IsSimulated(name) || Rig.Wires.ContainsKey(name))
                continue;
            JsonNode device = config[name]!;
            if (device["host"] is null)
            {
                device["device"] = PathOf(name);
            }
            else
            {
                device["host"] = "127.0.0.1";
                device["port"] = lidarPort;
            }
        }
    }

    private void StartSimulator(JsonObject config)
    {
        Field document = JsonInput.Parse(Encoding.UTF8.GetBytes(config.ToJsonString()), Rig.FilePath);
        var simulated = new SimulatedRig(new VehicleConfig(document, Rig.FilePath), _ => { });
        simulated.Devices.RemoveAll(device => Rig.Real.Contains(device.Name));
        Simulator opened = simulated.OpenPorts(WireFor);
        simulator = opened;
        simulating = Threads.Start("simulator", () =>
        {
            // The thread is favoured where that is allowed.
            // With real-time priority, the simulators' waits for the collector would starve it.
            _ = SetPriority(0, 0, SimulatorNiceness);
            opened.Run(ending.Token);
        });
    }

    private SerialWire? WireFor(string device, DeviceAddress address)
    {
        if (Rig.Wires.TryGetValue(device, out string? wire) && address is SerialAddress line)
            return new SerialWire(line with { Path = wire });
        return null;
    }
}
