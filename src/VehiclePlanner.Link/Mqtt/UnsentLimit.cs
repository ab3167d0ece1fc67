using System.Net.Sockets;

namespace VehiclePlanner.Link;

/// <summary>Lets little wait unsent in the kernel, so that a backlog stays in a queue where it can be thinned.</summary>
internal static class UnsentLimit
{
    private const int MaxUnsentBytes = 16 << 10;

    // Linux's IPPROTO_TCP and TCP_NOTSENT_LOWAT.
    private const int TcpLevel = 6;
    private const int NotSentLowWaterOption = 25;

    public static void Apply(Socket socket)
    {
        if (!OperatingSystem.IsLinux())
            return;
        try
        {
            socket.SetRawSocketOption(TcpLevel, NotSentLowWaterOption, BitConverter.GetBytes(MaxUnsentBytes));
        }
        catch (SocketException)
        {
            // An emulator may lack the option. The link works without it.
        }
    }
}
