using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace VehiclePlanner.Link;

/// <summary>Two connected Unix sockets, which have no address.</summary>
internal static partial class SocketPair
{
    // Linux's AF_UNIX, SOCK_STREAM and SOCK_CLOEXEC.
    private const int UnixDomain = 1;
    private const int StreamType = 1;
    private const int CloseOnExec = 0x80000;

    public static (Stream, Stream) Open()
    {
        Span<int> descriptors = stackalloc int[2];
        if (Create(UnixDomain, StreamType | CloseOnExec, 0, descriptors) != 0)
            throw new IOException(Marshal.GetLastPInvokeErrorMessage());
        return (StreamOf(descriptors[0]), StreamOf(descriptors[1]));
    }

    private static NetworkStream StreamOf(int descriptor)
    {
        var socket = new Socket(new SafeSocketHandle(descriptor, ownsHandle: true));
        return new NetworkStream(socket, ownsSocket: true);
    }

    [LibraryImport("libc", EntryPoint = "socketpair", SetLastError = true)]
    private static partial int Create(int domain, int type, int protocol, Span<int> descriptors);
}
