using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace VehiclePlanner.Hil;

/// <summary>
/// Hands out loopback ports that stay free until they are used, and while their server restarts. They lie outside the
/// range that the kernel gives to connections, and each is reserved against every other process that uses this class.
/// </summary>
internal static class FreePorts
{
    private const int MinPort = 10_000;
    private const string EphemeralRangeFile = "/proc/sys/net/ipv4/ip_local_port_range";

    private static readonly Lock Gate = new();
    private static readonly List<Socket> Reservations = [];
    private static readonly Queue<int> Candidates = new(PortsByPreference());

    /// <summary>The port is this process's until it ends.</summary>
    public static int Take()
    {
        lock (Gate)
        {
            while (Candidates.TryDequeue(out int port))
            {
                if (TryReserve(port) && IsUnused(port))
                    return port;
            }
        }

        throw new IOException($"No port from {MinPort} up is free.");
    }

    private static IEnumerable<int> PortsByPreference()
    {
        string[] bounds = File.ReadAllText(EphemeralRangeFile).Split();
        int first = int.Parse(bounds[0], CultureInfo.InvariantCulture);
        int last = int.Parse(bounds[1], CultureInfo.InvariantCulture);
        IEnumerable<int> all = Enumerable.Range(MinPort, IPEndPoint.MaxPort - MinPort + 1);

        // Where the kernel's range has been widened to cover them all, its ports come last, as better than none.
        return all.OrderBy(port => port >= first && port <= last);
    }

    /// <summary>Only one socket can have an abstract name, and the kernel frees it however its process ends.</summary>
    private static bool TryReserve(int port)
    {
        var reservation = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
        if (!TryBind(reservation, new UnixDomainSocketEndPoint($"\0vehicle-planner-port-{port}")))
        {
            reservation.Dispose();
            return false;
        }

        Reservations.Add(reservation);
        return true;
    }

    /// <summary>The probe never listens, since a child that is forked meanwhile would keep it for a moment.</summary>
    private static bool IsUnused(int port)
    {
        using var probe = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        return TryBind(probe, new IPEndPoint(IPAddress.Loopback, port));
    }

    private static bool TryBind(Socket socket, EndPoint address)
    {
        try
        {
            socket.Bind(address);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
