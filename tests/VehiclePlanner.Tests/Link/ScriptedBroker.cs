using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace VehiclePlanner.Tests;

/// <summary>
/// Just enough of an MQTT 5 broker on loopback: it lets anyone in, answers pings, and hangs up when told.
/// </summary>
internal sealed class ScriptedBroker : IDisposable
{
    private const byte Connect = 0x10;
    private const byte PingRequest = 0xC0;

    private static readonly byte[] ConnectAccepted = [0x20, 3, 0, 0, 0];
    private static readonly byte[] PingResponse = [0xD0, 0];

    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentQueue<Socket> clients = [];

    public ScriptedBroker()
    {
        listener.Start();
        _ = AcceptAsync();
    }

    public LinkSettings Settings => new() { Port = ((IPEndPoint)listener.LocalEndpoint).Port, EmbeddedBroker = false };

    /// <summary>Closes the newest connection, with a DISCONNECT packet if there is a reason code.</summary>
    public void CloseNewest(byte? reasonCode = null)
    {
        Socket newest = clients.Last();
        if (reasonCode is not null)
            newest.Send([0xE0, 2, reasonCode.Value, 0]);
        newest.Shutdown(SocketShutdown.Send);
    }

    public void CloseAll()
    {
        while (clients.TryDequeue(out Socket client))
            client.Dispose();
    }

    public void Dispose()
    {
        listener.Dispose();
        CloseAll();
    }

    private static async Task ServeAsync(Socket client)
    {
        using var stream = new NetworkStream(client);

        // Every packet here is short enough for a length of one byte.
        byte[] header = new byte[2];
        while (true)
        {
            await stream.ReadExactlyAsync(header);
            await stream.ReadExactlyAsync(new byte[header[1]]);
            if (header[0] == Connect)
                await stream.WriteAsync(ConnectAccepted);
            else if (header[0] == PingRequest)
                await stream.WriteAsync(PingResponse);
        }
    }

    private async Task AcceptAsync()
    {
        while (true)
        {
            Socket client = await listener.AcceptSocketAsync();
            clients.Enqueue(client);
            _ = ServeAsync(client);
        }
    }
}
