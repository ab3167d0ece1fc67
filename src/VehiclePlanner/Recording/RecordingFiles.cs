using System.Text.RegularExpressions;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

/// <summary>The <c>recording</c> section.</summary>
internal sealed record RecordingSettings(string Directory, long MostBytes)
{
    public static RecordingSettings Read(Field section, string configPath, string stateDirectory) =>
        new(
            section.Optional("directory") is { } folder
                ? InputFile.Beside(configPath, folder.Text())
                : Path.Combine(stateDirectory, "recordings"),
            (long)((section.Optional("maxMegabytes")?.Number(1, 10_000_000) ?? 2000) * 1e6)
        );
}

/// <summary>Writes a recording as a series of files, and deletes the oldest recordings to keep the folder within its bound.</summary>
internal sealed partial class RecordingFiles(RecordingSettings settings, Recorder recorder)
{
    private const int PartsInBound = 8;
    private const int SyncEvery = 10;

    /// <summary>Left free for the threats, the maps and the rest of the computer.</summary>
    private const long ReserveBytes = 50_000_000;

    private static readonly TimeSpan WriteEvery = TimeSpan.FromMilliseconds(200);

    private readonly string run = $"{DateTime.UtcNow:yyyyMMdd'T'HHmmss'Z'}-{recorder.First.Boot}";

    /// <summary>The files of the run that a file belongs to, or of a folder's newest run, in order.</summary>
    public static string[] PartsOf(string path)
    {
        if (Directory.Exists(path))
            path = Recordings(path).LastOrDefault()?.FullName
                ?? throw new InputException($"{path}: there is no recording in this folder.");
        Match name = PartName().Match(Path.GetFileName(path));
        return name.Success && File.Exists(path)
            ?
            [
                .. Directory
                    .GetFiles(Path.GetDirectoryName(Path.GetFullPath(path)) ?? "/", $"{name.Groups[1]}-*.mcap")
                    .Order(StringComparer.Ordinal),
            ]
            : [path];
    }

    /// <summary>The body of the recorder's thread. Any failure ends the recording, and only that.</summary>
    public void Run(CancellationToken stop)
    {
        try
        {
            Directory.CreateDirectory(settings.Directory);
            for (int part = 1; !stop.IsCancellationRequested || part == 1; part++)
                WritePart(part, stop);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            recorder.Failure = error.Message.TrimEnd('.');
        }

        stop.WaitHandle.WaitOne();
    }

    // By time of writing and then by name, since the wall clock in the names may have been wrong.
    private static IEnumerable<FileInfo> Recordings(string folder) =>
        new DirectoryInfo(folder)
            .EnumerateFiles("*.mcap")
            .Where(file => PartName().IsMatch(file.Name))
            .OrderBy(file => (file.LastWriteTimeUtc, file.Name));

    [GeneratedRegex(@"^(\d{8}T\d{6}Z-[a-z0-9]+)-\d{6}\.mcap$")]
    private static partial Regex PartName();

    private void WritePart(int part, CancellationToken stop)
    {
        byte[] beginning = recorder.Beginning(part);
        long partBytes = Math.Max(settings.MostBytes / PartsInBound, 2L * beginning.Length);
        MakeRoom(Math.Min(2 * partBytes, settings.MostBytes));
        using var file = new FileStream(
            Path.Combine(settings.Directory, $"{run}-{part:000000}.mcap"),
            FileMode.CreateNew,
            FileAccess.Write,
            FileShare.Read,
            bufferSize: 0
        );
        file.Write(beginning);
        bool isLast = false;
        for (int writes = 1; file.Position < partBytes && !isLast; writes++)
        {
            if (new DriveInfo(Path.GetFullPath(settings.Directory)).AvailableFreeSpace < ReserveBytes)
                throw new IOException($"the disk has less than {ReserveBytes / 1_000_000} MB left");
            isLast = stop.WaitHandle.WaitOne(WriteEvery);
            file.Write(recorder.Drain());
            file.Flush(flushToDisk: writes % SyncEvery == 0);
        }

        file.Write(Mcap.Ending);
        file.Flush(flushToDisk: true);
    }

    private void MakeRoom(long needed)
    {
        Queue<FileInfo> files = new(Recordings(settings.Directory));
        for (
            long total = files.Sum(file => file.Length);
            total + needed > settings.MostBytes && files.TryDequeue(out FileInfo? oldest);

        )
        {
            total -= oldest.Length;
            oldest.Delete();
        }
    }
}
