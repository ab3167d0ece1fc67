using VehiclePlanner.Maps;
using VehiclePlanner.Mission;

namespace VehiclePlanner.Link;

/// <summary>The vehicle's side of MQTT. Bulky messages have a connection of their own, so that they never delay state or replies.</summary>
internal sealed class VehicleLink(LinkSettings settings, VehicleInfo info, MissionInbox inbox, Func<double> clock)
{
    private const double RoadmapEverySeconds = 3;

    private readonly Outbox urgent = new(), bulky = new();
    private volatile bool isClosing;
    private volatile Site? present;
    private double nextRoadmap;

    /// <summary>Returns at once, from any thread.</summary>
    public void Post(Report report)
    {
        switch (report)
        {
            case StateReport state:
                urgent.Post(Topic.State, () => StateWriter.Write(state));
                break;
            case Reply reply:
                urgent.Post(Topic.Reply, () => ReportWriter.Reply(reply));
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
            case InfoReport { Site: var site }:
                present = site;
                urgent.Post(Topic.Info, () => ReportWriter.Info(info, site));

                // An empty message clears the map that the broker may have kept from an earlier run.
                bulky.Post(Topic.Map, () => site is null ? [] : ReportWriter.Map(site.Map));
                break;
        }
    }

    /// <summary>Sends what still waits, says <c>offline</c> and leaves. <see cref="RunAsync"/> then ends, if it is connected.</summary>
    public void Close()
    {
        isClosing = true;
        urgent.Ring();
    }

    /// <param name="report">Told why the link is down, or null when it is up.</param>
    /// <param name="abandon">Ends it without a word, which leaves the last will to speak.</param>
    public async Task RunAsync(Action<string?> report, CancellationToken abandon)
    {
        using var done = CancellationTokenSource.CreateLinkedTokenSource(abandon);
        string clientId = $"vehicle-planner-{info.VehicleId}";
        (string, byte[]) will = (Topic.Connection.Of(info.VehicleId), ReportWriter.Connection("lost"));
        await Task.WhenAll(
            BrokerConnection.KeepAsync(cancel => BrokerConnection.OpenAsync(settings, clientId, will, cancel), ServeAsync, report, done.Token),
            BrokerConnection.KeepAsync(cancel => BrokerConnection.OpenAsync(settings, clientId + "-bulk", null, cancel), ServeBulkAsync, _ =>
                { }, done.Token));

        async Task ServeAsync(BrokerConnection connection, CancellationToken cancel)
        {
            urgent.Restart();
            await connection.SubscribeAsync([Topic.Command.Of(info.VehicleId), Topic.Heartbeat.Of(info.VehicleId)], Receive, cancel);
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
            await connection.PublishAsync(letter.Topic, info.VehicleId, letter.Payload(), cancel);
    }

    private void Receive(Delivery delivery)
    {
        if (delivery.Topic.EndsWith(Topic.Heartbeat.Name, StringComparison.Ordinal))
            ReceiveHeartbeat(delivery);
        else
            ReceiveCommand(delivery);
    }

    private void ReceiveHeartbeat(Delivery delivery)
    {
        if (CommandReader.ReadHeartbeat(delivery.Payload) is not { } heartbeat)
            return;
        inbox.Put(heartbeat);
        if (!heartbeat.WantsRoadmap || present is not { } site || clock() < nextRoadmap)
            return;
        nextRoadmap = clock() + RoadmapEverySeconds;
        bulky.Post(Topic.Roadmap, () => ReportWriter.Roadmap(site));
    }

    private void ReceiveCommand(Delivery delivery)
    {
        // An empty retained message only clears an earlier one.
        if (delivery is { IsRetained: true, Payload: [] })
            return;
        (Command? command, Reply? refusal) = CommandReader.Read(delivery.Payload, delivery.IsRetained, info.MostThreats, clock());
        if (command is not null && !inbox.TryPut(command))
            refusal = new(command.Id, new(RefusalReason.Busy, "Commands are arriving faster than they can be carried out."));
        if (refusal is not null)
            Post(refusal);
    }
}
