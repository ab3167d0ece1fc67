using VehiclePlanner.Core;
using VehiclePlanner.Mission;

namespace VehiclePlanner.Link;

/// <summary>
/// The vehicle's side of MQTT. Bulky messages have a connection of their own, so that they never delay state or
/// replies.
/// </summary>
internal sealed class VehicleLink(
    LinkSettings settings,
    VehicleInfo info,
    MissionInbox inbox,
    Func<double> clock,
    Action<string> warn
)
{
    private const double RoadmapIntervalSeconds = 3;

    private readonly Outbox urgent = new();
    private readonly Outbox bulky = new();
    private readonly CommandGate gate = new(inbox, info.MaxThreats);
    private readonly RateLimit heartbeats = new(perSecond: 100, burst: 200);
    private volatile bool isClosing;
    private volatile PreparedMap? currentMap;
    private double nextRoadmapAt;

    /// <summary>When a command last came past the rate limit.</summary>
    public double FloodedAt => gate.FloodedAt;

    /// <summary>
    /// Told of every reply, from any thread, including those to commands that never reach the control loop.
    /// </summary>
    public Action<Reply> Replied { get; init; } = _ => { };

    public static string ClientIdOf(string vehicleId) => $"vehicle-planner-{vehicleId}";

    public static string BulkClientIdOf(string vehicleId) => $"{ClientIdOf(vehicleId)}+bulk";

    /// <summary>Returns at once, from any thread.</summary>
    public void Post(Report report)
    {
        switch (report)
        {
            case StateReport state:
                urgent.Post(Topic.State, () => StateWriter.Write(state), hasPriority: true);
                break;
            case Reply reply:
                Replied(reply);
                urgent.Post(Topic.Reply, () => ReportWriter.Reply(reply), hasPriority: reply.IsToStop);
                break;
            case FrontReport front:
                // Written once, so that a front sent again after a reconnection keeps its timings.
                Lazy<byte[]> payload = new(() => ReportWriter.Front(front, clock));
                urgent.Post(Topic.Front, () => payload.Value);
                break;
            case PathReport path:
                urgent.Post(Topic.Path, () => ReportWriter.Path(path));
                break;
            case ThreatSet threats:
                urgent.Post(Topic.Threats, () => Json.Object(json => ReportWriter.WriteThreats(json, threats)));
                break;
            case ZonesInForce zones:
                urgent.Post(Topic.Zones, () => ZoneJson.Message(zones));
                break;
            case ScanView scan:
                bulky.Post(Topic.Scan, () => ReportWriter.Scan(scan));
                break;
            case MapView view:
                bulky.Post(Topic.Map, () => ReportWriter.Map(view.Map.Value));
                break;
            case InfoReport { Map: var map }:
                currentMap = map;
                urgent.Post(Topic.Info, () => ReportWriter.Info(info, map));

                // An empty message clears the map that the broker may have kept from an earlier run.
                bulky.Post(Topic.Map, () => map is null ? [] : ReportWriter.Map(map.Grid, map.GeoMap.Sources));
                break;
        }
    }

    /// <summary>
    /// Sends what still waits, says <c>offline</c> and leaves. <see cref="RunAsync"/> then ends, if it is connected.
    /// </summary>
    public void Close()
    {
        isClosing = true;
        urgent.Wake();
    }

    /// <param name="embeddedBroker">The broker, if it is the embedded one.</param>
    /// <param name="report">Told why the link is down, or null when it is up.</param>
    /// <param name="abandon">Ends it without a word, which leaves the last will to speak.</param>
    public async Task RunAsync(EmbeddedBroker? embeddedBroker, Action<string?> report, CancellationToken abandon)
    {
        using var done = CancellationTokenSource.CreateLinkedTokenSource(abandon);
        var mainCaller = new Caller(ClientIdOf(info.VehicleId))
        {
            EmbeddedBroker = embeddedBroker,
            MaxPacketBytes = LinkLimits.PacketBytes,
            Will = new Caller.LastWill(Topic.Connection.Of(info.VehicleId), ReportWriter.Connection("lost")),
        };
        Caller bulkCaller = mainCaller with { ClientId = BulkClientIdOf(info.VehicleId), Will = null };

        // The embedded broker turns a twin away, and so never lets one take this daemon's place.
        using TwinDetector? twins = embeddedBroker is null ? new TwinDetector(settings) : null;
        Task main = Reconnection.KeepAsync(
            cancel => BrokerConnection.OpenAsync(settings, mainCaller, cancel),
            ServeThenFinishAsync,
            report,
            done.Token,
            twins
        );
        Task bulk = Reconnection.KeepAsync(
            cancel => BrokerConnection.OpenAsync(settings, bulkCaller, cancel),
            ServeBulkAsync,
            report: _ => { },
            done.Token
        );
        await Task.WhenAll(main, bulk);

        async Task ServeThenFinishAsync(BrokerConnection connection, CancellationToken cancel)
        {
            await ServeUntilClosedAsync(connection, cancel);
            await done.CancelAsync();
        }
    }

    private async Task ServeUntilClosedAsync(BrokerConnection connection, CancellationToken cancel)
    {
        urgent.Restart();
        string[] incoming = [Topic.Command.Of(info.VehicleId), Topic.Heartbeat.Of(info.VehicleId)];
        await connection.SubscribeAsync(incoming, Receive, cancel);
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
    }

    private async Task ServeBulkAsync(BrokerConnection connection, CancellationToken cancel)
    {
        bulky.Restart();
        while (true)
        {
            await DrainAsync(bulky, connection, cancel);
            await bulky.WaitAsync(cancel);
        }
    }

    private async Task DrainAsync(Outbox outbox, BrokerConnection connection, CancellationToken cancel)
    {
        while (outbox.TryTake() is { } message)
        {
            byte[] payload = message.Payload();
            if (payload.Length <= connection.MaxPayloadBytes)
            {
                await PublishAsync(connection, message.Topic, payload, cancel);
            }
            else
            {
                warn(
                    $"The {message.Topic.Name} is not sent: its {payload.Length} bytes are too many for the broker. "
                        + "Raise its max_packet_size."
                );
            }
        }
    }

    private async Task PublishAsync(BrokerConnection connection, Topic topic, byte[] payload, CancellationToken cancel)
    {
        try
        {
            await connection.PublishAsync(topic, info.VehicleId, payload, cancel);
        }
        catch (RefusedMessageException) when (topic == Topic.Zones)
        {
            // A broker may still have the access rules of a release without this topic. That must not cut the link.
            warn("The broker refuses the zones topic, so no station sees the zones. Add it to the broker's rules.");
        }
    }

    private void Receive(Delivery delivery)
    {
        if (Topic.Heartbeat.Matches(delivery.Topic))
        {
            ReceiveHeartbeat(delivery);
            return;
        }

        Reply? reply = gate.Take(delivery, clock());
        if (reply is not null)
            Post(reply);
    }

    private void ReceiveHeartbeat(Delivery delivery)
    {
        if (!heartbeats.Allows(clock()))
            return;
        if (CommandReader.ReadHeartbeat(delivery.Payload) is not { } heartbeat)
            return;
        inbox.Put(heartbeat);
        if (heartbeat.WantsRoadmap)
            PostRoadmapIfDue();
    }

    private void PostRoadmapIfDue()
    {
        PreparedMap? map = currentMap;
        if (map is null || clock() < nextRoadmapAt)
            return;
        nextRoadmapAt = clock() + RoadmapIntervalSeconds;
        bulky.Post(Topic.Roadmap, () => ReportWriter.Roadmap(map));
    }
}
