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

    private static readonly string[] Names =
    [
        .. ScriptedMissions.All.Keys,
        .. Enumerable.Range(1, RandomMissions).Select(seed => RandomPrefix + seed),
    ];

    /// <summary>Both tests need every mission, which is played only once.</summary>
    private static readonly Dictionary<string, Lazy<Played>> Results = Names.ToDictionary(
        name => name,
        name => new Lazy<Played>(() => Play(name))
    );

    public static TheoryData<string> Missions { get; } = [.. Names];

    [Theory]
    [MemberData(nameof(Missions))]
    public void AMissionGoesAsRecorded(string name)
    {
        string path = Repository.PathOf($"tests/VehiclePlanner.Tests/Mission/Recorded/Transcripts/{name}.txt");
        string transcript = Results[name].Value.Transcript;
        if (Environment.GetEnvironmentVariable("PLANNER_RECORD") == "1")
        {
            File.WriteAllText(path, transcript);
            Assert.Skip("It was recorded, not compared.");
        }

        Assert.Equal(File.ReadAllText(path).Split('\n'), transcript.Split('\n'));
    }

    [Fact]
    public void TheMissionsTakeEveryRowOfTheManualsTableAndNoOther()
    {
        Transition[] taken = [.. Results.Values.SelectMany(played => played.Value.Transitions).Distinct()];
        string[] table = [.. File.ReadLines(Repository.PathOf("docs/mission.md")).Where(IsTransitionRow)];
        Assert.All(table, row => Assert.Contains(taken, transition => transition.IsIn(row)));

        IEnumerable<Transition> changes = taken.Where(transition => transition.From != transition.To);
        Assert.All(changes, change => Assert.Contains(table, change.IsIn));
    }

    internal static Played Play(string name)
    {
        bool isScripted = ScriptedMissions.All.TryGetValue(name, out var script);
        using SimulatedRun run = isScripted ? script.Start() : new(SimulatedRun.Driving);
        var transcript = new Transcript(run);
        List<Transition> transitions = [];
        run.Machine.Observer = (before, happened, after) =>
            transitions.Add(new(PublishedName(before), happened.GetType().Name, PublishedName(after)));
        if (isScripted)
            script.Play(run);
        else
            new RandomOperator(run, int.Parse(name[RandomPrefix.Length..], CultureInfo.InvariantCulture)).Play();
        return new Played(transcript.Finish(), transitions);
    }

    private static bool IsTransitionRow(string line) =>
        line.StartsWith("| `", StringComparison.Ordinal) && line.Count('|') == 6;

    private static string PublishedName(MissionState state)
    {
        var report = new StateReport("", state.Mode, null, [], []) { Phase = state.Phase };
        return (string)JsonNode.Parse(StateWriter.Write(report))["phase"];
    }

    internal sealed record Played(string Transcript, List<Transition> Transitions);

    internal sealed record Transition(string From, string Event, string To)
    {
        public bool IsIn(string row)
        {
            string[] cells = row.Split('|');
            return cells[1].Contains($"`{From}`") && cells[2].Contains($"`{Event}`") && cells[4].Contains($"`{To}`");
        }
    }
}
