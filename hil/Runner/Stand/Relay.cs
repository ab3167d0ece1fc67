using System.Net;
using System.Net.Sockets;

namespace VehiclePlanner.Hil;

/// <summary>The network between a client and its broker, on loopback.</summary>
internal sealed class Relay : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, FreePorts.Take());
    private readonly CancellationTokenSource closing = new();
    private volatile bool isBlackHole;

    public Relay(int brokerPort)
    {
        listener.Start();
        _ = AcceptAsync(brokerPort, closing.Token);
    }

    public int Port => ((IPEndPoint)listener.LocalEndpoint).Port;

    /// <summary>While set, bytes vanish and no end is told. A connection that has lost any never carries another.</summary>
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
            _ = JoinAsync(await listener.AcceptTcpClientAsync(stop), brokerPort, stop);
    }

    private async Task JoinAsync(TcpClient client, int brokerPort, CancellationToken stop)
    {
        using (client)
        {
            using var broker = new TcpClient { NoDelay = true, ReceiveBufferSize = BytesPerSecond / 10 ?? 1 << 16 };
            client.NoDelay = true;
            await broker.ConnectAsync(IPAddress.Loopback, brokerPort, stop);
            bool isDead = false;
            async Task PumpAsync(Stream from, Stream to)
            {
                byte[] buffer = new byte[BytesPerSecond / 20 ?? 1 << 16];
                while (await from.ReadAsync(buffer, stop) is > 0 and int count)
                {
                    if (!(isDead |= IsBlackHole))
                        await to.WriteAsync(buffer.AsMemory(0, count), stop);
                    await Task.Delay(1000 * count / BytesPerSecond ?? 0, stop);
                }
            }

            Task[] both =
            [
                PumpAsync(client.GetStream(), broker.GetStream()),
                PumpAsync(broker.GetStream(), client.GetStream()),
            ];
            await Task.WhenAny(both);
            if (isDead)
                await Task.WhenAll(both);
        }
    }
}
