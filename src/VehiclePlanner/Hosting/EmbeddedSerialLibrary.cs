using System.IO.Ports;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace VehiclePlanner;

/// <summary>
/// Lets the native binary be one file. <see cref="SerialPort"/> needs a shared library, which comes in no form that
/// can be linked in. So the build embeds it, and it is loaded from a file in memory, which needs no writable folder.
/// </summary>
internal static partial class EmbeddedSerialLibrary
{
    /// <summary>Both the name that <see cref="SerialPort"/> asks for and that of the resource.</summary>
    private const string Name = "libSystem.IO.Ports.Native";

    private const uint CloseOnExec = 1;

    private static readonly Lazy<string?> UnpackedPath = new(Unpack);

    [ModuleInitializer]
    public static void Register() => NativeLibrary.SetDllImportResolver(typeof(SerialPort).Assembly, Resolve);

    /// <returns>Zero to let the runtime search as usual, as in the builds that embed nothing.</returns>
    private static nint Resolve(string name, Assembly caller, DllImportSearchPath? searchPath)
    {
        if (name != Name || UnpackedPath.Value is not { } path)
            return 0;

        // Each caller needs a reference of its own. When two threads ask at once, the runtime frees the slower one's,
        // and a shared reference would unload the library under the other.
        return NativeLibrary.Load(path);
    }

    /// <returns>Null if this build embeds no library.</returns>
    private static string? Unpack()
    {
        using Stream? resource = typeof(EmbeddedSerialLibrary).Assembly.GetManifestResourceStream(Name);
        if (resource is null)
            return null;

        int descriptor = CreateMemoryFile(Name, CloseOnExec);
        if (descriptor < 0)
            throw new DllNotFoundException($"{Name} cannot be unpacked: {Marshal.GetLastPInvokeErrorMessage()}");

        // The descriptor stays open for good, since the path names it.
        using var file = new FileStream(new SafeFileHandle(descriptor, ownsHandle: false), FileAccess.Write);
        resource.CopyTo(file);
        return $"/proc/self/fd/{descriptor}";
    }

    [LibraryImport(
        "libc",
        EntryPoint = "memfd_create",
        SetLastError = true,
        StringMarshalling = StringMarshalling.Utf8
    )]
    private static partial int CreateMemoryFile(string name, uint flags);
}
