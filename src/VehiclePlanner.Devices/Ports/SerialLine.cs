using System.IO.Ports;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace VehiclePlanner.Devices;

/// <summary>
/// A serial line. <see cref="SerialPort"/> sets it up and holds it exclusively, but the bytes move through a descriptor of our
/// own: its reads spin a share of a core while idle, and a write after a hang-up makes it impossible to dispose.
/// </summary>
internal sealed partial class SerialLine : IDevicePort
{
    private const int ReadWrite = 0x2;
    private const int NoControllingTerminal = 0x100;
    private const int NonBlocking = 0x800;
    private const int CloseOnExec = 0x80000;
    private const int Interrupted = 4;
    private const int WouldBlock = 11;
    private const int WriteMs = 500;
    private const int ExclusiveOrFail = 6;
    private const short Readable = 1;
    private const short Writable = 4;

    private readonly SafeFileHandle handle;
    private readonly SerialPort settings;
    private readonly int descriptor;

    public SerialLine(SerialAddress address)
    {
        descriptor = Open(address.Path, ReadWrite | NoControllingTerminal | NonBlocking | CloseOnExec);
        if (descriptor < 0)
            throw new IOException(Marshal.GetLastPInvokeErrorMessage());
        handle = new(descriptor, ownsHandle: true);

        // The library's own lock, TIOCEXCL, does not hold against root.
        if (Lock(descriptor, ExclusiveOrFail) != 0 && Marshal.GetLastPInvokeError() == WouldBlock)
        {
            handle.Dispose();
            throw new IOException("another program has it open, perhaps the daemon");
        }

        settings = new(address.Path, address.Baud, Parity.None, 8, StopBits.One);
        try
        {
            settings.Open();
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or ArgumentException or InvalidOperationException)
        {
            Dispose();
            throw new IOException(
                $"it cannot be used as a serial port at {address.Baud} baud: {(error.InnerException ?? error).Message}"
            );
        }
    }

    public int Read(Span<byte> buffer, TimeSpan wait)
    {
        if (!WaitFor(Readable, (int)wait.TotalMilliseconds))
            return 0;
        nint count = Read(descriptor, buffer, buffer.Length);
        return count == 0 ? throw new IOException("the device hung up") : Transferred(count);
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            if (!WaitFor(Writable, WriteMs))
                throw new IOException($"the device took no data for {WriteMs} ms");
            bytes = bytes[Transferred(Write(descriptor, bytes, bytes.Length))..];
        }
    }

    public void Dispose()
    {
        try
        {
            settings.Dispose();
        }
        catch (IOException)
        {
            // An unplugged adapter cannot be flushed, and is closed all the same.
        }

        handle.Dispose();
    }

    private static int Transferred(nint count) =>
        count >= 0 ? (int)count
        : Marshal.GetLastPInvokeError() is Interrupted or WouldBlock ? 0
        : throw new IOException(Marshal.GetLastPInvokeErrorMessage());

    private bool WaitFor(short events, int milliseconds)
    {
        var request = new PollRequest { Descriptor = descriptor, Events = events };
        int ready;
        do ready = Poll(ref request, 1, milliseconds);
        while (ready < 0 && Marshal.GetLastPInvokeError() == Interrupted);
        return ready > 0 && (request.Returned & events) == 0 ? throw new IOException("the device hung up") : ready > 0;
    }

    [LibraryImport("libc", EntryPoint = "open", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "flock", SetLastError = true)]
    private static partial int Lock(int descriptor, int operation);

    [LibraryImport("libc", EntryPoint = "poll", SetLastError = true)]
    private static partial int Poll(ref PollRequest request, nuint count, int milliseconds);

    [LibraryImport("libc", EntryPoint = "read", SetLastError = true)]
    private static partial nint Read(int descriptor, Span<byte> buffer, nint count);

    [LibraryImport("libc", EntryPoint = "write", SetLastError = true)]
    private static partial nint Write(int descriptor, ReadOnlySpan<byte> bytes, nint count);

    [StructLayout(LayoutKind.Sequential)]
    private struct PollRequest
    {
        public int Descriptor;
        public short Events;
        public short Returned;
    }
}
