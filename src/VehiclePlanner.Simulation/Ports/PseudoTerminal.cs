using System.Runtime.InteropServices;
using System.Text;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Simulation;

/// <summary>A pseudo-terminal with a symbolic link to it, which a driver opens as it would a serial adapter.</summary>
internal sealed partial class PseudoTerminal : ISimulatedPort
{
    private const int ReadWriteWithoutWaiting = 0x2 | 0x100 | 0x800 | 0x80000;
    private const int NobodyThere = 5;
    private const string Terminals = "/dev/pts/";

    private readonly string link;
    private readonly byte[] buffer = new byte[4096];
    private string terminal = "";
    private int master;
    private bool hadListener;

    public PseudoTerminal(string link)
    {
        var existing = new FileInfo(link);
        if (Path.Exists(link) && existing.LinkTarget?.StartsWith(Terminals, StringComparison.Ordinal) != true)
            throw new InputException(
                $"{link} exists and is not a simulator's port, so it is left alone. Name a path such as ports/gps."
            );
        existing.Directory?.Create();
        this.link = link;
        Create();
    }

    public void Exchange(SimulatedDevice device, double now)
    {
        nint count = Read(master, buffer, buffer.Length);
        bool hasListener = count >= 0 || Marshal.GetLastPInvokeError() != NobodyThere;

        // A driver that was killed leaves the terminal locked for exclusive use, so the next one gets a new terminal.
        if (hadListener && !hasListener)
        {
            int used = master;
            Create();
            _ = Close(used);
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

    private void Create()
    {
        master = OpenMaster(ReadWriteWithoutWaiting);
        if (master < 0 || Unlock(master) != 0 || NameOf(master, buffer, buffer.Length) != 0)
            throw new IOException($"cannot make a pseudo-terminal: {Marshal.GetLastPInvokeErrorMessage()}");
        terminal = Encoding.ASCII.GetString(buffer, 0, Array.IndexOf(buffer, (byte)0));

        // A fresh terminal echoes and edits lines, which a wire does not.
        _ = GetAttributes(master, buffer);
        MakeRaw(buffer);
        _ = SetAttributes(master, 0, buffer);

        // Once its far end has been opened and closed, reading tells whether anybody listens.
        _ = Close(Open(terminal, ReadWriteWithoutWaiting));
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
