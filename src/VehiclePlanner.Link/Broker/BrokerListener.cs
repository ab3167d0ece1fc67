using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;

namespace VehiclePlanner.Link;

/// <summary>The embedded broker's TCP port. The library's own has no bound on connections and no time limit on a handshake.</summary>
internal sealed class BrokerListener(LinkSettings settings, Action<string> warn) : IDisposable
{
    private readonly Socket socket = ListeningSocket.Bind(new(settings.AddressToListenOn, settings.Port));
    private int connections;

    /// <param name="serve">Talks to one client. It is also told what is wrong with that client's certificate, if anything.</param>
    /// <param name="stop">Ends the listening.</param>
    public async Task RunAsync(Func<PacketChannel, string?, Task> serve, CancellationToken stop)
    {
        socket.Listen();
        while (!stop.IsCancellationRequested)
        {
            try
            {
                _ = AttendAsync(await socket.AcceptAsync(stop), serve, stop);
            }
            catch (SocketException error)
            {
                warn($"The broker cannot accept a connection: {error.Message}.");
                await Task.Delay(100, stop);
            }
        }
    }

    public void Dispose() => socket.Dispose();

    private async Task AttendAsync(Socket client, Func<PacketChannel, string?, Task> serve, CancellationToken stop)
    {
        EndPoint? peer = null;
        bool hasRoom = Interlocked.Increment(ref connections) <= LinkLimits.BrokerConnections;
        await Task.Yield();
        try
        {
            // Little may wait unsent in the kernel, so that a backlog stays in the broker's queue, where it can be thinned.
            const int tcp = 6;
            const int mostUnsent = 25;
            client.SetRawSocketOption(tcp, mostUnsent, BitConverter.GetBytes(16 << 10));
            (peer, client.NoDelay) = (client.RemoteEndPoint, true);
            if (!hasRoom)
                throw new IOException($"there are {LinkLimits.BrokerConnections} connections already");
            Stream stream = new NetworkStream(client, ownsSocket: true);
            using var channel = new PacketChannel(
                stream = settings.Tls is null ? stream : new SslStream(stream),
                LinkLimits.PacketBytes
            )
            {
                RemoteEndPoint = peer,
            };
            using var handshake = CancellationTokenSource.CreateLinkedTokenSource(stop);
            handshake.CancelAfter(PacketChannel.PatienceFor(0));
            await serve(
                channel,
                settings.Tls is { } tls ? await tls.SecureServerAsync((SslStream)stream, handshake.Token) : null
            );
            if (channel.Violation is { } violation)
                throw new IOException(violation);
        }
        catch (Exception error)
            when (error is IOException or SocketException or AuthenticationException or OperationCanceledException)
        {
            string cause =
                error is OperationCanceledException
                    ? "its TLS handshake took too long"
                    : error.GetBaseException().Message.TrimEnd('.');
            if (!stop.IsCancellationRequested)
                warn($"The broker dropped {peer}: {cause}.");
        }
        finally
        {
            client.Dispose();
            Interlocked.Decrement(ref connections);
        }
    }
}
