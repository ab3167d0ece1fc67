namespace VehiclePlanner.Tests;

/// <summary>
/// The daemon's logic mapping from scans and wheel speeds that are played to it, five scans a second on a simulated
/// clock. Each job of mapping takes a while, as it would on its own thread.
/// </summary>
internal sealed class PlayedMapping : IMissionOutput
{
    private const double TickSeconds = 0.04;
    private const int TicksPerScan = 5;
    private const string Settings = """
        { "vehicleId": "test", "lidar": { "host": "127.0.0.1", "port": 2112 }, "base": { "device": "ports/base" },
          "mapping": { "size": 80 } }
        """;

    private readonly SensorInbox sensors = new();
    private readonly MissionInbox inbox = new(() => { });
    private readonly VehicleLoop vehicle;
    private readonly int jobTicks;
    private MapJob job;
    private int jobDueAt;
    private int ticks;

    public PlayedMapping(double jobSeconds)
    {
        jobTicks = (int)(jobSeconds / TickSeconds);
        var config = new VehicleConfig(JsonInput.Parse(Encoding.UTF8.GetBytes(Settings), "test.json"), "test.json");
        var perception = new Perception(config.Mission, sensors, []);
        vehicle = new VehicleLoop("boot", config.Mission, new ThreatSet("", 0, []), false, perception, inbox, this);
        Send(new StartMapping());
    }

    public PoseEstimate? Pose => vehicle.Perception.Pose;

    /// <summary>The newest view of the map.</summary>
    public MapView View { get; private set; }

    private GeoMap Saved { get; set; }

    private double Now => ticks * TickSeconds;

    /// <summary>Plays a scan, and then the wheels' way to the next.</summary>
    /// <returns>The pose that the scan was given.</returns>
    public PoseEstimate? Play(float[] ranges, double stepDegrees, Pose2 odometryStep, GpsFix? fix = null)
    {
        double step = stepDegrees * Angles.Degree;
        var scan = new LaserScan
        {
            Time = Now,
            RateHz = 50,
            Count = ranges.Length,
            Step = step,
            StartAngle = -step * Math.Floor(ranges.Length / 2.0),
        };
        ranges.CopyTo(scan.Ranges);
        sensors.Put(scan);
        sensors.Put(new Sample(Now) { Fix = fix });

        double ahead = odometryStep.Position.Dot(Point2.Polar(1, odometryStep.Yaw / 2));
        var wheels = new Twist(ahead / (TicksPerScan * TickSeconds), odometryStep.Yaw / (TicksPerScan * TickSeconds));
        PoseEstimate? atScan = null;
        for (int tick = 0; tick < TicksPerScan; tick++)
        {
            sensors.Put(new Sample(Now) { Wheels = wheels });
            Tick();
            if (tick == 0)
                atScan = Pose;
        }

        return atScan;
    }

    public void Send(Order order)
    {
        Assert.True(inbox.TryPut(new Command($"c{ticks}", order, null, "", Now)));
        Tick();
    }

    public GeoMap Save()
    {
        Send(new SaveMap());
        for (int tick = 0; tick < 2 * jobTicks + 4; tick++)
            Tick();
        Assert.NotNull(Saved);
        return Saved;
    }

    public void Publish(Report report)
    {
        Saved = report as GeoMap ?? Saved;
        View = report as MapView ?? View;
        if (report is Reply reply)
        {
            Assert.Null(reply.Refusal);
            Assert.True(reply.Stores is null || Saved is not null, "The reply came before there was a map to store.");
        }
    }

    public void Plan(PlanJob next) => Assert.Null(next);

    public void BuildMap(MapJob next)
    {
        Assert.Null(job);
        job = next;
        jobDueAt = ticks + jobTicks;
    }

    public void Drive(Twist twist, double time) { }

    private void Tick()
    {
        vehicle.Collect();
        vehicle.Step(Now);
        if (job is not null && ticks >= jobDueAt)
        {
            inbox.Put(job.Run());
            job = null;
        }

        ticks++;
    }
}
