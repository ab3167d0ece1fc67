using System.Net;
using System.Net.Sockets;
using System.Runtime.CompilerServices;
using MQTTnet.Packets;
using MQTTnet.Server;

namespace VehiclePlanner.Link;

/// <summary>The broker inside the daemon, so that a vehicle needs nothing else installed.</summary>
internal sealed class EmbeddedBroker : IAsyncDisposable
{
    private readonly MqttServer server;

    private EmbeddedBroker(MqttServer server) => this.server = server;

    public static async Task<EmbeddedBroker> StartAsync(LinkSettings settings)
    {
        IPAddress address = IPAddress.TryParse(settings.Host, out IPAddress? given) ? given : IPAddress.Loopback;
        bool isV6 = address.AddressFamily == AddressFamily.InterNetworkV6;
        MqttServerOptions options = new MqttServerOptionsBuilder()
            .WithDefaultEndpoint().WithDefaultEndpointPort(settings.Port)
            .WithDefaultEndpointBoundIPAddress(isV6 ? IPAddress.None : address).WithDefaultEndpointBoundIPV6Address(isV6 ? address : IPAddress.None)
            .WithoutPacketFragmentation().Build();
        MqttServer server = new MqttServerFactory().CreateMqttServer(options);
        server.ValidatingConnectionAsync += Welcome;
        try
        {
            await server.StartAsync();
            return new(server);
        }
        catch (SocketException error)
        {
            server.Dispose();
            throw new IOException($"The embedded broker cannot listen on {settings}: {error.Message}. "
                + "If another broker runs there, set link.embeddedBroker to false; otherwise change link.port.");
        }
    }

    public async ValueTask DisposeAsync()
    {
        await server.StopAsync().WaitAsync(TimeSpan.FromSeconds(1)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        server.Dispose();
    }

    /// <summary>mosquitto_pub and mosquitto_sub send no client id, as MQTT 3.1.1 allows, but the library assigns one only under MQTT 5.</summary>
    private static Task Welcome(ValidatingConnectionEventArgs client)
    {
        if (string.IsNullOrEmpty(client.ClientId))
            client.AssignedClientIdentifier = PacketOf(client).ClientId = $"anonymous-{Guid.NewGuid():N}";
        return Task.CompletedTask;
    }

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_connectPacket")]
    private static extern ref MqttConnectPacket PacketOf(ValidatingConnectionEventArgs client);
}
