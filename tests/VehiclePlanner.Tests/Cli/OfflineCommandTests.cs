namespace VehiclePlanner.Tests;

public sealed class OfflineCommandTests : IDisposable
{
    private static readonly string Course = Repository.PathOf("config/scenarios/course.json");

    private readonly Scratch scratch = new();

    [Fact]
    public async Task TheDemoCourseHasACliffAndItsExportGivesTheSameFront()
    {
        JsonNode plan = (
            await Shell.SucceedAsync("plan", Course, "--no-polish", "--json", "--export", scratch.PathOf("g"))
        ).Json;
        JsonArray options = plan["options"].AsArray();
        Assert.Equal("", JsonChecks.Departures("front", plan));
        Assert.Contains(options.Zip(options.Skip(1)), step =>
            step.First.Real("distance") - step.Second.Real("distance") > 2
            && step.Second.Real("exposure") < 1.03 * step.First.Real("exposure")
        );

        string[] graphs = [scratch.PathOf("g-c1.gr"), scratch.PathOf("g-c2.gr")];
        JsonNode front = (await Shell.SucceedAsync(["front", .. graphs, "--from", "1", "--to", "2", "--json"])).Json;
        Assert.Equal(options[0].Real("exposure"), front["options"][0].Real("secondary") / 1e9);
        Assert.Equal(options[^1].Real("distance"), front["options"].AsArray()[^1].Real("primary") / 1e6);
        Assert.Matches(@"^\[1,.*,2\]$", front["options"][0]["route"].ToJsonString());
    }

    [Theory]
    [InlineData("--goal -8,-7", "goalUnknown")]
    [InlineData("--start 0.2,3", "startBlocked")]
    [InlineData("--goal 22,3", "unreachable")]
    [InlineData("--limit 0.01", "limitTooLow")]
    public async Task NoRouteExitsWithThreeAndSaysWhy(string flags, string status)
    {
        Shell shell = await Shell.RunAsync(["plan", Course, "--nodes", "500", "--json", .. flags.Split(' ')]);
        Assert.Equal((ExitCode.NoRoute, status), (shell.Code, shell.Json.Word("status")));
        Assert.NotEmpty(shell.Json.Word("message"));
    }

    [Theory]
    [InlineData("--levels 0", "'--levels' must be a whole number from 1")]
    [InlineData("--start 1", "'--start' must be X,Y")]
    [InlineData("--start 1,5,2,5", "decimal points")]
    [InlineData("--threat 1,2,x", "'--threat severity' must be a number")]
    [InlineData("--method quick", "must be one of sweep")]
    [InlineData("--levles 5", "Did you mean '--levels'?")]
    [InlineData("--map nowhere.yaml", "nowhere.yaml: no such file")]
    [InlineData("--nodes 1000000 --neighbors 200", "the limit is")]
    [InlineData("--nodes 50 --plot x.png", "must end in .svg")]
    [InlineData("--limit", "--limit")]
    public async Task ABadFlagIsNamed(string flags, string cause) =>
        (await Shell.RunAsync(["plan", Course, .. flags.Split(' ')])).AssertRefused(cause);

    [Theory]
    [InlineData("p sp 2 1\na 2 1 5\n", "b.gr:2: this arc joins 2 to 1")]
    [InlineData("p sp 2 1\na 1 3 5\n", "b.gr:2: the arc's second node must be")]
    [InlineData("p sp 2 1\na 1 2 -5\n", "b.gr:2: the arc's cost must be")]
    [InlineData("p sp 2 1\n", "ends after 0 of its 1 arcs")]
    [InlineData("p sp 2 1\na 1 2 5\na 1 2 5\n", "b.gr:3: there is more here")]
    [InlineData("p sp 3 1\na 1 2 5\n", "the first file has 2 and 1")]
    [InlineData("hello", "p sp NODES ARCS")]
    public async Task ABadGraphIsRefusedByLine(string second, string cause)
    {
        string good = scratch.Write("a.gr", "c good\np sp 2 1\na 1 2 5\n");
        string bad = scratch.Write("b.gr", second);
        Shell front = await Shell.RunAsync("front", good, bad, "--from", "1", "--to", "2");
        front.AssertRefused(cause);
    }

    [Fact]
    public async Task AThreatOffTheMapIsWarnedOfAndPlannedWith()
    {
        Shell plan = await Shell.SucceedAsync("plan", Course, "--nodes", "500", "--threat", "41.575,-93.75,1");
        Assert.Contains("is off the map", plan.Error);
    }

    [Fact]
    public async Task MapCountsItsCells()
    {
        string path = scratch.WriteMap("m", 1, 0.5, (x, _) => x < 0.1);
        JsonNode map = (await Shell.SucceedAsync("map", path, "--json")).Json;
        string[] keys = ["width", "height", "free", "occupied", "unknown", "other"];
        Assert.Equal([20, 10, 180, 20, 0, 0], keys.Select(map.Real));
    }

    [Fact]
    public async Task DecodePrintsALineAMessageAndRefusesOtherBytes()
    {
        string scan = scratch.Write("scan.bin", LmsDecodingTests.Telegram(isBinary: true, 1234, 0));
        Assert.Equal("[1.234,null]", (await Shell.SucceedAsync("decode", "lms", scan)).Json["ranges"].ToJsonString());

        string log = scratch.Write("a.log", SimulatedGps.Sentence("GPGGA,1,0030.0,S,00115.0,E,4"));
        JsonNode fix = (await Shell.SucceedAsync("decode", "nmea", log)).Json;
        Assert.Equal(
            ("fix", -0.5, 1.25, 4),
            (fix.Word("type"), fix.Real("latitude"), fix.Real("longitude"), fix.Real("quality"))
        );

        (await Shell.RunAsync("decode", "nmea", scan)).AssertRefused("no nmea message");
    }

    [Fact]
    public async Task EveryCommandsHelpHasAnExampleOfIt()
    {
        string overview = (await Shell.SucceedAsync()).Out;
        string list = overview.Split("Commands:\n")[1].Split("\n\n")[0];
        string[] commands = [.. list.Split('\n').Select(line => line.Split(' ')[2])];
        Assert.Contains("plan", commands);
        foreach (string command in commands)
        {
            Shell help = await Shell.SucceedAsync(command, "--help");
            Assert.Contains($"Example:\n  vehicle-planner {command}", help.Out);
        }
    }

    public void Dispose() => scratch.Dispose();
}
