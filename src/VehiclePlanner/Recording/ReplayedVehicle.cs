using VehiclePlanner.Core;
using VehiclePlanner.Devices;
using VehiclePlanner.Link;
using VehiclePlanner.Localization;
using VehiclePlanner.Maps;
using VehiclePlanner.Mission;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>
/// The daemon's drivers, logic and planner in one thread, with a recording's inputs in place of ports, a link and a
/// clock. It is to a replay what <see cref="Daemon"/> is to a live run.
/// </summary>
internal sealed class ReplayedVehicle : IMissionOutput
{
    private readonly VehicleConfig config;
    private readonly Action<Report> reported;
    private readonly Dictionary<string, DeviceSession> sessions = [];

    /// <summary>The jobs that the mission has asked for, by plan id. Only those that ran live are solved.</summary>
    private readonly Dictionary<string, PlanJob> jobs = [];

    /// <summary>Likewise the jobs of mapping, by number.</summary>
    private readonly Dictionary<int, MapJob> mapJobs = [];

    /// <summary>False if the recording cannot say when they ended, and so each ends at once.</summary>
    private readonly bool areMapResultsRecorded;

    /// <summary>What the next tick takes in.</summary>
    private readonly List<object> arrivals = [];
    private GeoMap? unpreparedMap;
    private PlanSolver? solver;

    /// <param name="header">What the live run began with.</param>
    /// <param name="reported">Told of each report.</param>
    public ReplayedVehicle(RecordingHeader header, Action<Report> reported)
    {
        config = header.Config;
        this.reported = reported;
        unpreparedMap = header.Map;
        areMapResultsRecorded = header is { HasMapResults: true, Part: 1 };

        var sensors = new SensorInbox();
        foreach ((_, DeviceSession session) in FittedDevices.Of(config, sensors, new DriveSetpoint()))
            sessions[session.Monitor.Name] = session;
        DeviceMonitor[] monitors = [.. sessions.Values.Select(session => session.Monitor)];
        var perception = new Perception(config.Mission, sensors, monitors);
        var emptyInbox = new MissionInbox(() => { });
        bool hasMap = header.Map is not null;
        Loop = new VehicleLoop(
            header.Boot,
            config.Mission,
            header.Threats,
            hasMap,
            perception,
            emptyInbox,
            this,
            header.Zones
        );
    }

    public VehicleLoop Loop { get; }

    /// <summary>Takes up a run whose first records are gone: its ports are open, and its map is ready.</summary>
    public void JoinMidRun()
    {
        foreach (DeviceSession session in sessions.Values)
            session.Join();
        PrepareMap();
    }

    /// <summary>Repeats one recorded input. A channel that this release does not know is passed over.</summary>
    /// <param name="message">The input.</param>
    /// <param name="fileName">For complaints.</param>
    public void Repeat(McapMessage message, string fileName)
    {
        switch (message.Topic)
        {
            case RecordingChannel.Tick:
                Tick(message.Time);
                break;
            case RecordingChannel.Stop:
                Loop.Shutdown(message.Time);
                break;
            case RecordingChannel.PreparedMap:
                PrepareMap();
                break;
            case RecordingChannel.Result:
                SolveAgain(JsonInput.Parse(message.Data, fileName));
                break;
            case RecordingChannel.MapResult:
                BuildAgain(JsonInput.Parse(message.Data, fileName));
                break;
            case RecordingChannel.Command:
                Arrive(CommandReader.Read(message.Data, isRetained: false, config.MaxThreats, message.Time).Command);
                break;
            case RecordingChannel.Heartbeat:
                Arrive(CommandReader.ReadHeartbeat(message.Data));
                break;
            default:
                RepeatDeviceInput(message, fileName);
                break;
        }
    }

    public void Publish(Report report)
    {
        if (report is GeoMap map)
        {
            unpreparedMap = map;

            // The record that it is ready may have come before this replay had finished the map.
            if (!areMapResultsRecorded)
                PrepareMap();
        }

        reported(report);
    }

    public void Plan(PlanJob? job)
    {
        if (job is not null)
            jobs[job.PlanId] = job;
    }

    public void BuildMap(MapJob job)
    {
        if (areMapResultsRecorded)
            mapJobs[job.Number] = job;
        else
            Arrive(job.Run());
    }

    public void Drive(Twist twist, double time)
    {
        // The wheels' answer to it is in the recording.
    }

    private static void RepeatPortEvent(DeviceSession session, Field port, double time)
    {
        if (port.Optional("status") is not { } status)
        {
            session.Begin(time);
            return;
        }

        var health = new DeviceHealth(status.Choice<DeviceStatus>(), TextOf(port["message"]), TextOf(port["remedy"]));
        session.Monitor.Close(health, port["wasOpen"].Flag());
    }

    private static string TextOf(Field field) => field.IsText ? field.Text(int.MaxValue) : "";

    /// <param name="arrival">Null if its record is damaged.</param>
    private void Arrive(object? arrival)
    {
        if (arrival is not null)
            arrivals.Add(arrival);
    }

    private void Tick(double now)
    {
        // These go round the inbox. They passed its limits once already, and in a flood it would drop more of them.
        List<object> collected = Loop.Collect();
        collected.AddRange(arrivals);
        arrivals.Clear();
        Loop.Step(now);
    }

    private void PrepareMap()
    {
        if (unpreparedMap is null)
            return;
        solver = new PlanSolver(unpreparedMap, config.Planner, TimeProvider.System);
        unpreparedMap = null;
        Arrive(solver.Map);
    }

    private void SolveAgain(Field result)
    {
        int[] cuts = [.. result["cuts"].Items(Deadline.Phases).Select(cut => cut.Integer(0, Deadline.Never))];
        if (solver is null || !jobs.Remove(result["planId"].Text(), out PlanJob? job))
            return;
        Deadline sameCuts = new Deadline(TimeProvider.System).Repeat(cuts);
        Arrive(solver.Solve(job, sameCuts));
    }

    private void BuildAgain(Field result)
    {
        if (mapJobs.Remove(result["job"].Integer(1, int.MaxValue), out MapJob? job))
            Arrive(job.Run());
    }

    private void RepeatDeviceInput(McapMessage message, string fileName)
    {
        string device = message.Topic.Split('/')[0];
        if (!sessions.TryGetValue(device, out DeviceSession? session))
            return;

        // What the session says goes nowhere.
        session.Outgoing.ResetWrittenCount();
        if (message.Topic.EndsWith(RecordingChannel.PortSuffix, StringComparison.Ordinal))
            RepeatPortEvent(session, JsonInput.Parse(message.Data, fileName), message.Time);
        else
            session.Advance(message.Data, message.Time);
    }
}
