using System.Collections.Concurrent;
using System.Text;
using System.Text.Json.Nodes;
using VehiclePlanner.Link;

namespace VehiclePlanner.Hil;

internal sealed record Heard(double Time, string Topic, JsonNode Body);

/// <summary>A ground station that reconnects, sends heartbeats, and remembers what it heard.</summary>
internal sealed class Operator(LinkSettings broker, string vehicleId, Func<double> clock)
{
    private static readonly Topic[] Topics = [Topic.State, Topic.Reply, Topic.Front];

    private readonly ConcurrentQueue<Heard> heard = [];
    private volatile BrokerConnection? connection;
    private volatile Heard? state;

    public Heard? State => state;

    public string? Token => state?.Body["token"]?.ToString();

    public IEnumerable<JsonNode> Since(double time, Topic topic) =>
        heard.Where(message => message.Time >= time && message.Topic == topic.Name).Select(message => message.Body);

    public void Forget() => heard.Clear();

    public Task RunAsync(CancellationToken stop) =>
        Reconnection.KeepAsync(
            cancel => BrokerConnection.OpenAsync(broker, Caller.Named("bench"), cancel),
            AttendAsync,
            _ => { },
            stop
        );

    public Task PublishAsync(JsonObject command, bool isRetained = false) =>
        PublishAsync(Topic.Command with { IsRetained = isRetained }, command.ToJsonString());

    public Task PublishAsync(Topic topic, string payload) =>
        connection?.PublishAsync(topic, vehicleId, Encoding.UTF8.GetBytes(payload), CancellationToken.None)
        ?? throw new IOException("The bench's own station has no broker.");

    /// <summary>Sends valid goals, junk and large messages from a connection of its own, without waiting for acknowledgements.</summary>
    public async Task FloodAsync(int count, int perSecond, CancellationToken stop)
    {
        const int batchesPerSecond = 50;
        using BrokerConnection flooder = await BrokerConnection.OpenAsync(broker, Caller.Named("flood"), stop);
        using var pace = new PeriodicTimer(TimeSpan.FromSeconds(1.0 / batchesPerSecond));
        for (int sent = 0; sent < count; sent++)
        {
            string payload =
                sent % 500 == 0 ? $"[{string.Join(',', new int[100_000])}]"
                : sent % 2 == 0 ? "junk"
                : $$"""{ "id": "flood-{{sent}}", "type": "setGoal", "goal": { "x": 1, "y": 1 } }""";
            await flooder.PublishAsync(
                Topic.Command with
                {
                    IsAcknowledged = false,
                },
                vehicleId,
                Encoding.UTF8.GetBytes(payload),
                stop
            );
            if (sent % Math.Max(perSecond / batchesPerSecond, 1) == 0)
                await pace.WaitForNextTickAsync(stop);
        }
    }

    private async Task AttendAsync(BrokerConnection opened, CancellationToken cancel)
    {
        await opened.SubscribeAsync(Topics.Select(topic => topic.Of(vehicleId)), Hear, cancel);
        for (connection = opened; ; await Task.Delay(500, cancel))
            await PublishAsync(Topic.Heartbeat, new JsonObject { ["token"] = Token }.ToJsonString());
    }

    private void Hear(Delivery delivery)
    {
        if (JsonNode.Parse(delivery.Payload) is not { } body)
            return;
        var message = new Heard(clock(), delivery.Topic.Split('/')[^1], body);
        heard.Enqueue(message);
        state = message.Topic == Topic.State.Name ? message : state;
    }
}
