using System.Text.RegularExpressions;

namespace VehiclePlanner.Hil;

/// <summary>
/// The manual's examples as they are written, but for ports and addresses. They run in a folder that has a copy of
/// config.
/// </summary>
[Collection(Lanes.Second)]
public sealed partial class ExampleTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly int brokerPort = FreePorts.Take();
    private readonly int lidarPort = FreePorts.Take();

    [Fact]
    public void EveryExampleIsAccountedFor()
    {
        string[] here =
        [
            "README.md 1",
            "docs/bench.md 1",
            "docs/mqtt.md 0",
            "docs/operating.md 0",
            .. Enumerable.Range(0, 3).Select(n => $"docs/security.md {n}"),
            .. Enumerable.Range(0, 5).Select(n => $"docs/your-site.md {n}"),
        ];

        // In order: tests/run.sh twice, hil/Guest/run.sh, and BuildTests twice.
        string[] elsewhere =
        [
            "README.md 0",
            "docs/bench.md 0",
            "docs/installing.md 0",
            "docs/library.md 0",
            "docs/library.md 1",
        ];
        IEnumerable<string> pages = Directory
            .GetFiles(Repository.PathOf("docs"), "*.md")
            .Select(page => $"docs/{Path.GetFileName(page)}");
        Assert.Equal(
            here.Concat(elsewhere).Order(),
            pages.Append("README.md").SelectMany(page => Examples(page).Select((_, index) => $"{page} {index}")).Order()
        );
    }

    [Fact]
    public async Task TheReadmePlansAndChecks()
    {
        Assert.Contains("husky-1", await ShellAsync(Examples("README.md")[1]));
        Assert.Contains("Pareto front", await File.ReadAllTextAsync(scratch.PathOf("course.svg"), Repository.Cancel));
    }

    [Fact]
    public async Task TheShellAndMqttExamplesDriveTheDemosVehicle()
    {
        await ShellAsync("");
        using Child simulator = Start("sim", "config/demo.json");
        using Child daemon = Start("run", "config/demo.json");
        using var station = new Observer("husky-demo", () => daemon.Error);
        await station.ConnectAsync(brokerPort);
        await station.ReadyAsync();
        await ShellAsync(Examples("docs/mqtt.md")[0]);
        Assert.True((await station.ReplyAsync("c1")).Is("accepted"));
        await ShellAsync(Examples("docs/operating.md")[0]);
        await station.AwaitSinceAsync(0, "state", state => state["hold"]?.Word("code") == "paused");

        // A word picks no route past the goal's limit, and none from a part of the front.
        int mark = station.Mark;
        await ShellAsync("vehicle-planner send setGoal 22,21 --limit 0.4; vehicle-planner send select shortest");
        JsonNode path = await station.AwaitSinceAsync(mark, "path", path => path.Is("active"));
        Assert.InRange(path.Real("exposure"), 0.3, 0.4);
        await ShellAsync("vehicle-planner send stop");
        Assert.Contains(
            "refined range",
            await ShellAsync(
                """
                vehicle-planner send setGoal 22,21 >/dev/null; vehicle-planner send refine 0.5,0.6 >/dev/null
                ! vehicle-planner send select safest 2>&1
                """
            )
        );
    }

    [Fact]
    public async Task TheLaptopReachesTheVehicleOverTls()
    {
        string[] examples =
        [
            .. Examples("docs/security.md")
                .Select(text => text.Replace("10.0.0.5", "127.0.0.1").Replace("0.0.0.0", "127.0.0.1")),
        ];
        await ShellAsync(
            $"{examples[0]}\nmkdir credstore; mv certs/broker.key credstore/link.key; "
                + "echo s3cret | tee credstore/link.password >certs/link.password"
        );
        const string rest = """{ "map": { "file": "../config/maps/course.yaml" }, """;
        scratch.Write("certs/vehicle.json", rest + examples[1][1..]);
        scratch.Write("certs/laptop.json", examples[2]);
        using Child daemon = Start("run", "certs/vehicle.json");
        await daemon.LoggedAsync("Connected");
        await daemon.LoggedAsync("idle");
        await ShellAsync("vehicle-planner send setPose 2,3,0 --config certs/laptop.json");
    }

    [Fact]
    public async Task ACampusGoesFromItsDownloadToAMissionUnderWay()
    {
        string[] examples = Examples("docs/your-site.md");
        File.Copy(Repository.Data("sites/augsburg_campus.osm"), scratch.PathOf("campus.osm"));
        scratch.Write("campus.json", examples[1]);
        scratch.Write("vehicle.json", examples[3]);
        await ShellAsync(examples[0] + examples[2]);
        Assert.NotEmpty(Repository.ReadJson(scratch.PathOf("routes.geojson"))["features"].AsArray());

        using Child simulator = Start("sim", "vehicle.json");
        using Child daemon = Start("run", "vehicle.json");
        using var station = new Observer("campus", () => daemon.Error);
        await station.ConnectAsync(brokerPort);
        await station.ReadyAsync();
        await ShellAsync(examples[4]);
        await station.AwaitSinceAsync(0, "path", path => path.Is("active"));
    }

    [Fact]
    public async Task TheBenchsScenarioPasses()
    {
        var rig = new RigFile(Repository.PathOf("hil/rigs/simulated.json"));
        Script[] cases = Script.Load(scratch.Write("example.json", Examples("docs/bench.md")[1]));
        Assert.NotEmpty(cases);
        foreach (Script script in cases)
            Scenarios.AssertPassed(await new SimulatedStand(rig).RunAsync(script));
    }

    public void Dispose() => scratch.Dispose();

    private static string[] Examples(string page) =>
        [.. Block().Matches(File.ReadAllText(Repository.PathOf(page))).Select(block => block.Groups[1].Value)];

    [GeneratedRegex("```(?:sh|json|csharp)\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Block();

    /// <summary>The budget and the failsafes' times are long, so that a busy computer trips none.</summary>
    private Child Start(string command, string config) =>
        Child.PlannerWithoutRealTime(
            [command, "--config", scratch.PathOf(config)],
            ("VEHICLE_PLANNER_Link__Port", $"{brokerPort}"),
            ("VEHICLE_PLANNER_Planner__BudgetMs", "30000"),
            ("VEHICLE_PLANNER_Safety__BlindDistance", "5"),
            ("VEHICLE_PLANNER_Safety__HeartbeatSeconds", "60"),
            config.StartsWith("certs/", StringComparison.Ordinal)
                ? ("CREDENTIALS_DIRECTORY", scratch.PathOf("credstore"))
                : ("VEHICLE_PLANNER_Lidar__Port", $"{lidarPort}")
        );

    private Task<string> ShellAsync(string script) =>
        Tool.RunAsync(
            "bash",
            "-ec",
            $$"""
            cd "$0"
            [[ -e config ]] || cp -r "$1" config
            binary=$2
            run() { if ((BASH_SUBSHELL)); then exec "$@"; else command "$@"; fi; }
            vehicle-planner() {
              if [[ $1 == send || $1 == watch ]]; then set -- "$@" --port {{brokerPort}}; fi
              run "$binary" "$@"
            }
            mosquitto_pub() { run mosquitto_pub -p {{brokerPort}} "$@"; }
            mosquitto_sub() { run mosquitto_sub -p {{brokerPort}} "$@"; }
            trap 'jobs -p | xargs -r kill' EXIT
            {{script}}
            """,
            scratch.Folder,
            Repository.PathOf("config"),
            Child.Binary
        );
}
