namespace VehiclePlanner.Tests;

/// <summary>The guaranteed error from the command line and a scenario, and a user's own scenario in bench.</summary>
public sealed class SearchCommandTests : IDisposable
{
    private const string Ends = """ "start": { "x": 2, "y": 3 }, "goal": { "x": 22, "y": 21 }, """;

    private readonly Scratch scratch = new();

    [Theory]
    [InlineData("", 0.02)]
    [InlineData("--max-error 0.01", 0.01)]
    [InlineData("--levels 8", null)]
    [InlineData("--method scalarized", null)]
    public async Task FlagsOverrideAScenariosError(string flags, double? bound)
    {
        string[] words = flags.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        JsonNode plan = (await Shell.SucceedAsync(["plan", WriteScenario(Ends), "--json", .. words])).Json;
        Assert.Equal("", JsonChecks.Departures("front", plan));
        Assert.Equal(bound, (double?)plan["errorBound"]);
    }

    [Theory]
    [InlineData("plan --max-error 2", "from 0 to 1")]
    [InlineData("plan --max-error 0.1 --levels 8", "takes the place of --levels")]
    [InlineData("plan --max-error 0.1 --method basic", "only for --method sweep")]
    [InlineData("bench --requests 5", "cannot go with a scenario file")]
    public async Task FlagsThatMakeNoSenseAreRefused(string line, string complaint)
    {
        Shell shell = await Shell.RunAsync([.. line.Split(' '), WriteScenario(Ends)]);
        shell.AssertRefused(complaint);
    }

    [Fact]
    public async Task BenchMeasuresAScenarioWhoseSafestRouteHasNoExposure()
    {
        JsonNode result = (await Shell.SucceedAsync("bench", WriteScenario(Ends), "--json")).Json;
        JsonArray rows = result["measurements"].AsArray();
        Assert.All(rows, row => Assert.StartsWith("mine: ", row.Word("group")));
        Assert.Contains(rows, row => row.Word("name") == "fresh plan");
        Assert.Matches(
            @"error [0-2]\.\d\d %",
            rows.Single(row => row.Word("name") == "sweep, within 0.02").Word("remark")
        );
    }

    [Theory]
    [InlineData("", "needs a map, a start and a goal")]
    [InlineData(""" "start": { "x": 2, "y": 3 }, "goal": { "x": 22, "y": 3 }, """, "has no route")]
    public async Task BenchSaysWhyAScenarioCannotBeMeasured(string ends, string complaint)
    {
        Shell shell = await Shell.RunAsync("bench", WriteScenario(ends));
        shell.AssertRefused(complaint);
    }

    public void Dispose() => scratch.Dispose();

    private string WriteScenario(string ends)
    {
        string path = scratch.PathOf("mine.json");
        File.WriteAllText(
            path,
            $$"""
            {
              "map": { "file": "{{Repository.PathOf("config/maps/course.yaml")}}" },
              {{ends}}
              "threats": [{ "id": "a", "x": 12.5, "y": 12.5, "severity": 1, "range": 4 }],
              "planner": { "nodes": 500, "maxError": 0.02 }
            }
            """
        );
        return path;
    }
}
