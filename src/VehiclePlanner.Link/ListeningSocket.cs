using System.Net;
using System.Net.Sockets;

namespace VehiclePlanner.Link;

internal static class ListeningSocket
{
    // Linux's IPPROTO_IP and IP_FREEBIND.
    private const int IpLevel = 0;
    private const int FreeBindOption = 15;

    /// <summary>
    /// Binds even to an address that this computer does not have yet, since a service may start before the network.
    /// </summary>
    public static Socket Bind(IPEndPoint endPoint)
    {
        var socket = new Socket(endPoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            if (endPoint.Address.Equals(IPAddress.IPv6Any))
                socket.DualMode = true;
            if (OperatingSystem.IsLinux() && !IPAddress.IsLoopback(endPoint.Address))
                socket.SetRawSocketOption(IpLevel, FreeBindOption, BitConverter.GetBytes(1));
            socket.Bind(endPoint);
            return socket;
        }
        catch (SocketException)
        {
            socket.Dispose();
            throw;
        }
    }
}
