using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;

namespace VehiclePlanner.Link;

/// <summary>
/// The embedded broker's TCP port. The library's own has no bound on connections and no time limit on a handshake.
/// </summary>
internal sealed class BrokerListener(LinkSettings settings, Action<string> warn) : IDisposable
{
    private const int AcceptRetryMilliseconds = 100;

    private readonly Socket socket = ListeningSocket.Bind(new IPEndPoint(settings.AddressToListenOn, settings.Port));
    private int connections;

    /// <summary>
    /// Talks to one client. It is also told what is wrong with the client's certificate, if anything.
    /// </summary>
    public delegate Task ServeClient(PacketChannel channel, string? certificateFault);

    public async Task RunAsync(ServeClient serve, CancellationToken stop)
    {
        socket.Listen();
        while (!stop.IsCancellationRequested)
        {
            try
            {
                Socket client = await socket.AcceptAsync(stop);
                _ = HandleClientAsync(client, serve, stop);
            }
            catch (SocketException error)
            {
                warn($"The broker cannot accept a connection: {error.Message}.");
                await Task.Delay(AcceptRetryMilliseconds, stop);
            }
        }
    }

    public void Dispose() => socket.Dispose();

    private async Task HandleClientAsync(Socket client, ServeClient serve, CancellationToken stop)
    {
        EndPoint? peer = null;
        bool hasRoom = Interlocked.Increment(ref connections) <= LinkLimits.BrokerConnections;

        // Lets the listener go on to the next client.
        await Task.Yield();
        try
        {
            UnsentLimit.Apply(client);
            peer = client.RemoteEndPoint;
            client.NoDelay = true;
            if (!hasRoom)
                throw new IOException($"there are {LinkLimits.BrokerConnections} connections already");
            await SecureAndServeAsync(client, peer, serve, stop);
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

    private async Task SecureAndServeAsync(Socket client, EndPoint? peer, ServeClient serve, CancellationToken stop)
    {
        Stream stream = new NetworkStream(client, ownsSocket: true);
        if (settings.Tls is not null)
            stream = new SslStream(stream);
        using var channel = new PacketChannel(stream, LinkLimits.PacketBytes) { RemoteEndPoint = peer };

        string? certificateFault = null;
        if (settings.Tls is not null)
        {
            using var handshake = CancellationTokenSource.CreateLinkedTokenSource(stop);
            handshake.CancelAfter(PacketChannel.TimeoutFor(0));
            certificateFault = await settings.Tls.SecureServerAsync((SslStream)stream, handshake.Token);
        }

        await serve(channel, certificateFault);
        if (channel.Violation is not null)
            throw new IOException(channel.Violation);
    }
}
