using System.Collections.Concurrent;
using System.Net.Sockets;
using MQTTnet.Adapter;
using MQTTnet.Diagnostics.Logger;
using MQTTnet.Server;

namespace VehiclePlanner.Link;

/// <summary>The broker inside the daemon, so that a vehicle needs nothing else installed.</summary>
internal sealed class EmbeddedBroker : IAsyncDisposable
{
    private const int MaxQueuedMessagesPerClient = 4000;

    private static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource closing = new();

    /// <summary>Has every connection that came through the port. The daemon's own are not in it.</summary>
    private readonly ConcurrentDictionary<IMqttChannelAdapter, string?> certificateFaultOfStation = [];
    private readonly ServerAdapter serverAdapter = new();
    private readonly BrokerListener listener;
    private readonly MqttServer server;

    private EmbeddedBroker(BrokerListener listener, AccessRules rules)
    {
        this.listener = listener;
        MqttServerOptions options = new MqttServerOptionsBuilder()
            .WithDefaultCommunicationTimeout(PacketChannel.TimeoutFor(0))
            .WithMaxPendingMessagesPerClient(MaxQueuedMessagesPerClient)
            .Build();
        server = new MqttServerFactory().CreateMqttServer(options, [serverAdapter]);
        server.ValidatingConnectionAsync += client =>
        {
            SnapshotSkipper.Welcome(client);
            if (certificateFaultOfStation.TryGetValue(client.ChannelAdapter, out string? certificateFault))
                rules.Admit(client, certificateFault);
            return Task.CompletedTask;
        };
        server.InterceptingPublishAsync += publishing =>
        {
            rules.CheckPublish(publishing);
            return Task.CompletedTask;
        };
        server.InterceptingClientEnqueueAsync += new SnapshotSkipper(server).FilterAsync;
        server.InterceptingOutboundPacketAsync += SnapshotSkipper.FillPlaceAsync;
    }

    /// <param name="settings">Where to listen, and for which credentials.</param>
    /// <param name="vehicleId">The one vehicle that it serves.</param>
    /// <param name="clock">Monotonic seconds.</param>
    /// <param name="warn">Told of each client or message that is turned away.</param>
    public static async Task<EmbeddedBroker> StartAsync(
        LinkSettings settings,
        string vehicleId,
        Func<double> clock,
        Action<string> warn
    )
    {
        try
        {
            var listener = new BrokerListener(settings, warn);
            var broker = new EmbeddedBroker(listener, new AccessRules(settings, vehicleId, clock, warn));
            await broker.server.StartAsync();
            _ = listener.RunAsync(broker.ServeStationAsync, broker.closing.Token);
            return broker;
        }
        catch (SocketException error)
        {
            throw new IOException(
                $"The embedded broker cannot listen on {settings}: {error.Message}. "
                    + "If another broker runs there, set link.embeddedBroker to false; otherwise change link.port."
            );
        }
    }

    /// <summary>
    /// The daemon's own way in. It has no address, so the right to publish the vehicle's topics needs no secret.
    /// </summary>
    public Stream ConnectInProcess()
    {
        (Stream brokerEnd, Stream daemonEnd) = SocketPair.Open();
        var channel = new PacketChannel(brokerEnd, LinkLimits.BulkPacketBytes);
        _ = ServeAsync(channel.CreateServerAdapter());
        return daemonEnd;
    }

    public async ValueTask DisposeAsync()
    {
        await closing.CancelAsync();
        listener.Dispose();
        await server.StopAsync().WaitAsync(StopTimeout).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        server.Dispose();
        closing.Dispose();
    }

    private async Task ServeStationAsync(PacketChannel channel, string? certificateFault)
    {
        MqttChannelAdapter adapter = channel.CreateServerAdapter();
        certificateFaultOfStation[adapter] = certificateFault;
        await ServeAsync(adapter);
        certificateFaultOfStation.TryRemove(adapter, out _);
    }

    private async Task ServeAsync(MqttChannelAdapter adapter)
    {
        using (adapter)
        {
            if (serverAdapter.ClientHandler is { } handleClient)
                await handleClient(adapter).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>How the library is handed connections that it did not accept itself.</summary>
    private sealed class ServerAdapter : IMqttServerAdapter
    {
        public Func<IMqttChannelAdapter, Task>? ClientHandler { get; set; }

        public Task StartAsync(MqttServerOptions options, IMqttNetLogger logger) => Task.CompletedTask;

        public Task StopAsync() => Task.CompletedTask;

        public void Dispose() => ClientHandler = null;
    }
}
