using System.Net.Sockets;

namespace VehiclePlanner.Devices;

/// <summary>A TCP connection to a device.</summary>
internal sealed class TcpPort : IDevicePort
{
    private const int ConnectTimeoutMs = 3000;
    private const int SendTimeoutMs = 1000;

    private readonly Socket socket = new(SocketType.Stream, ProtocolType.Tcp)
    {
        NoDelay = true,
        SendTimeout = SendTimeoutMs,
    };

    public TcpPort(TcpAddress address, CancellationToken stop)
    {
        try
        {
            Connect(address, stop);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    public int Read(Span<byte> buffer, TimeSpan wait)
    {
        if (!socket.Poll(wait, SelectMode.SelectRead))
            return 0;
        int count = socket.Receive(buffer, SocketFlags.None, out SocketError error);
        if (count > 0)
            return count;
        throw new IOException(error == SocketError.Success ? "the device closed the connection" : Describe(error));
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        int sent = socket.Send(bytes, SocketFlags.None, out SocketError error);
        if (sent < bytes.Length)
            throw new IOException(Describe(error));
    }

    public void Dispose() => socket.Dispose();

    private static string Describe(SocketError error) => new SocketException((int)error).Message;

    private void Connect(TcpAddress address, CancellationToken stop)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(stop);
        timeout.CancelAfter(ConnectTimeoutMs);
        try
        {
            socket.ConnectAsync(address.Host, address.Port, timeout.Token).AsTask().GetAwaiter().GetResult();
        }
        catch (OperationCanceledException)
        {
            throw new IOException($"no answer in {ConnectTimeoutMs / 1000} s");
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            throw new IOException(error.Message);
        }
    }
}
