using System.Net;
using System.Net.Sockets;

namespace VehiclePlanner.Hil;

/// <summary>The network between a client and its broker, on loopback.</summary>
internal sealed class Relay : IDisposable
{
    private const int UnlimitedBufferBytes = 1 << 16;
    private const int SocketBuffersPerSecond = 10;
    private const int ReadsPerSecond = 20;

    private readonly TcpListener listener = new(IPAddress.Loopback, FreePorts.Take());
    private readonly CancellationTokenSource closing = new();
    private volatile bool isBlackHole;

    public Relay(int brokerPort)
    {
        listener.Start();
        _ = AcceptAsync(brokerPort, closing.Token);
    }

    public int Port => ((IPEndPoint)listener.LocalEndpoint).Port;

    /// <summary>While set, bytes vanish unannounced. A connection that has lost any never carries another.</summary>
    public bool IsBlackHole
    {
        get => isBlackHole;
        set => isBlackHole = value;
    }

    /// <summary>Of each connection, each way. Null for no limit.</summary>
    public int? BytesPerSecond { get; init; }

    public void Dispose()
    {
        closing.Cancel();
        listener.Dispose();
        closing.Dispose();
    }

    private async Task AcceptAsync(int brokerPort, CancellationToken stop)
    {
        while (true)
        {
            TcpClient client = await listener.AcceptTcpClientAsync(stop);
            _ = JoinAsync(client, brokerPort, stop);
        }
    }

    private async Task JoinAsync(TcpClient accepted, int brokerPort, CancellationToken stop)
    {
        using TcpClient client = accepted;
        client.NoDelay = true;
        using var broker = new TcpClient { NoDelay = true, ReceiveBufferSize = BufferBytes(SocketBuffersPerSecond) };
        await broker.ConnectAsync(IPAddress.Loopback, brokerPort, stop);

        bool hasLostBytes = false;
        async Task PumpAsync(Stream from, Stream to)
        {
            byte[] buffer = new byte[BufferBytes(ReadsPerSecond)];
            while (true)
            {
                int count = await from.ReadAsync(buffer, stop);
                if (count == 0)
                    return;
                if (IsBlackHole)
                    hasLostBytes = true;
                if (!hasLostBytes)
                    await to.WriteAsync(buffer.AsMemory(0, count), stop);
                if (BytesPerSecond is { } rate)
                    await Task.Delay(1000 * count / rate, stop);
            }
        }

        Task upward = PumpAsync(client.GetStream(), broker.GetStream());
        Task downward = PumpAsync(broker.GetStream(), client.GetStream());
        await Task.WhenAny(upward, downward);

        // In a black hole, one end does not learn that the other has closed.
        if (hasLostBytes)
            await Task.WhenAll(upward, downward);
    }

    /// <summary>A slow link has small buffers, so that the sender feels its rate.</summary>
    private int BufferBytes(int fillsPerSecond) =>
        BytesPerSecond is { } rate ? rate / fillsPerSecond : UnlimitedBufferBytes;
}
