namespace VehiclePlanner.Hil;

/// <summary>
/// The published binary as daemon and as simulator, in the yard, with Mosquitto or the embedded broker on free loopback
/// ports.
/// </summary>
internal sealed class Bench : IDisposable
{
    public const string VehicleId = "bench-1";

    private readonly List<IDisposable> started = [];

    public Bench(bool useMosquitto = true, Func<double, double, bool> world = null)
    {
        Scratch.WriteMap("yard", Yard.Width, Yard.Height, Yard.IsSolid);
        Scratch.WriteMap("world", Yard.Width, Yard.Height, world ?? Yard.IsSolid);

        // The failsafes' times and the planner's budget are long here, so that a busy computer trips none.
        // They are tested on a simulated clock.
        int lidarPort = FreePorts.Take();
        Config = JsonNode
            .Parse(
                $$"""
                { "vehicleId": "{{VehicleId}}",
                  "map": { "file": "yard.yaml", "datum": { "latitude": -33.9, "longitude": 151.2, "yawDegrees": 20 } },
                  "planner": { "nodes": 3000, "budgetMs": 30000 },
                  "safety": { "blindDistance": 5, "heartbeatSeconds": 60 },
                  "link": { "port": {{BrokerPort}}, "embeddedBroker": {{(useMosquitto ? "false" : "true")}} },
                  "station": { "port": {{StationPort}} },
                  "lidar": { "host": "127.0.0.1", "port": {{lidarPort}}, "mount": { "x": 0.337, "upsideDown": true } },
                  "gps": { "device": "ports/gps" },
                  "simulation": { "world": "world.yaml", "start": { "x": 2, "y": 3, "yaw": 0.2 },
                                  "truthFile": "truth.csv" } }
                """
            )
            .AsObject();
    }

    public Scratch Scratch { get; } = new();

    public int BrokerPort { get; } = FreePorts.Take();

    public int StationPort { get; } = FreePorts.Take();

    public string StationAddress => $"http://127.0.0.1:{StationPort}/";

    /// <summary>May be changed until the first process starts.</summary>
    public JsonObject Config { get; }

    public string ConfigPath =>
        File.Exists(Scratch.PathOf("bench.json"))
            ? Scratch.PathOf("bench.json")
            : Scratch.Write("bench.json", Config.ToJsonString());

    public Child Mosquitto { get; private set; }

    public Child Simulator { get; private set; }

    public Child Daemon { get; private set; }

    public Child Station { get; private set; }

    public static (double X, double Y)[] Points(JsonNode list) =>
        [.. list.AsArray().Select(point => (point[0].GetValue<double>(), point[1].GetValue<double>()))];

    /// <summary>Adds an IMU, and a base that the daemon drives.</summary>
    public Bench Driving()
    {
        Config["imu"] = new JsonObject { ["model"] = "um7", ["device"] = "ports/imu" };
        Config["base"] = new JsonObject { ["device"] = "ports/base", ["drive"] = true };
        return this;
    }

    public void StartMosquitto() =>
        Mosquitto = Own(
            Child.Mosquitto(
                Scratch.Write(
                    "mosquitto.conf",
                    $"listener {BrokerPort} 127.0.0.1\nallow_anonymous true\nset_tcp_nodelay true\n"
                )
            )
        );

    public void StartSimulator() => Simulator = Own(Child.Planner("sim", "--config", ConfigPath));

    public void StartDaemon(params (string, string)[] environment) =>
        Daemon = Own(Child.PlannerWithoutRealTime(["run", "--config", ConfigPath], environment));

    public Task StartStationAsync()
    {
        Station = Own(Child.Planner("station", "--config", ConfigPath));
        return Eventually.GetAsync(() => Station.Out.Contains("Open http"), () => Station.Error);
    }

    public async Task<Observer> ObserveAsync()
    {
        Observer observer = Own(
            new Observer(VehicleId, () => $"Daemon:\n{Daemon?.Error}\nSimulator:\n{Simulator?.Error}")
        );
        await observer.ConnectAsync(BrokerPort);
        return observer;
    }

    /// <summary>Starts everything, and waits until the vehicle has no problems.</summary>
    public async Task<Observer> StartAsync()
    {
        if (!Config["link"].Is("embeddedBroker"))
            StartMosquitto();
        StartSimulator();
        StartDaemon();
        Observer observer = await ObserveAsync();
        await observer.ReadyAsync();
        return observer;
    }

    /// <returns>The observer's mark between the old daemon's last message and the new one's first.</returns>
    public async Task<int> KillAndRestartDaemonAsync(Observer observer)
    {
        int beforeKill = observer.Mark;
        Daemon.Kill();
        await Daemon.ExitAsync();
        await observer.AwaitSinceAsync(beforeKill, "connection", connection => connection.Word("status") == "lost");
        int beforeStart = observer.Mark;
        StartDaemon();
        return beforeStart;
    }

    /// <summary>The simulator's poses so far, each as "x,y,yaw".</summary>
    public string[] TruePoses() => TruePoses(Scratch.PathOf("truth.csv"));

    /// <summary>Without the heading, and without the last line, which may be half written.</summary>
    public static string[] TruePoses(string truthFile) =>
        [.. File.ReadLines(truthFile).Skip(1).SkipLast(1).Select(line => line.Split(',', 2)[1])];

    public T Own<T>(T part)
        where T : IDisposable
    {
        started.Add(part);
        return part;
    }

    public void Dispose()
    {
        started.Reverse();
        started.ForEach(part => part.Dispose());
        Scratch.Dispose();
    }
}
