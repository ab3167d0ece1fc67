using System.Net;
using System.Net.Sockets;

namespace VehiclePlanner.Simulation;

/// <summary>A TCP port on loopback. The newest client is the one served.</summary>
internal sealed class LoopbackPort : ISimulatedPort
{
    private readonly TcpListener listener;
    private readonly byte[] buffer = new byte[4096];
    private Socket? client;

    public LoopbackPort(IPAddress address, int port)
    {
        listener = new TcpListener(address, port);
        listener.Start();
    }

    public int Port => ((IPEndPoint)listener.LocalEndpoint).Port;

    public void Exchange(SimulatedDevice device, double now)
    {
        if (listener.Pending())
        {
            client?.Dispose();
            client = listener.AcceptSocket();
            client.Blocking = false;
            client.NoDelay = true;
            device.Connect();
        }

        if (client is null)
            return;
        bool isStillConnected = TryExchange(client, device, now);
        if (!isStillConnected)
        {
            client.Dispose();
            client = null;
            device.Connect();
        }
    }

    public void Dispose()
    {
        client?.Dispose();
        listener.Dispose();
    }

    private bool TryExchange(Socket socket, SimulatedDevice device, double now)
    {
        int count = socket.Receive(buffer, SocketFlags.None, out SocketError error);
        if (count == 0 && error != SocketError.WouldBlock)
            return false;
        device.Receive(buffer.AsSpan(0, count), now);
        if (device.Outgoing.WrittenCount > 0)
            socket.Send(device.Outgoing.WrittenSpan, SocketFlags.None, out error);
        return error is SocketError.Success or SocketError.WouldBlock;
    }
}
