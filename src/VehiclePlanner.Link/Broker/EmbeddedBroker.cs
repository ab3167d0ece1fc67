using System.Collections.Concurrent;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using MQTTnet.Adapter;
using MQTTnet.Diagnostics.Logger;
using MQTTnet.Server;

namespace VehiclePlanner.Link;

/// <summary>The broker inside the daemon, so that a vehicle needs nothing else installed.</summary>
internal sealed partial class EmbeddedBroker : IAsyncDisposable
{
    private const int MostQueuedForAClient = 4000;

    private readonly CancellationTokenSource closing = new();
    private readonly ConcurrentDictionary<IMqttChannelAdapter, string?> stationsAndTheirFaults = [];
    private readonly Doorway doorway = new();
    private readonly BrokerListener listener;
    private readonly MqttServer server;

    private EmbeddedBroker(BrokerListener listener, AccessRules rules)
    {
        this.listener = listener;
        MqttServerOptions options = new MqttServerOptionsBuilder()
            .WithDefaultCommunicationTimeout(PacketChannel.PatienceFor(0))
            .WithMaxPendingMessagesPerClient(MostQueuedForAClient)
            .Build();
        server = new MqttServerFactory().CreateMqttServer(options, [doorway]);
        server.ValidatingConnectionAsync += client =>
        {
            if (stationsAndTheirFaults.TryGetValue(client.ChannelAdapter, out string? certificateFault))
                rules.Admit(client, certificateFault);
            return Task.CompletedTask;
        };
        server.InterceptingPublishAsync += publishing =>
        {
            rules.Screen(publishing);
            return Task.CompletedTask;
        };
        server.InterceptingClientEnqueueAsync += new SnapshotSkipper(server).ScreenAsync;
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
            var broker = new EmbeddedBroker(new(settings, warn), new(settings, vehicleId, clock, warn));
            await broker.server.StartAsync();
            _ = broker.listener.RunAsync(broker.ServeStationAsync, broker.closing.Token);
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

    /// <summary>The daemon's own way in. It has no address, so the right to publish the vehicle's topics needs no secret.</summary>
    public Stream ConnectWithin()
    {
        const int local = 1;
        const int stream = 1;
        const int closeOnExec = 0x80000;
        Span<int> ends = stackalloc int[2];
        if (SocketPair(local, stream | closeOnExec, 0, ends) != 0)
            throw new IOException(Marshal.GetLastPInvokeErrorMessage());
        static NetworkStream Wrap(int end) =>
            new(new Socket(new SafeSocketHandle(end, ownsHandle: true)), ownsSocket: true);

        _ = ServeAsync(new PacketChannel(Wrap(ends[0]), LinkLimits.BulkPacketBytes).CreateServerAdapter());
        return Wrap(ends[1]);
    }

    public async ValueTask DisposeAsync()
    {
        await closing.CancelAsync();
        listener.Dispose();
        await server
            .StopAsync()
            .WaitAsync(TimeSpan.FromSeconds(1))
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        server.Dispose();
        closing.Dispose();
    }

    [LibraryImport("libc", EntryPoint = "socketpair", SetLastError = true)]
    private static partial int SocketPair(int domain, int type, int protocol, Span<int> ends);

    private async Task ServeStationAsync(PacketChannel channel, string? certificateFault)
    {
        MqttChannelAdapter adapter = channel.CreateServerAdapter();
        stationsAndTheirFaults[adapter] = certificateFault;
        await ServeAsync(adapter);
        stationsAndTheirFaults.TryRemove(adapter, out _);
    }

    private async Task ServeAsync(MqttChannelAdapter adapter)
    {
        using (adapter)
            await (doorway.ClientHandler?.Invoke(adapter) ?? Task.CompletedTask).ConfigureAwait(
                ConfigureAwaitOptions.SuppressThrowing
            );
    }

    /// <summary>How the library is handed connections that it did not accept itself.</summary>
    private sealed class Doorway : IMqttServerAdapter
    {
        public Func<IMqttChannelAdapter, Task>? ClientHandler { get; set; }

        public Task StartAsync(MqttServerOptions options, IMqttNetLogger logger) => Task.CompletedTask;

        public Task StopAsync() => Task.CompletedTask;

        public void Dispose() => ClientHandler = null;
    }
}
