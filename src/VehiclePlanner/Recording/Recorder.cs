using System.Buffers;
using VehiclePlanner.Core;
using VehiclePlanner.Devices;
using VehiclePlanner.Localization;
using VehiclePlanner.Mission;

namespace VehiclePlanner;

/// <summary>
/// Notes every input in the order that it took effect, and what the vehicle made of them. Callers only copy into
/// memory. If the disk falls so far behind that the memory is full, recording stops and the vehicle carries on.
/// </summary>
internal sealed class Recorder
{
    private const int BufferBytes = 4 << 20;

    private readonly List<McapChannel> channels;
    private readonly Dictionary<string, int> channelIds = [];
    private readonly long wallOriginNs = (DateTime.UtcNow - DateTime.UnixEpoch).Ticks * TimeSpan.NanosecondsPerTick;
    private readonly Lock gate = new();
    private ArrayBufferWriter<byte> filling = new(BufferBytes);
    private ArrayBufferWriter<byte> draining = new(BufferBytes);

    /// <summary>With the threats, the zones and the map now in force, for the run's next file.</summary>
    private volatile RecordingHeader newestHeader;
    private volatile string? failure;

    public Recorder(RecordingHeader header, string[] devices)
    {
        FirstHeader = header;
        newestHeader = header;
        channels = ListChannels(devices);
        for (int id = 0; id < channels.Count; id++)
            channelIds[channels[id].Topic] = id;
    }

    public RecordingHeader FirstHeader { get; }

    /// <summary>Why recording has stopped; null while it goes on.</summary>
    public string? Failure
    {
        get => failure;
        set => failure = value;
    }

    public IDeviceTap TapFor(string device) => new DeviceTap(this, device);

    /// <summary>Notes what a turn of the control loop is about to take in, and then the turn itself.</summary>
    public void NoteTick(double now, List<object> arrivals)
    {
        foreach (object arrival in arrivals)
        {
            switch (arrival)
            {
                case Command command:
                    Add(RecordingChannel.Command, command.ArrivedAt, command.Payload);
                    break;
                case Heartbeat heartbeat:
                    Add(RecordingChannel.Heartbeat, now, heartbeat.Payload);
                    break;
                case PlanResult result:
                    Add(RecordingChannel.Result, now, Describe(result));
                    break;
                case MapResult result:
                    Add(RecordingChannel.MapResult, now, Describe(result));
                    break;
                case PreparedMap:
                    Add(RecordingChannel.PreparedMap, now, []);
                    break;
            }
        }

        Add(RecordingChannel.Tick, now, []);
    }

    public void NoteStop(double now) => Add(RecordingChannel.Stop, now, []);

    public void Note(Report report, double now)
    {
        if (report is ThreatSet threats)
            newestHeader = newestHeader with { Threats = threats };
        else if (report is ZonesInForce zones)
            newestHeader = newestHeader with { Zones = zones };
        else if (report is InfoReport info)
            newestHeader = newestHeader with { Map = info.Map?.GeoMap };
        else if (Failure is null && Decision.Of(report) is { } decision)
            Add(decision.Channel, now, decision.Payload);
    }

    /// <summary>What a file starts with.</summary>
    /// <param name="part">Counts the run's files from 1.</param>
    public byte[] Beginning(int part)
    {
        RecordingHeader header = part == 1 ? FirstHeader : newestHeader with { Part = part };
        var bytes = new ArrayBufferWriter<byte>();
        bytes.Write(Mcap.Beginning($"vehicle-planner {CommandLine.Version}", channels));
        Mcap.WriteMessage(bytes, channelIds[RecordingChannel.Header], wallOriginNs, time: 0, header.Write());
        return bytes.WrittenSpan.ToArray();
    }

    /// <summary>The records noted since the last call, valid until the next.</summary>
    public ReadOnlySpan<byte> Drain()
    {
        ArrayBufferWriter<byte> empty = draining;
        empty.ResetWrittenCount();
        lock (gate)
        {
            draining = filling;
            filling = empty;
        }

        return draining.WrittenSpan;
    }

    private static List<McapChannel> ListChannels(string[] devices)
    {
        string[] json =
        [
            RecordingChannel.Header,
            RecordingChannel.Result,
            RecordingChannel.MapResult,
            RecordingChannel.Command,
            RecordingChannel.Heartbeat,
            RecordingChannel.State,
            RecordingChannel.Path,
            RecordingChannel.Reply,
            .. devices.Select(RecordingChannel.PortOf),
        ];
        string[] binary = [RecordingChannel.Tick, RecordingChannel.PreparedMap, RecordingChannel.Stop, .. devices];
        return
        [
            .. json.Select(topic => new McapChannel(topic, "json")),
            .. binary.Select(topic => new McapChannel(topic, "application/octet-stream")),
        ];
    }

    /// <summary>A replay solves the job again, so it needs to know only where the deadline cut.</summary>
    private static byte[] Describe(PlanResult result) =>
        Json.Object(json =>
        {
            json.WriteString("planId", result.Job.PlanId);
            json.Integers("cuts", result.DeadlineCuts);
        });

    private static byte[] Describe(MapResult result) => Json.Object(json => json.WriteNumber("job", result.Job.Number));

    private void Add(string channel, double time, ReadOnlySpan<byte> data)
    {
        lock (gate)
        {
            if (filling.FreeCapacity < Mcap.MessageOverheadBytes + data.Length)
                Failure ??= "the disk does not keep up";
            if (Failure is null)
                Mcap.WriteMessage(filling, channelIds[channel], wallOriginNs, time, data);
        }
    }

    private sealed class DeviceTap(Recorder recorder, string device) : IDeviceTap
    {
        private readonly string portChannel = RecordingChannel.PortOf(device);

        public void Opened(double now) => recorder.Add(portChannel, now, "{}"u8);

        public void Received(ReadOnlySpan<byte> bytes, double now) => recorder.Add(device, now, bytes);

        public void Closed(DeviceHealth health, bool wasOpen, double now)
        {
            byte[] description = Json.Object(json =>
            {
                json.WriteString("status", Json.NameOf(health.Status));
                json.WriteString("message", health.Message);
                json.WriteString("remedy", health.Remedy);
                json.WriteBoolean("wasOpen", wasOpen);
            });
            recorder.Add(portChannel, now, description);
        }
    }
}
