using System.Text.RegularExpressions;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

/// <summary>
/// Writes a run's recording as a series of files, its parts, and deletes the oldest files to keep the folder within
/// its bound.
/// </summary>
internal sealed partial class RecordingFiles(RecordingSettings settings, Recorder recorder)
{
    private const int PartsInBound = 8;
    private const int WritesPerSync = 10;

    /// <summary>Left free for the threats, the maps and the rest of the computer.</summary>
    private const long ReserveBytes = 50_000_000;

    private static readonly TimeSpan WriteInterval = TimeSpan.FromMilliseconds(200);

    private readonly string runName = $"{DateTime.UtcNow:yyyyMMdd'T'HHmmss'Z'}-{recorder.FirstHeader.Boot}";

    /// <summary>The files of the run that a file belongs to, or of a folder's newest run, in order.</summary>
    public static string[] PartsOf(string path)
    {
        string file = Directory.Exists(path) ? NewestIn(path) : path;
        Match name = PartName().Match(Path.GetFileName(file));
        if (!name.Success || !File.Exists(file))
            return [file];
        string folder = Path.GetDirectoryName(Path.GetFullPath(file)) ?? "/";
        string[] parts = Directory.GetFiles(folder, $"{name.Groups["run"]}-*.mcap");
        Array.Sort(parts, StringComparer.Ordinal);
        return parts;
    }

    /// <summary>The body of the recorder's thread. Any failure ends the recording, and only that.</summary>
    public void Run(CancellationToken stop)
    {
        try
        {
            Directory.CreateDirectory(settings.Directory);
            bool hasEnded = false;
            for (int part = 1; !hasEnded; part++)
                hasEnded = WritePart(part, stop);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            recorder.Failure = error.Message.TrimEnd('.');
        }

        // The daemon takes a thread that ends early for a crash.
        stop.WaitHandle.WaitOne();
    }

    private static string NewestIn(string folder) =>
        OldestFirst(folder).LastOrDefault()?.FullName
        ?? throw new InputException($"{folder}: there is no recording in this folder.");

    /// <summary>By time of writing and then by name, since the wall clock in the names may have been wrong.</summary>
    private static IEnumerable<FileInfo> OldestFirst(string folder) =>
        new DirectoryInfo(folder)
            .EnumerateFiles("*.mcap")
            .Where(file => PartName().IsMatch(file.Name))
            .OrderBy(file => (file.LastWriteTimeUtc, file.Name));

    [GeneratedRegex(@"^(?<run>\d{8}T\d{6}Z-[a-z0-9]+)-\d{6}\.mcap$")]
    private static partial Regex PartName();

    /// <returns>True if the run's last records are in this part, and false if it is merely full.</returns>
    private bool WritePart(int part, CancellationToken stop)
    {
        byte[] beginning = recorder.Beginning(part);
        long partBytes = Math.Max(settings.MaxBytes / PartsInBound, 2L * beginning.Length);

        // A part's last write takes it past its size, so it gets twice the room.
        MakeRoom(Math.Min(2 * partBytes, settings.MaxBytes));
        string path = Path.Combine(settings.Directory, $"{runName}-{part:000000}.mcap");
        using var file = new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0);
        file.Write(beginning);
        bool isStopping = false;
        for (int writes = 1; file.Position < partBytes && !isStopping; writes++)
        {
            RequireFreeSpace();
            isStopping = stop.WaitHandle.WaitOne(WriteInterval);
            file.Write(recorder.Drain());
            file.Flush(flushToDisk: writes % WritesPerSync == 0);
        }

        file.Write(Mcap.Ending);
        file.Flush(flushToDisk: true);
        return isStopping;
    }

    private void RequireFreeSpace()
    {
        var drive = new DriveInfo(Path.GetFullPath(settings.Directory));
        if (drive.AvailableFreeSpace < ReserveBytes)
            throw new IOException($"the disk has less than {ReserveBytes / 1_000_000} MB left");
    }

    private void MakeRoom(long neededBytes)
    {
        FileInfo[] files = [.. OldestFirst(settings.Directory)];
        long usedBytes = files.Sum(file => file.Length);
        foreach (FileInfo file in files)
        {
            if (usedBytes + neededBytes <= settings.MaxBytes)
                return;
            usedBytes -= file.Length;
            file.Delete();
        }
    }
}
