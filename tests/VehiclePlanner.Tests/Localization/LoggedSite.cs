using System.Globalization;
using System.IO.Compression;

namespace VehiclePlanner.Tests;

/// <summary>A real log, with the map and the trajectory that <c>slam</c> made of it.</summary>
internal sealed class LoggedSite
{
    private const float ScannerReachMetres = 20;

    /// <param name="name">Of the log.</param>
    /// <param name="folder">Holds what <c>slam</c> wrote.</param>
    public LoggedSite(string name, string folder)
    {
        Walls = new KnownWalls(MapFile.Load(Path.Combine(folder, "map.yaml"), Assert.Fail));
        foreach (string line in File.ReadLines(Path.Combine(folder, "trajectory.csv")).Skip(1))
            Truth.Add(PoseOf(line.Split(',').AsSpan(2)));

        using FileStream file = File.OpenRead(Repository.Data($"logs/{name}/{name}.clf.gz"));
        using var reader = new StreamReader(new GZipStream(file, CompressionMode.Decompress));
        while (reader.ReadLine() is { } line)
        {
            if (!line.StartsWith("FLASER ", StringComparison.Ordinal))
                continue;
            string[] words = line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
            Ranges.Add([.. words[2..^9].Select(RangeOf)]);
            Odometry.Add(PoseOf(words.AsSpan(^6)));
        }
    }

    public KnownWalls Walls { get; }

    public List<Pose2> Truth { get; } = [];

    public List<Pose2> Odometry { get; } = [];

    public List<float[]> Ranges { get; } = [];

    private static double Number(string word) => double.Parse(word, CultureInfo.InvariantCulture);

    private static Pose2 PoseOf(ReadOnlySpan<string> words) =>
        new(Number(words[0]), Number(words[1]), Number(words[2]));

    private static float RangeOf(string word)
    {
        float range = (float)Number(word);
        return range <= ScannerReachMetres ? range : float.PositiveInfinity;
    }
}
