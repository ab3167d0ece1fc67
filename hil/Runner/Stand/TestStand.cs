using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json.Nodes;
using VehiclePlanner.Core;
using VehiclePlanner.Devices;
using VehiclePlanner.Maps;
using VehiclePlanner.Simulation;

namespace VehiclePlanner.Hil;

/// <summary>A rig brought to life: Mosquitto, the simulator, the daemon and an operator.</summary>
internal sealed class TestStand : IAsyncDisposable
{
    /// <summary>A real-time thread that starts a collection spins until all others have run. One such on each core stops everything.</summary>
    private static readonly string[] WithoutRealTime =
    [
        "prlimit",
        "--rtprio=0",
        .. Environment.IsPrivilegedProcess
            ? ["setpriv", "--inh-caps=-sys_nice", "--bounding-set=-sys_nice"]
            : (string[])[],
    ];

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("vehicle-planner-stand-");
    private readonly int brokerPort = FreePorts.Take();
    private readonly int lidarPort = FreePorts.Take();
    private readonly CancellationTokenSource ending = new();
    private Task simulating = Task.CompletedTask;
    private Task operating = Task.CompletedTask;
    private Simulator? simulator;
    private Child? mosquitto;

    /// <param name="rig">What is on it.</param>
    /// <param name="isCrowded">Whether other stands share its computer.</param>
    public TestStand(RigFile rig, bool isCrowded)
    {
        (Rig, Network) = (rig, new(brokerPort));
        Operator = new(new() { Port = brokerPort, EmbeddedBroker = false }, rig.Vehicle.VehicleId, Clock.Now);
        string[] shell =
        [
            .. rig.Shell.Select(word =>
                word.Replace("{brokerPort}", $"{Network.Port}").Replace("{lidarPort}", $"{lidarPort}")
            ),
        ];
        Daemon = new(isCrowded ? [.. WithoutRealTime, .. shell] : shell, rig.Binary);
    }

    public RigFile Rig { get; }

    public MonotonicClock Clock { get; } = new();

    public Relay Network { get; }

    public Operator Operator { get; }

    public DaemonUnderTest Daemon { get; }

    /// <summary>Whether this computer was too busy to keep the simulator going, which the daemon rightly takes for a fault.</summary>
    public bool HasStalled => simulator?.LongestStall > Rig.Vehicle.Mission.BlindSeconds / 2;

    /// <summary>Stalls until now, as while everything started, have harmed nothing.</summary>
    public void ForgetStalls() => simulator?.Change(_ => simulator.LongestStall = 0);

    /// <param name="mayTurnRealWheels">Without it a real base is only listened to, whatever the rig says.</param>
    public async Task StartAsync(bool mayTurnRealWheels)
    {
        JsonObject config = Rig.Configuration();
        StartSimulator(config);
        if (Rig.HasRealWheels && !mayTurnRealWheels)
            config["base"]!["drive"] = false;
        (config["stateDirectory"], config["map"]!["file"]) = ("state", "map.yaml");
        config["link"] = new JsonObject { ["port"] = Network.Port, ["embeddedBroker"] = false };
        config.Remove("simulation");

        MapWriter.Save(Rig.Map, Rig.Vehicle.Datum, PathOf("map.yaml"), "map.pgm");
        await Daemon.MakeFolderAsync();
        await Daemon.PutAsync("vehicle.json", Encoding.UTF8.GetBytes(config.ToJsonString()));
        foreach (string name in (string[])["map.yaml", "map.pgm"])
            await Daemon.PutAsync(name, await File.ReadAllBytesAsync(PathOf(name)));
        StartBroker();
        operating = Operator.RunAsync(ending.Token);
        await Daemon.StartAsync();
    }

    public void StartBroker()
    {
        File.WriteAllText(
            PathOf("mosquitto.conf"),
            $"listener {brokerPort} 127.0.0.1\nallow_anonymous true\nset_tcp_nodelay true\n"
        );
        mosquitto ??= Child.Mosquitto(PathOf("mosquitto.conf"));
    }

    public void KillBroker()
    {
        mosquitto?.Dispose();
        mosquitto = null;
    }

    /// <summary>Runs on the simulator's thread, between two of its steps.</summary>
    public async Task<T> InWorldAsync<T>(Func<World, Dictionary<string, Cable>, T> action)
    {
        var done = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        simulator?.Change(world => done.SetResult(action(world, simulator.Cables)));
        await await Task.WhenAny(done.Task, simulating);
        return done.Task.IsCompleted ? await done.Task : throw new IOException("The simulator is not running.");
    }

    public async ValueTask DisposeAsync()
    {
        await Daemon.DisposeAsync().AsTask().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await ending.CancelAsync();
        await Task.WhenAll(simulating, operating).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        KillBroker();
        simulator?.Dispose();
        Network.Dispose();
        ending.Dispose();
        folder.Delete(recursive: true);
    }

    private string PathOf(string name) => Path.Combine(folder.FullName, name);

    /// <summary>Gives each simulated device that has no wire a port of this stand's own, and writes that into the configuration.</summary>
    private void StartSimulator(JsonObject config)
    {
        foreach (
            string name in config
                .Select(member => member.Key.ToLowerInvariant())
                .Where(Rig.Has)
                .Except([.. Rig.Real, .. Rig.Wires.Keys])
        )
        {
            if (config[name]!["host"] is null)
                config[name]!["device"] = PathOf(name);
            else
                (config[name]!["host"], config[name]!["port"]) = ("127.0.0.1", lidarPort);
        }

        var played = new SimulatedRig(
            new(JsonInput.Parse(Encoding.UTF8.GetBytes(config.ToJsonString()), Rig.FilePath), Rig.FilePath),
            _ => { }
        );
        played.Devices.RemoveAll(device => Rig.Real.Contains(device.Name));
        Simulator opened = simulator = played.OpenPorts(
            (name, address) =>
                Rig.Wires.TryGetValue(name, out string? wire) && address is SerialAddress line
                    ? new SerialWire(line with { Path = wire })
                    : null
        );
        simulating = Threads.Start("simulator", () =>
        {
            // Favoured where that is allowed. With real-time priority, the simulators' waits for the collector would starve it.
            _ = SetPriority(0, 0, -15);
            opened.Run(ending.Token);
        });
    }

    [DllImport("libc", EntryPoint = "setpriority")]
    private static extern int SetPriority(int kind, int thread, int niceness);
}
