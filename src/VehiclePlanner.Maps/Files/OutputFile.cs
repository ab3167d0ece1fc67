using System.Runtime.InteropServices;

namespace VehiclePlanner.Maps;

internal static partial class OutputFile
{
    private const int OpenReadOnly = 0;

    /// <summary>
    /// Replaces a file so that a kill or a power cut at any moment leaves the old one or the new one, whole.
    /// </summary>
    public static void Replace(string path, Action<Stream> write)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(path)) ?? "/";
        string draft = path + ".partial";
        Directory.CreateDirectory(folder);
        try
        {
            using (var file = new FileStream(draft, FileMode.Create, FileAccess.Write))
            {
                write(file);
                file.Flush(flushToDisk: true);
            }

            File.Move(draft, path, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }

        if (OperatingSystem.IsLinux())
            SyncFolder(folder);
    }

    /// <summary>A new name is only safe once its folder is on the disk too, and .NET cannot open a folder.</summary>
    private static void SyncFolder(string folder)
    {
        int descriptor = Open(folder, OpenReadOnly);
        if (descriptor < 0)
            return;
        _ = Sync(descriptor);
        _ = Close(descriptor);
    }

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "fsync")]
    private static partial int Sync(int descriptor);

    [LibraryImport("libc", EntryPoint = "close")]
    private static partial int Close(int descriptor);
}
