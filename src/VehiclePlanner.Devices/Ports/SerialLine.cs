using System.IO.Ports;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace VehiclePlanner.Devices;

/// <summary>
/// A serial line. <see cref="SerialPort"/> sets it up and holds it exclusively, but the bytes move through a
/// descriptor of our own: its reads spin a share of a core while idle, and a write after a hang-up makes it impossible
/// to dispose.
/// </summary>
internal sealed partial class SerialLine : IDevicePort
{
    private const int WriteTimeoutMs = 500;
    private const string HungUp = "the device hung up";

    // Flags of open.
    private const int ReadWrite = 0x2;
    private const int NoControllingTerminal = 0x100;
    private const int NonBlocking = 0x800;
    private const int CloseOnExec = 0x80000;

    // LOCK_EX | LOCK_NB, for flock.
    private const int ExclusiveOrFail = 6;

    // Events of poll.
    private const short Readable = 1;
    private const short Writable = 4;

    // Values of errno.
    private const int Interrupted = 4;
    private const int WouldBlock = 11;

    private readonly SafeFileHandle handle;
    private readonly IDisposable setup;
    private readonly int descriptor;

    public SerialLine(SerialAddress address)
        : this(address, SetUp) { }

    /// <param name="address">The line.</param>
    /// <param name="setUp">Sets its speed and framing, and returns what holds them until the line is closed.</param>
    public SerialLine(SerialAddress address, Func<SerialAddress, IDisposable> setUp)
    {
        descriptor = Open(address.Path, ReadWrite | NoControllingTerminal | NonBlocking | CloseOnExec);
        if (descriptor < 0)
            throw new IOException(Marshal.GetLastPInvokeErrorMessage());
        handle = new SafeFileHandle(descriptor, ownsHandle: true);
        try
        {
            TakeLock();
            setup = setUp(address);
        }
        catch
        {
            // Whatever went wrong, a lock left behind would make every later attempt blame another program.
            handle.Dispose();
            throw;
        }
    }

    public int Read(Span<byte> buffer, TimeSpan wait)
    {
        if (!WaitFor(Readable, (int)wait.TotalMilliseconds))
            return 0;
        nint result = Read(descriptor, buffer, buffer.Length);
        if (result == 0)
            throw new IOException(HungUp);
        return BytesTransferred(result);
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            if (!WaitFor(Writable, WriteTimeoutMs))
                throw new IOException($"the device took no data for {WriteTimeoutMs} ms");
            nint result = Write(descriptor, bytes, bytes.Length);
            bytes = bytes[BytesTransferred(result)..];
        }
    }

    public void Dispose()
    {
        try
        {
            setup.Dispose();
        }
        catch (IOException)
        {
            // An unplugged adapter cannot be flushed, and is closed all the same.
        }
        finally
        {
            handle.Dispose();
        }
    }

    private static SerialPort SetUp(SerialAddress address)
    {
        var port = new SerialPort(address.Path, address.Baud, Parity.None, dataBits: 8, StopBits.One);
        try
        {
            port.Open();
            return port;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            port.Dispose();
            string cause = (error.InnerException ?? error).Message;
            throw new IOException($"it cannot be used as a serial port at {address.Baud} baud: {cause}");
        }
    }

    /// <param name="result">Of read or write.</param>
    private static int BytesTransferred(nint result)
    {
        if (result >= 0)
            return (int)result;
        if (Marshal.GetLastPInvokeError() is Interrupted or WouldBlock)
            return 0;
        throw new IOException(Marshal.GetLastPInvokeErrorMessage());
    }

    /// <summary>The library's own lock, TIOCEXCL, does not hold against root.</summary>
    private void TakeLock()
    {
        int result = Lock(descriptor, ExclusiveOrFail);
        if (result != 0 && Marshal.GetLastPInvokeError() == WouldBlock)
            throw new IOException("another program has it open, perhaps the daemon");
    }

    /// <returns>False if the time ran out.</returns>
    private bool WaitFor(short events, int milliseconds)
    {
        var request = new PollRequest { Descriptor = descriptor, Events = events };
        int ready;
        do
        {
            ready = Poll(ref request, 1, milliseconds);
        } while (ready < 0 && Marshal.GetLastPInvokeError() == Interrupted);

        if (ready <= 0)
            return false;
        if ((request.Returned & events) == 0)
            throw new IOException(HungUp);
        return true;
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
