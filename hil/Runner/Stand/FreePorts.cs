using System.Net;
using System.Net.Sockets;

namespace VehiclePlanner.Hil;

internal static class FreePorts
{
    private static int next = 10_000 + Environment.ProcessId % 20 * 1000;

    /// <summary>Below the range that the system hands out, so that no connection takes it before it is used.</summary>
    public static int Take()
    {
        while (true)
        {
            using var listener = new TcpListener(IPAddress.Loopback, Interlocked.Increment(ref next));
            try
            {
                listener.Start();
                return ((IPEndPoint)listener.LocalEndpoint).Port;
            }
            catch (SocketException)
            {
                // Taken; try the next.
            }
        }
    }
}
