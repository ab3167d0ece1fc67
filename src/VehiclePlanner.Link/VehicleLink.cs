using VehiclePlanner.Core;
using VehiclePlanner.Mission;

namespace VehiclePlanner.Link;

/// <summary>The vehicle's side of MQTT. Bulky messages have a connection of their own, so that they never delay state or replies.</summary>
internal sealed class VehicleLink(
    LinkSettings settings,
    VehicleInfo info,
    MissionInbox inbox,
    Func<double> clock,
    Action<string> warn
)
{
    private const double RoadmapEverySeconds = 3;

    private readonly Outbox urgent = new();
    private readonly Outbox bulky = new();
    private readonly CommandGate gate = new(inbox, info.MostThreats);
    private readonly RateLimit heartbeats = new(perSecond: 100, burst: 200);
    private volatile bool isClosing;
    private volatile PreparedMap? present;
    private double nextRoadmap;

    /// <summary>When a command last came past the rate limit.</summary>
    public double FloodedAt => gate.FloodedAt;

    /// <summary>Told of every reply, from any thread, including those to commands that never reach the control loop.</summary>
    public Action<Reply> Replied { get; init; } = _ => { };

    public static string ClientIdOf(string vehicleId) => $"vehicle-planner-{vehicleId}";

    /// <summary>Returns at once, from any thread.</summary>
    public void Post(Report report)
    {
        switch (report)
        {
            case StateReport state:
                urgent.Post(Topic.State, () => StateWriter.Write(state), isPressing: true);
                break;
            case Reply reply:
                Replied(reply);
                urgent.Post(Topic.Reply, () => ReportWriter.Reply(reply), reply.IsToStop);
                break;
            case FrontReport front:
                Lazy<byte[]> once = new(() => ReportWriter.Front(front, clock));
                urgent.Post(Topic.Front, () => once.Value);
                break;
            case PathReport path:
                urgent.Post(Topic.Path, () => ReportWriter.Path(path));
                break;
            case ThreatSet threats:
                urgent.Post(Topic.Threats, () => Json.Object(json => ReportWriter.WriteThreats(json, threats)));
                break;
            case ScanView scan:
                bulky.Post(Topic.Scan, () => ReportWriter.Scan(scan));
                break;
            case MapView view:
                bulky.Post(Topic.Map, () => ReportWriter.Map(view.Map.Value));
                break;
            case InfoReport { Map: var site }:
                present = site;
                urgent.Post(Topic.Info, () => ReportWriter.Info(info, site));

                // An empty message clears the map that the broker may have kept from an earlier run.
                bulky.Post(Topic.Map, () => site is null ? [] : ReportWriter.Map(site.Grid));
                break;
        }
    }

    /// <summary>Sends what still waits, says <c>offline</c> and leaves. <see cref="RunAsync"/> then ends, if it is connected.</summary>
    public void Close()
    {
        isClosing = true;
        urgent.Ring();
    }

    /// <param name="own">The broker, if it is the embedded one.</param>
    /// <param name="report">Told why the link is down, or null when it is up.</param>
    /// <param name="abandon">Ends it without a word, which leaves the last will to speak.</param>
    public async Task RunAsync(EmbeddedBroker? own, Action<string?> report, CancellationToken abandon)
    {
        using var done = CancellationTokenSource.CreateLinkedTokenSource(abandon);
        var bulk = new Caller($"{ClientIdOf(info.VehicleId)}+bulk")
        {
            Within = own,
            MostBytes = LinkLimits.PacketBytes,
        };
        (string, byte[]) will = (Topic.Connection.Of(info.VehicleId), ReportWriter.Connection("lost"));
        Caller main = bulk with { ClientId = ClientIdOf(info.VehicleId), Will = will };
        await Task.WhenAll(
            Reconnection.KeepAsync(
                cancel => BrokerConnection.OpenAsync(settings, main, cancel),
                ServeAsync,
                report,
                done.Token
            ),
            Reconnection.KeepAsync(
                cancel => BrokerConnection.OpenAsync(settings, bulk, cancel),
                ServeBulkAsync,
                _ => { },
                done.Token
            )
        );

        async Task ServeAsync(BrokerConnection connection, CancellationToken cancel)
        {
            urgent.Restart();
            await connection.SubscribeAsync(
                [Topic.Command.Of(info.VehicleId), Topic.Heartbeat.Of(info.VehicleId)],
                Receive,
                cancel
            );
            await DrainAsync(urgent, connection, cancel);
            await connection.PublishAsync(Topic.Connection, info.VehicleId, ReportWriter.Connection("online"), cancel);
            while (!isClosing)
            {
                await urgent.WaitAsync(cancel);
                await DrainAsync(urgent, connection, cancel);
            }

            await DrainAsync(urgent, connection, cancel);
            await connection.PublishAsync(Topic.Connection, info.VehicleId, ReportWriter.Connection("offline"), cancel);
            await connection.CloseAsync(cancel);
            await done.CancelAsync();
        }
    }

    private async Task ServeBulkAsync(BrokerConnection connection, CancellationToken cancel)
    {
        for (bulky.Restart(); ; await bulky.WaitAsync(cancel))
            await DrainAsync(bulky, connection, cancel);
    }

    private async Task DrainAsync(Outbox outbox, BrokerConnection connection, CancellationToken cancel)
    {
        while (outbox.TryTake() is { } letter)
        {
            byte[] payload = letter.Payload();
            if (payload.Length <= connection.MostPayloadBytes)
                await connection.PublishAsync(letter.Topic, info.VehicleId, payload, cancel);
            else
                warn(
                    $"The {letter.Topic.Name} is not sent: its {payload.Length} bytes are too many for the broker. Raise its max_packet_size."
                );
        }
    }

    private void Receive(Delivery delivery)
    {
        if (Topic.Heartbeat.Matches(delivery.Topic))
            ReceiveHeartbeat(delivery);
        else if (gate.Take(delivery, clock()) is { } reply)
            Post(reply);
    }

    private void ReceiveHeartbeat(Delivery delivery)
    {
        if (!heartbeats.Allows(clock()) || CommandReader.ReadHeartbeat(delivery.Payload) is not { } heartbeat)
            return;
        inbox.Put(heartbeat);
        if (!heartbeat.WantsRoadmap || present is not { } site || clock() < nextRoadmap)
            return;
        nextRoadmap = clock() + RoadmapEverySeconds;
        bulky.Post(Topic.Roadmap, () => ReportWriter.Roadmap(site));
    }
}
