using System.Text.Json;
using Microsoft.Extensions.Hosting;
using VehiclePlanner.Link;

namespace VehiclePlanner.Station;

/// <summary>The station as an ordinary MQTT client. Bulky topics have a connection of their own, as on the vehicle.</summary>
internal sealed class StationLink(LinkSettings settings, MessageCache board) : BackgroundService
{
    public static readonly Topic[] Bulky = [Topic.Map, Topic.Scan, Topic.Roadmap];

    private static readonly Topic[] Urgent =
    [
        Topic.Connection,
        Topic.Info,
        Topic.Threats,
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
    public Task PublishAsync(Topic topic, string vehicle, byte[] payload, CancellationToken cancel) =>
        connection?.PublishAsync(topic, vehicle, payload, cancel)
        ?? throw new IOException(trouble ?? "The broker is not connected yet.");

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.WhenAll(
            Reconnection.KeepAsync(OpenAsync, ServeAsync, cause => trouble = cause, stoppingToken),
            Reconnection.KeepAsync(
                OpenAsync,
                (opened, cancel) => ListenAsync(opened, Bulky, cancel),
                _ => { },
                stoppingToken
            ),
            new Shading(board).KeepAsync(stoppingToken)
        );

    private static bool IsJsonObject(byte[] payload)
    {
        try
        {
            var reader = new Utf8JsonReader(payload);
            return reader.Read() && reader.TokenType == JsonTokenType.StartObject && reader.TrySkip() && !reader.Read();
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private Task<BrokerConnection> OpenAsync(CancellationToken cancel) =>
        BrokerConnection.OpenAsync(settings, Caller.Named("station"), cancel);

    private async Task ServeAsync(BrokerConnection opened, CancellationToken cancel)
    {
        try
        {
            await ListenAsync(connection = opened, Urgent, cancel);
        }
        finally
        {
            connection = null;
        }
    }

    private async Task ListenAsync(BrokerConnection opened, Topic[] topics, CancellationToken cancel)
    {
        await opened.SubscribeAsync(
            topics.Select(topic => topic.Of("+")),
            delivery =>
            {
                if (
                    delivery.Topic.Split('/') is not [_, _, string vehicle, string topic]
                    || !Topic.IsVehicleId(vehicle)
                )
                    return;
                if (IsJsonObject(delivery.Payload))
                    board.Post(vehicle, topic, delivery.Payload);
                else if (delivery.Payload is [] && topic == Topic.Map.Name)
                    board.Post(vehicle, topic, [.. "null"u8]);
            },
            cancel
        );
        await Task.Delay(Timeout.Infinite, cancel);
    }
}
