using System.Net.Sockets;

namespace VehiclePlanner.Devices;

internal sealed class TcpPort : IDevicePort
{
    private const int ConnectMs = 3000;
    private const int SendMs = 1000;

    private readonly Socket socket = new(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true, SendTimeout = SendMs };

    public TcpPort(TcpAddress address, CancellationToken stop)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(stop);
        patience.CancelAfter(ConnectMs);
        try
        {
            socket.ConnectAsync(address.Host, address.Port, patience.Token).AsTask().GetAwaiter().GetResult();
        }
        catch (Exception error) when (error is SocketException or OperationCanceledException or ArgumentException)
        {
            socket.Dispose();
            throw new IOException(
                error is OperationCanceledException ? $"no answer in {ConnectMs / 1000} s" : error.Message
            );
        }
    }

    public int Read(Span<byte> buffer, TimeSpan wait)
    {
        if (!socket.Poll(wait, SelectMode.SelectRead))
            return 0;
        int count = socket.Receive(buffer, SocketFlags.None, out SocketError error);
        return count > 0
            ? count
            : throw new IOException(
                error == SocketError.Success ? "the device closed the connection" : Describe(error)
            );
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        if (socket.Send(bytes, SocketFlags.None, out SocketError error) < bytes.Length)
            throw new IOException(Describe(error));
    }

    public void Dispose() => socket.Dispose();

    private static string Describe(SocketError error) => new SocketException((int)error).Message;
}
