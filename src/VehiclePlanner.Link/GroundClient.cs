using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Threading.Channels;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Link;

/// <summary>A ground station for one errand: it connects once, keeps the newest message of each topic, and sends commands.</summary>
internal sealed class GroundClient : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private readonly Dictionary<string, JsonObject> newest = [];
    private readonly Channel<(string Topic, JsonObject Body)> arrivals = Channel.CreateBounded<(string, JsonObject)>(
        new BoundedChannelOptions(1024) { FullMode = BoundedChannelFullMode.DropOldest }
    );

    private readonly BrokerConnection connection;
    private readonly string vehicleId;

    private GroundClient(BrokerConnection connection, string vehicleId) =>
        (this.connection, this.vehicleId) = (connection, vehicleId);

    public static string NewId(string prefix) => $"{prefix}-{Random.Shared.NextInt64():x}";

    /// <summary>The id of the one vehicle that is online at a broker.</summary>
    public static async Task<string> FindVehicleAsync(LinkSettings settings, CancellationToken cancel)
    {
        ConcurrentDictionary<string, bool> isOnline = [];
        using BrokerConnection connection = await BrokerConnection.OpenAsync(settings, Caller.Named("shell"), cancel);
        await connection.SubscribeAsync(
            [Topic.Connection.Of("+")],
            delivery => isOnline[delivery.Topic.Split('/')[2]] = delivery.Payload.AsSpan().IndexOf("\"online\""u8) >= 0,
            cancel
        );

        // MQTT does not say when the retained messages have all come.
        for (int waits = 0; waits == 0 || (isOnline.IsEmpty && waits < 10); waits++)
            await Task.Delay(200, cancel);
        return isOnline.Where(vehicle => vehicle.Value).Select(vehicle => vehicle.Key).Order().ToArray() switch
        {
            [string only] => only,
            [] => throw new IOException($"No vehicle is online at {settings}. Is the daemon running?"),
            string[] several => throw new InputException(
                $"Several vehicles are online at {settings}: {string.Join(", ", several.Select(id => UserText.Quote(id)))}. "
                    + "Choose one with --vehicle."
            ),
        };
    }

    public static async Task<GroundClient> ConnectAsync(
        LinkSettings settings,
        string vehicleId,
        CancellationToken cancel
    )
    {
        var client = new GroundClient(
            await BrokerConnection.OpenAsync(settings, Caller.Named("shell"), cancel),
            vehicleId
        );
        try
        {
            Topic[] topics = [Topic.Connection, Topic.State, Topic.Front, Topic.Path, Topic.Threats, Topic.Reply];
            await client.connection.SubscribeAsync(topics.Select(topic => topic.Of(vehicleId)), client.Receive, cancel);
            return client;
        }
        catch
        {
            client.Dispose();
            throw;
        }
    }

    /// <summary>The newest message read so far.</summary>
    public JsonObject? Newest(Topic topic) => newest.GetValueOrDefault(topic.Name);

    /// <summary>The newest message of a topic if it will do, or else the next that does.</summary>
    public async Task<JsonObject> AwaitAsync(
        Topic topic,
        Func<JsonObject, bool> willDo,
        CancellationToken cancel,
        TimeSpan? patience = null
    )
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        limit.CancelAfter(patience ?? Patience);
        try
        {
            while (Newest(topic) is not { } body || !willDo(body))
            {
                (string name, JsonObject next) = await arrivals.Reader.ReadAsync(limit.Token);
                newest[name] = next;
            }

            return newest[topic.Name];
        }
        catch (OperationCanceledException) when (!cancel.IsCancellationRequested)
        {
            string status = Newest(Topic.Connection)?["status"]?.ToString() ?? "unknown to this broker";
            throw new IOException(
                $"No {topic.Name} came from {vehicleId} in time; it is {status}. Is the daemon running, with this vehicleId?"
            );
        }
    }

    /// <summary>A state that has not been returned before.</summary>
    public Task<JsonObject> NextStateAsync(CancellationToken cancel)
    {
        while (arrivals.Reader.TryRead(out (string Topic, JsonObject Body) arrival))
            newest[arrival.Topic] = arrival.Body;
        JsonObject? seen = Newest(Topic.State);
        return AwaitAsync(Topic.State, state => state != seen, cancel);
    }

    /// <summary>Sends a command and returns its reply. A stop goes at once; anything else waits for a fresh token.</summary>
    public async Task<JsonObject> SendAsync(
        string type,
        Action<Utf8JsonWriter> fields,
        CancellationToken cancel,
        bool needsToken = true
    )
    {
        string id = NewId(type);
        string? token =
            !needsToken || type is "pause" or "cancel" ? null : (await NextStateAsync(cancel))["token"]?.ToString();
        await connection.PublishAsync(
            Topic.Command,
            vehicleId,
            Json.Object(json =>
            {
                json.WriteString("id", id);
                json.WriteString("type", type);
                if (token is not null)
                    json.WriteString("token", token);
                fields(json);
            }),
            cancel
        );
        return await AwaitAsync(Topic.Reply, reply => reply["id"]?.ToString() == id, cancel);
    }

    /// <summary>The same, but a refusal is a failure.</summary>
    public async Task<JsonObject> OrderAsync(string type, Action<Utf8JsonWriter> fields, CancellationToken cancel)
    {
        JsonObject reply = await SendAsync(type, fields, cancel);
        return reply["message"] is { } refusal
            ? throw new IOException($"The vehicle refused {type}: {refusal}")
            : reply;
    }

    /// <summary>The front that answers an accepted command.</summary>
    public Task<JsonObject> FrontForAsync(JsonObject reply, double? budgetMs, CancellationToken cancel) =>
        AwaitAsync(
            Topic.Front,
            front => front["commandId"]?.ToString() == reply["id"]?.ToString(),
            cancel,
            TimeSpan.FromMilliseconds(30_000 + (budgetMs ?? 0))
        );

    public Task HeartbeatAsync(JsonObject state, CancellationToken cancel) =>
        connection.PublishAsync(
            Topic.Heartbeat,
            vehicleId,
            Json.Object(json => json.WriteString("token", state["token"]?.ToString())),
            cancel
        );

    public void Dispose() => connection.Dispose();

    private void Receive(Delivery delivery)
    {
        try
        {
            if (JsonNode.Parse(delivery.Payload) is JsonObject body)
                arrivals.Writer.TryWrite((delivery.Topic[(delivery.Topic.LastIndexOf('/') + 1)..], body));
        }
        catch (JsonException)
        {
            // The vehicle sends only JSON, so this is not from the vehicle.
        }
    }
}
