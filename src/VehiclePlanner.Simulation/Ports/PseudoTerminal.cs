using System.Runtime.InteropServices;
using System.Text;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Simulation;

/// <summary>A pseudo-terminal with a symbolic link to it, which a driver opens as it would a serial adapter.</summary>
internal sealed partial class PseudoTerminal : ISimulatedPort
{
    // O_RDWR, O_NOCTTY, O_NONBLOCK and O_CLOEXEC.
    private const int ReadWrite = 0x2;
    private const int NotControlling = 0x100;
    private const int NonBlocking = 0x800;
    private const int CloseOnExec = 0x80000;
    private const int OpenFlags = ReadWrite | NotControlling | NonBlocking | CloseOnExec;

    /// <summary>EIO, which a read gives while nobody has the far end open.</summary>
    private const int NoListenerError = 5;

    /// <summary>TCSANOW.</summary>
    private const int ApplyNow = 0;

    private const string TerminalDirectory = "/dev/pts/";

    private readonly string link;
    private readonly byte[] buffer = new byte[4096];
    private string terminal = "";
    private int master;
    private bool hadListener;

    public PseudoTerminal(string link)
    {
        var existing = new FileInfo(link);
        if (Path.Exists(link) && !IsLinkToATerminal(existing))
        {
            throw new InputException(
                $"{link} exists and is not a simulator's port, so it is left alone. Name a path such as ports/gps."
            );
        }

        existing.Directory?.Create();
        this.link = link;
        Create();
    }

    public void Exchange(SimulatedDevice device, double now)
    {
        nint count = Read(master, buffer, buffer.Length);
        bool hasListener = count >= 0 || Marshal.GetLastPInvokeError() != NoListenerError;

        // A driver that was killed leaves the terminal locked for exclusive use, so the next one gets a new terminal.
        if (hadListener && !hasListener)
        {
            int oldMaster = master;
            Create();
            _ = Close(oldMaster);
        }

        hadListener = hasListener;
        device.Receive(buffer.AsSpan(0, (int)Math.Max(count, 0)), now);
        if (hasListener && device.Outgoing.WrittenCount > 0)
            _ = Write(master, device.Outgoing.WrittenSpan, device.Outgoing.WrittenCount);
    }

    public void Dispose()
    {
        if (new FileInfo(link).LinkTarget == terminal)
            File.Delete(link);
        _ = Close(master);
    }

    private static bool IsLinkToATerminal(FileInfo file) =>
        file.LinkTarget is { } target && target.StartsWith(TerminalDirectory, StringComparison.Ordinal);

    private void Create()
    {
        master = OpenMaster(OpenFlags);
        if (master < 0 || Unlock(master) != 0 || NameOf(master, buffer, buffer.Length) != 0)
            throw new IOException($"cannot make a pseudo-terminal: {Marshal.GetLastPInvokeErrorMessage()}");
        terminal = Encoding.ASCII.GetString(buffer, 0, Array.IndexOf(buffer, (byte)0));

        // A fresh terminal echoes and edits lines, which a wire does not.
        _ = GetAttributes(master, buffer);
        MakeRaw(buffer);
        _ = SetAttributes(master, ApplyNow, buffer);

        // Once its far end has been opened and closed, reading tells whether anybody listens.
        _ = Close(Open(terminal, OpenFlags));
        File.Delete(link);
        File.CreateSymbolicLink(link, terminal);
    }

    [LibraryImport("libc", EntryPoint = "posix_openpt", SetLastError = true)]
    private static partial int OpenMaster(int flags);

    [LibraryImport("libc", EntryPoint = "unlockpt", SetLastError = true)]
    private static partial int Unlock(int descriptor);

    [LibraryImport("libc", EntryPoint = "ptsname_r", SetLastError = true)]
    private static partial int NameOf(int descriptor, Span<byte> name, nint length);

    [LibraryImport("libc", EntryPoint = "tcgetattr")]
    private static partial int GetAttributes(int descriptor, Span<byte> attributes);

    [LibraryImport("libc", EntryPoint = "cfmakeraw")]
    private static partial void MakeRaw(Span<byte> attributes);

    [LibraryImport("libc", EntryPoint = "tcsetattr")]
    private static partial int SetAttributes(int descriptor, int when, ReadOnlySpan<byte> attributes);

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "read", SetLastError = true)]
    private static partial nint Read(int descriptor, Span<byte> buffer, nint count);

    [LibraryImport("libc", EntryPoint = "write")]
    private static partial nint Write(int descriptor, ReadOnlySpan<byte> bytes, nint count);

    [LibraryImport("libc", EntryPoint = "close")]
    private static partial int Close(int descriptor);
}
