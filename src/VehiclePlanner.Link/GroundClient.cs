using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Threading.Channels;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Link;

/// <summary>
/// A short-lived ground station: it connects once, keeps the newest message of each topic, and sends commands.
/// </summary>
internal sealed class GroundClient : IDisposable
{
    private const int MaxUnreadMessages = 1024;
    private const int FrontTimeoutMilliseconds = 30_000;
    private const int DiscoveryWaitMilliseconds = 200;
    private const int MaxDiscoveryWaits = 10;

    private static readonly TimeSpan DefaultTimeout = TimeSpan.FromSeconds(5);

    private readonly Dictionary<string, JsonObject> newest = [];
    private readonly Channel<Arrival> arrivals = Channel.CreateBounded<Arrival>(
        new BoundedChannelOptions(MaxUnreadMessages) { FullMode = BoundedChannelFullMode.DropOldest }
    );

    private readonly BrokerConnection connection;
    private readonly string vehicleId;

    private GroundClient(BrokerConnection connection, string vehicleId)
    {
        this.connection = connection;
        this.vehicleId = vehicleId;
    }

    public static string NewId(string prefix) => $"{prefix}-{Random.Shared.NextInt64():x}";

    /// <summary>The id of the one vehicle that is online at a broker.</summary>
    public static async Task<string> FindVehicleAsync(LinkSettings settings, CancellationToken cancel)
    {
        string[] online = await FindOnlineVehiclesAsync(settings, cancel);
        if (online.Length == 0)
            throw new IOException($"No vehicle is online at {settings}. Is the daemon running?");
        if (online.Length > 1)
        {
            string ids = string.Join(", ", online.Select(id => UserText.Quote(id)));
            throw new InputException($"Several vehicles are online at {settings}: {ids}. Choose one with --vehicle.");
        }

        return online[0];
    }

    public static async Task<GroundClient> ConnectAsync(
        LinkSettings settings,
        string vehicleId,
        CancellationToken cancel
    )
    {
        BrokerConnection connection = await BrokerConnection.OpenAsync(settings, Caller.Named("shell"), cancel);
        var client = new GroundClient(connection, vehicleId);
        try
        {
            Topic[] topics = [Topic.Connection, Topic.State, Topic.Front, Topic.Path, Topic.Threats, Topic.Reply];
            await connection.SubscribeAsync(topics.Select(topic => topic.Of(vehicleId)), client.Receive, cancel);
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

    /// <summary>The newest message of a topic if it is wanted, or else the next that is.</summary>
    public async Task<JsonObject> AwaitAsync(
        Topic topic,
        Func<JsonObject, bool> isWanted,
        CancellationToken cancel,
        TimeSpan? timeout = null
    )
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        deadline.CancelAfter(timeout ?? DefaultTimeout);
        try
        {
            while (true)
            {
                if (Newest(topic) is { } body && isWanted(body))
                    return body;
                Arrival arrival = await arrivals.Reader.ReadAsync(deadline.Token);
                newest[arrival.TopicName] = arrival.Body;
            }
        }
        catch (OperationCanceledException) when (!cancel.IsCancellationRequested)
        {
            string status = Newest(Topic.Connection)?["status"]?.ToString() ?? "unknown to this broker";
            throw new IOException(
                $"No {topic.Name} came from {vehicleId} in time; it is {status}. "
                    + "Is the daemon running, with this vehicleId?"
            );
        }
    }

    /// <summary>A state that has not been returned before.</summary>
    public Task<JsonObject> NextStateAsync(CancellationToken cancel)
    {
        while (arrivals.Reader.TryRead(out Arrival arrival))
            newest[arrival.TopicName] = arrival.Body;
        JsonObject? seen = Newest(Topic.State);
        return AwaitAsync(Topic.State, state => state != seen, cancel);
    }

    /// <summary>
    /// Sends a command and returns its reply. A stop goes at once; anything else waits for a fresh token.
    /// </summary>
    public async Task<JsonObject> SendAsync(
        string type,
        Action<Utf8JsonWriter> fields,
        CancellationToken cancel,
        bool needsToken = true
    )
    {
        string id = NewId(type);
        bool isStop = type is "pause" or "cancel";
        string? token = null;
        if (needsToken && !isStop)
        {
            JsonObject state = await NextStateAsync(cancel);
            token = state["token"]?.ToString();
        }

        byte[] command = Json.Object(json =>
        {
            json.WriteString("id", id);
            json.WriteString("type", type);
            if (token is not null)
                json.WriteString("token", token);
            fields(json);
        });
        await connection.PublishAsync(Topic.Command, vehicleId, command, cancel);
        return await AwaitAsync(Topic.Reply, reply => reply["id"]?.ToString() == id, cancel);
    }

    /// <summary>The same, but a refusal is a failure.</summary>
    public async Task<JsonObject> OrderAsync(string type, Action<Utf8JsonWriter> fields, CancellationToken cancel)
    {
        JsonObject reply = await SendAsync(type, fields, cancel);
        if (reply["message"] is { } refusal)
            throw new IOException($"The vehicle refused {type}: {refusal}");
        return reply;
    }

    /// <summary>The front that answers an accepted command.</summary>
    public Task<JsonObject> FrontForAsync(JsonObject reply, double? budgetMs, CancellationToken cancel) =>
        AwaitAsync(
            Topic.Front,
            front => front["commandId"]?.ToString() == reply["id"]?.ToString(),
            cancel,
            TimeSpan.FromMilliseconds(FrontTimeoutMilliseconds + (budgetMs ?? 0))
        );

    public Task HeartbeatAsync(JsonObject state, CancellationToken cancel) =>
        connection.PublishAsync(
            Topic.Heartbeat,
            vehicleId,
            Json.Object(json => json.WriteString("token", state["token"]?.ToString())),
            cancel
        );

    public void Dispose() => connection.Dispose();

    private static async Task<string[]> FindOnlineVehiclesAsync(LinkSettings settings, CancellationToken cancel)
    {
        ConcurrentDictionary<string, bool> isOnline = [];
        void NoteStatus(Delivery delivery)
        {
            string id = delivery.Topic.Split('/')[2];
            isOnline[id] = delivery.Payload.AsSpan().IndexOf("\"online\""u8) >= 0;
        }

        using BrokerConnection connection = await BrokerConnection.OpenAsync(settings, Caller.Named("shell"), cancel);
        await connection.SubscribeAsync([Topic.Connection.Of("+")], NoteStatus, cancel);

        // MQTT does not say when the retained messages have all come.
        for (int waits = 0; waits < MaxDiscoveryWaits; waits++)
        {
            await Task.Delay(DiscoveryWaitMilliseconds, cancel);
            if (!isOnline.IsEmpty)
                break;
        }

        return [.. isOnline.Where(vehicle => vehicle.Value).Select(vehicle => vehicle.Key).Order()];
    }

    private void Receive(Delivery delivery)
    {
        string topicName = delivery.Topic[(delivery.Topic.LastIndexOf('/') + 1)..];
        try
        {
            if (JsonNode.Parse(delivery.Payload) is JsonObject body)
                arrivals.Writer.TryWrite(new Arrival(topicName, body));
        }
        catch (JsonException)
        {
            // The vehicle sends only JSON, so this is not from the vehicle.
        }
    }

    private readonly record struct Arrival(string TopicName, JsonObject Body);
}
