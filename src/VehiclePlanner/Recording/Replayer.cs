using System.Text.Json.Nodes;
using VehiclePlanner.Core;
using VehiclePlanner.Devices;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;
using VehiclePlanner.Mission;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>Runs a recording through the daemon's own drivers and logic, and compares what comes out with what came out then.</summary>
internal sealed class Replayer(string path, Action<string> warn) : IMissionOutput
{
    private const int MostWaiting = 4096;

    private readonly MissionInbox inbox = new(() => { });
    private readonly Dictionary<string, PlanJob> jobs = [];
    private readonly Queue<(Topic Topic, byte[] Payload)> decisions = [];
    private Dictionary<string, DeviceSession> sessions = [];
    private RecordingHeader? header;
    private GeoMap? nextChart;
    private PlanSolver? desk;
    private double now;

    public VehicleLoop? Vehicle { get; private set; }

    public VehicleConfig? Config => header?.Config;

    /// <summary>False if the run's first files are gone, and with them the state that the rest began in.</summary>
    public bool IsFromTheStart => header?.Part == 1;

    public int Compared { get; private set; }

    public int Differences { get; private set; }

    public string? FirstDifference { get; private set; }

    /// <summary>Told of each report as the replay makes it, with the time.</summary>
    public Action<Report, double>? Reported { get; set; }

    /// <summary>Yields after each tick, with its time and the share of the recording that has been read.</summary>
    public IEnumerable<(double Time, double Progress)> Run()
    {
        string[] parts = RecordingFiles.PartsOf(path);
        foreach ((int index, string part) in parts.Index())
        {
            using FileStream file = InputFile.Open(part);
            long size = file.CanSeek
                ? file.Length
                : throw new InputException($"{part}: a recording must be a file, not a pipe.");
            foreach (McapMessage message in Mcap.Read(file, part, warn))
            {
                Take(message, part);
                if (message.Topic == Recorder.Tick)
                    yield return (now, (index + (double)file.Position / size) / parts.Length);
            }
        }

        if (header is null)
            throw new InputException($"{path}: there is nothing in it that the daemon recorded.");
    }

    public void Publish(Report report)
    {
        nextChart = report as GeoMap ?? nextChart;
        if (Decision.Of(report) is { } decision && decisions.Count < MostWaiting)
            decisions.Enqueue(decision);
        Reported?.Invoke(report, now);
    }

    public void Plan(PlanJob? job)
    {
        if (job is not null)
            jobs[job.PlanId] = job;
    }

    public void Drive(Twist twist, double time)
    {
        // The wheels' answer to it is in the recording.
    }

    private void Take(McapMessage message, string name)
    {
        if (message.Topic == Recorder.Header && header is null)
            Begin(RecordingHeader.Read(message.Data, name));
        if (header is null || Vehicle is null)
            return;
        switch (message.Topic)
        {
            case Recorder.Tick:
                Vehicle.Collect();
                Vehicle.Step(now = message.Time);
                break;
            case Recorder.Stop:
                Vehicle.Shutdown(now = message.Time);
                break;
            case Recorder.Site:
                OpenDesk();
                break;
            case Recorder.Result:
                Answer(JsonInput.Parse(message.Data, name));
                break;
            case "command"
                when CommandReader
                    .Read(message.Data, isRetained: false, header.Config.MostThreats, message.Time)
                    .Command
                    is { } command:
                inbox.TryPut(command);
                break;
            case "heartbeat" when CommandReader.ReadHeartbeat(message.Data) is { } heartbeat:
                inbox.Put(heartbeat);
                break;
            case "state" or "path" or "reply":
                Compare(message);
                break;
            default:
                Feed(message, name);
                break;
        }
    }

    private void Begin(RecordingHeader first)
    {
        (header, nextChart) = (first, first.Map);
        var sensors = new SensorInbox();
        sessions = FittedDevices
            .Of(first.Config, sensors, new())
            .ToDictionary(device => device.Session.Monitor.Name, device => device.Session);
        var perception = new Perception(
            first.Config.Mission.Layout,
            sensors,
            [.. sessions.Values.Select(session => session.Monitor)]
        );
        Vehicle = new(first.Boot, first.Config.Mission, first.Threats, first.Map is not null, perception, inbox, this);
        if (IsFromTheStart)
            return;
        warn(
            "The first files of this run have been deleted, so the replay starts cold and will differ from the live run."
        );
        foreach (DeviceSession session in sessions.Values)
            session.Join();
        OpenDesk();
    }

    private void OpenDesk()
    {
        if (nextChart is null || header is null)
            return;
        (desk, nextChart) = (new(nextChart, header.Config.Planner, TimeProvider.System), null);
        inbox.Put(desk.Map);
    }

    private void Answer(Field result)
    {
        int[] cuts = [.. result["cuts"].Items(Deadline.Phases).Select(cut => cut.Integer(0, Deadline.Never))];
        if (desk is not null && jobs.Remove(result["planId"].Text(), out PlanJob? job))
            inbox.Put(desk.Solve(job, new Deadline(TimeProvider.System).Repeat(cuts)));
    }

    private void Feed(McapMessage message, string name)
    {
        if (!sessions.TryGetValue(message.Topic.Split('/')[0], out DeviceSession? session))
            return;
        session.Outgoing.ResetWrittenCount();
        if (!message.Topic.EndsWith(Recorder.PortSuffix, StringComparison.Ordinal))
        {
            session.Receive(message.Data, message.Time);
            session.Poll(message.Time);
            return;
        }

        Field port = JsonInput.Parse(message.Data, name);
        string TextOf(string key) => port[key].IsText ? port[key].Text() : "";
        if (port.Optional("status") is { } status)
            session.Monitor.Close(
                new(status.Choice<DeviceStatus>(), TextOf("message"), TextOf("remedy")),
                port["wasOpen"].Flag()
            );
        else
            session.Begin(message.Time);
    }

    private void Compare(McapMessage live)
    {
        bool isMade = decisions.TryDequeue(out (Topic Topic, byte[] Payload) again) && again.Topic.Name == live.Topic;
        string? difference =
            !isMade ? "is missing"
            : again.Payload.AsSpan().SequenceEqual(live.Data) ? null
            : Differ(live.Data, again.Payload);
        Compared++;
        if (difference is null)
            return;
        Differences++;
        FirstDifference ??= $"At {live.Time:0.000} s the {live.Topic} {difference}.";
    }

    /// <summary>Problems and devices' messages are left out: they tell of the computer and its paths.</summary>
    private static string? Differ(byte[] live, byte[] again)
    {
        try
        {
            JsonNode? made = JsonNode.Parse(again);
            return (JsonNode.Parse(live) as JsonObject ?? [])
                .Where(member =>
                    member.Key is not ("problems" or "devices") && !JsonNode.DeepEquals(member.Value, made?[member.Key])
                )
                .Select(member => $"differs in {UserText.Quote(member.Key)}")
                .FirstOrDefault();
        }
        catch (Exception error)
            when (error is System.Text.Json.JsonException or ArgumentException or InvalidOperationException)
        {
            return "is damaged in the recording";
        }
    }
}
