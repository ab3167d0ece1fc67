using System.Buffers;
using VehiclePlanner.Core;
using VehiclePlanner.Devices;
using VehiclePlanner.Link;
using VehiclePlanner.Mission;

namespace VehiclePlanner;

/// <summary>
/// Notes every input in the order that it took effect, and what the vehicle made of them. Callers only copy into memory.
/// If the disk falls so far behind that the memory is full, recording stops and the vehicle carries on.
/// </summary>
internal sealed class Recorder
{
    public const string Header = "header";
    public const string Tick = "tick";
    public const string Result = "result";
    public const string Site = "site";
    public const string Stop = "stop";
    public const string PortSuffix = "/port";

    private const int BufferBytes = 4 << 20;

    private readonly (string Topic, string Encoding)[] channels;
    private readonly Dictionary<string, int> channelOf;
    private readonly long wallOriginNs = (DateTime.UtcNow - DateTime.UnixEpoch).Ticks * 100;
    private readonly Lock gate = new();
    private ArrayBufferWriter<byte> filling = new(BufferBytes);
    private ArrayBufferWriter<byte> draining = new(BufferBytes);
    private volatile RecordingHeader present;
    private volatile string? failure;

    public Recorder(RecordingHeader header, IEnumerable<string> devices)
    {
        (First, present) = (header, header);
        string[] documents =
        [
            Header,
            Result,
            Topic.Command.Name,
            Topic.Heartbeat.Name,
            Topic.State.Name,
            Topic.Path.Name,
            Topic.Reply.Name,
        ];
        channels =
        [
            .. documents.Concat(devices.Select(device => device + PortSuffix)).Select(topic => (topic, "json")),
            .. ((string[])[Tick, Site, Stop]).Concat(devices).Select(topic => (topic, "application/octet-stream")),
        ];
        channelOf = channels.Index().ToDictionary(channel => channel.Item.Topic, channel => channel.Index);
    }

    public RecordingHeader First { get; }

    /// <summary>Why recording has stopped; null while it goes on.</summary>
    public string? Failure
    {
        get => failure;
        set => failure = value;
    }

    public IDeviceTap TapFor(string device) => new Tap(this, device);

    public void NoteTick(double now, List<object> arrivals)
    {
        foreach (object arrival in arrivals)
        {
            if (arrival is Command command)
                Add(Topic.Command.Name, command.ArrivedAt, command.Payload);
            else if (arrival is Heartbeat heartbeat)
                Add(Topic.Heartbeat.Name, now, heartbeat.Payload);
            else if (arrival is PlanResult result)
                Add(Result, now, Describe(result));
            else
                Add(Site, now, []);
        }

        Add(Tick, now, []);
    }

    public void NoteStop(double now) => Add(Stop, now, []);

    public void Note(Report report, double now)
    {
        if (report is ThreatSet threats)
            present = present with { Threats = threats };
        else if (report is InfoReport info)
            present = present with { Map = info.Map?.GeoMap };
        else if (Failure is null && Decision.Of(report) is var (topic, payload))
            Add(topic.Name, now, payload);
    }

    /// <summary>What a file starts with.</summary>
    public byte[] Beginning(int part)
    {
        var bytes = new ArrayBufferWriter<byte>();
        bytes.Write(Mcap.Beginning($"vehicle-planner {CommandLine.Version}", channels));
        Mcap.WriteMessage(
            bytes,
            channelOf[Header],
            wallOriginNs,
            0,
            (part == 1 ? First : present with { Part = part }).Write()
        );
        return bytes.WrittenSpan.ToArray();
    }

    /// <summary>The records noted since the last call, valid until the next.</summary>
    public ReadOnlySpan<byte> Drain()
    {
        draining.ResetWrittenCount();
        lock (gate)
            (filling, draining) = (draining, filling);
        return draining.WrittenSpan;
    }

    private static byte[] Describe(PlanResult result) =>
        Json.Object(json =>
        {
            json.WriteString("planId", result.Job.PlanId);
            json.Integers("cuts", result.DeadlineCuts);
        });

    private void Add(string topic, double time, ReadOnlySpan<byte> data)
    {
        lock (gate)
        {
            if (filling.FreeCapacity < Mcap.MessageOverhead + data.Length)
                Failure ??= "the disk does not keep up";
            if (Failure is null)
                Mcap.WriteMessage(filling, channelOf[topic], wallOriginNs, time, data);
        }
    }

    private sealed class Tap(Recorder recorder, string device) : IDeviceTap
    {
        public void Opened(double now) => recorder.Add(device + PortSuffix, now, "{}"u8);

        public void Received(ReadOnlySpan<byte> bytes, double now) => recorder.Add(device, now, bytes);

        public void Closed(DeviceHealth health, bool wasOpen, double now) =>
            recorder.Add(
                device + PortSuffix,
                now,
                Json.Object(json =>
                {
                    json.WriteString("status", Json.NameOf(health.Status));
                    json.WriteString("message", health.Message);
                    json.WriteString("remedy", health.Remedy);
                    json.WriteBoolean("wasOpen", wasOpen);
                })
            );
    }
}

/// <summary>The reports that a recording keeps, and that a replay is held to.</summary>
internal static class Decision
{
    public static (Topic Topic, byte[] Payload)? Of(Report report) =>
        report switch
        {
            StateReport state => (Topic.State, StateWriter.Write(state)),
            PathReport path => (Topic.Path, ReportWriter.Path(path)),
            Reply reply => (Topic.Reply, ReportWriter.Reply(reply)),
            _ => null,
        };
}
