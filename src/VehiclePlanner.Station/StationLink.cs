using System.Text.Json;
using Microsoft.Extensions.Hosting;
using VehiclePlanner.Link;

namespace VehiclePlanner.Station;

/// <summary>
/// The station as an ordinary MQTT client. Bulky topics have a connection of their own, as on the vehicle. What a
/// broker retains is fetched only for the vehicles on the roster, so old ones take neither room nor the link's time.
/// </summary>
internal sealed class StationLink(LinkSettings settings, MessageCache cache, Shading shading) : BackgroundService
{
    public static readonly Topic[] Bulky = [Topic.Map, Topic.Scan, Topic.Roadmap];

    private static readonly Topic[] Urgent =
    [
        Topic.Connection,
        Topic.Info,
        Topic.Threats,
        Topic.Zones,
        Topic.Front,
        Topic.Path,
        Topic.State,
        Topic.Reply,
    ];

    private volatile BrokerConnection? connection;
    private volatile string? trouble = "Connecting to the broker.";

    /// <summary>Why the broker cannot be reached; null when it can.</summary>
    public string? Trouble => trouble;

    /// <summary>Never queues: what cannot go now must not go later.</summary>
    public Task PublishAsync(Topic topic, string vehicle, byte[] payload, CancellationToken cancel)
    {
        BrokerConnection open = connection ?? throw new IOException(trouble ?? "The broker is not connected yet.");
        return open.PublishAsync(topic, vehicle, payload, cancel);
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken)
    {
        Task urgent = Reconnection.KeepAsync(OpenAsync, ServeUrgentAsync, NoteTrouble, stoppingToken);
        Task bulky = Reconnection.KeepAsync(OpenAsync, ServeBulkyAsync, report: _ => { }, stoppingToken);
        return Task.WhenAll(urgent, bulky, shading.RunAsync(stoppingToken));
    }

    private static bool IsJsonObject(byte[] payload)
    {
        try
        {
            var reader = new Utf8JsonReader(payload);
            if (!reader.Read() || reader.TokenType != JsonTokenType.StartObject)
                return false;
            if (!reader.TrySkip())
                return false;
            bool hasMore = reader.Read();
            return !hasMore;
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private Task<BrokerConnection> OpenAsync(CancellationToken cancel) =>
        BrokerConnection.OpenAsync(settings, Caller.Named("station"), cancel);

    private void NoteTrouble(string? cause) => trouble = cause;

    private async Task ServeUrgentAsync(BrokerConnection opened, CancellationToken cancel)
    {
        connection = opened;
        try
        {
            await ListenAsync(opened, Urgent, cancel);
        }
        finally
        {
            connection = null;
        }
    }

    private Task ServeBulkyAsync(BrokerConnection opened, CancellationToken cancel) =>
        ListenAsync(opened, Bulky, cancel);

    private async Task ListenAsync(BrokerConnection opened, Topic[] topics, CancellationToken cancel)
    {
        IEnumerable<Topic> ofAnyVehicle = topics.Where(topic => !topic.IsRetained || topic == Topic.Connection);
        await opened.SubscribeAsync(ofAnyVehicle.Select(topic => topic.Of("+")), Receive, cancel);

        IEnumerable<string> RetainedOf(Roster.Member member) =>
            topics.Where(topic => topic.IsRetained).Select(topic => topic.Of(member.Vehicle));

        Roster.Member[] subscribed = [];
        while (true)
        {
            (Roster.Member[] members, Task changed) = cache.ReadRoster();
            foreach (Roster.Member leaver in subscribed.Except(members))
                await opened.UnsubscribeAsync(RetainedOf(leaver), cancel);
            foreach (Roster.Member newcomer in members.Except(subscribed))
                await opened.SubscribeAlsoAsync(RetainedOf(newcomer), cancel);
            subscribed = members;
            await changed.WaitAsync(cancel);
        }
    }

    private void Receive(Delivery delivery)
    {
        if (delivery.Topic.Split('/') is not [_, _, string vehicle, string topic] || !Topic.IsVehicleId(vehicle))
            return;
        if (topic == Topic.State.Name && !delivery.IsRetained)
            cache.Want(vehicle, isLive: true);

        // A body goes into the page's feed as it is, so it must be well formed.
        bool isClearedMap = delivery.Payload is [] && topic == Topic.Map.Name;
        if (IsJsonObject(delivery.Payload))
            cache.Post(vehicle, topic, delivery.Payload);
        else if (isClearedMap)
            cache.Post(vehicle, topic, [.. "null"u8]);
    }
}
