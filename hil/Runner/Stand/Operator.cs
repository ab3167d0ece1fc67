using System.Text;
using System.Text.Json.Nodes;
using VehiclePlanner.Link;

namespace VehiclePlanner.Hil;

/// <summary>A ground station that reconnects, sends heartbeats, and remembers what it heard.</summary>
internal sealed class Operator(LinkSettings broker, string vehicleId, Func<double> clock)
{
    public const double HeartbeatSeconds = 0.5;

    private const int FloodBatchesPerSecond = 50;

    private static readonly Topic[] Topics = [Topic.State, Topic.Reply, Topic.Front];

    private volatile BrokerConnection? connection;

    public MessageLog Messages { get; } = new();

    public static string Heartbeat(string? token) => new JsonObject { ["token"] = token }.ToJsonString();

    public Task RunAsync(CancellationToken stop) =>
        Reconnection.KeepAsync(
            cancel => BrokerConnection.OpenAsync(broker, Caller.Named("bench"), cancel),
            AttendAsync,
            _ => { },
            stop
        );

    public Task PublishAsync(Topic topic, string payload)
    {
        BrokerConnection open = connection ?? throw new IOException("The bench's own station has no broker.");
        return open.PublishAsync(topic, vehicleId, Encoding.UTF8.GetBytes(payload), CancellationToken.None);
    }

    /// <summary>Sends from a connection of its own, without waiting for acknowledgements.</summary>
    public async Task FloodAsync(int count, int perSecond, CancellationToken stop)
    {
        using BrokerConnection flooder = await BrokerConnection.OpenAsync(broker, Caller.Named("flood"), stop);
        using var pace = new PeriodicTimer(TimeSpan.FromSeconds(1.0 / FloodBatchesPerSecond));
        Topic topic = Topic.Command with { IsAcknowledged = false };
        int batchSize = Math.Max(perSecond / FloodBatchesPerSecond, 1);
        for (int sent = 0; sent < count; sent++)
        {
            await flooder.PublishAsync(topic, vehicleId, Flood.Payload(sent), stop);
            if (sent % batchSize == 0)
                await pace.WaitForNextTickAsync(stop);
        }
    }

    private async Task AttendAsync(BrokerConnection opened, CancellationToken cancel)
    {
        // Set first, so that whoever has heard a state can answer it.
        connection = opened;
        await opened.SubscribeAsync(Topics.Select(topic => topic.Of(vehicleId)), Hear, cancel);
        while (true)
        {
            await PublishAsync(Topic.Heartbeat, Heartbeat(Messages.Token));
            await Task.Delay(TimeSpan.FromSeconds(HeartbeatSeconds), cancel);
        }
    }

    private void Hear(Delivery delivery)
    {
        if (JsonNode.Parse(delivery.Payload) is { } body)
            Messages.Add(new Message(clock(), delivery.Topic.Split('/')[^1], body));
    }
}
