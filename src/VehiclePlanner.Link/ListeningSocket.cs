using System.Net;
using System.Net.Sockets;

namespace VehiclePlanner.Link;

internal static class ListeningSocket
{
    private const int IpLevel = 0;
    private const int FreeBind = 15;

    /// <summary>Binds even to an address that this computer does not have yet, since a service may start before the network.</summary>
    public static Socket Bind(IPEndPoint place)
    {
        var socket = new Socket(place.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            if (place.Address.Equals(IPAddress.IPv6Any))
                socket.DualMode = true;
            if (OperatingSystem.IsLinux() && !IPAddress.IsLoopback(place.Address))
                socket.SetRawSocketOption(IpLevel, FreeBind, BitConverter.GetBytes(1));
            socket.Bind(place);
            return socket;
        }
        catch (SocketException)
        {
            socket.Dispose();
            throw;
        }
    }
}
