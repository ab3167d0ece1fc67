using System.Globalization;

namespace VehiclePlanner.Tests;

/// <summary>
/// Holds the drivers, localizer, planner and mission to recorded states, fronts, paths, replies and wheel commands.
/// After a change that is meant to alter them, run these with PLANNER_RECORD=1, and read what changed in Transcripts.
/// </summary>
public sealed class RecordedMissionTests
{
    private const string RandomPrefix = "random-";
    private const int RandomMissions = 6;

    public static TheoryData<string> Missions { get; } =
    [.. ScriptedMissions.All.Keys, .. Enumerable.Range(1, RandomMissions).Select(seed => RandomPrefix + seed)];

    [Theory]
    [MemberData(nameof(Missions))]
    public void AMissionGoesAsRecorded(string name)
    {
        string path = Repository.PathOf($"tests/VehiclePlanner.Tests/Mission/Recorded/Transcripts/{name}.txt");
        string transcript = Play(name);
        if (Environment.GetEnvironmentVariable("PLANNER_RECORD") == "1")
        {
            File.WriteAllText(path, transcript);
            Assert.Skip("It was recorded, not compared.");
        }

        Assert.Equal(File.ReadAllText(path).Split('\n'), transcript.Split('\n'));
    }

    internal static string Play(string name)
    {
        bool isScripted = ScriptedMissions.All.TryGetValue(name, out var script);
        using SimulatedRun run = isScripted ? script.Start() : new(SimulatedRun.Driving);
        var transcript = new Transcript(run);
        if (isScripted)
            script.Play(run);
        else
            new RandomOperator(run, int.Parse(name[RandomPrefix.Length..], CultureInfo.InvariantCulture)).Play();
        return transcript.Finish();
    }
}
