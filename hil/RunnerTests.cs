using System.Text.Json;
using System.Xml.Linq;

namespace VehiclePlanner.Hil;

/// <summary>The bench's own program: its flags, rigs and reports.</summary>
[Collection(Lanes.First)]
public sealed class RunnerTests : IDisposable
{
    private readonly Scratch scratch = new();

    private static string PatientRig => Repository.PathOf("hil/rigs/patient.json");

    private static string Runner =>
        Repository.PathOf("artifacts/bin/VehiclePlanner.Bench/release/VehiclePlanner.Bench.dll");

    /// <summary>A second simulator stands in for the real devices, and a pair of terminals for a cable.</summary>
    [Fact]
    public async Task ARigMayHaveRealDevicesAndWiresAndRealWheelsNeedTheFlag()
    {
        string farEnd = scratch.PathOf("far");
        using var cable = new Child("socat", [$"PTY,rawer,link={scratch.PathOf("near")}", $"PTY,rawer,link={farEnd}"]);
        JsonNode rig = Scenarios.PatientRig();
        rig["vehicle"]["gps"]["device"] = farEnd;
        rig["vehicle"]["base"]["device"] = scratch.PathOf("husky");
        rig["wires"] = new JsonObject { ["gps"] = "near" };
        rig["real"] = new JsonArray("base");
        rig["daemon"] = new JsonObject
        {
            ["shell"] = new JsonArray([.. Child.WithoutRealTime, "env", "PORT={brokerPort}", "bash", "-c"]),
            ["binary"] = Child.Binary,
        };
        const string jog = """
            { "title": "t", "steps": [{ "do": "jog", "speed": 0.4, "seconds": 3 }, { "expect": "moving" }] }
            """;
        scratch.Write("scenarios/jog.json", jog);
        scratch.Write("scenarios/plan.json", """{ "title": "t", "steps": [{ "do": "plan" }] }""");
        string rigPath = scratch.Write("rig.json", rig.ToJsonString());
        string[] flags = ["--rig", rigPath, "--scenarios", scratch.PathOf("scenarios")];

        using Child husky = StartLoneBase(rig["vehicle"]);
        await husky.LoggedAsync("Ctrl+C");
        await Eventually.GetAsync(() => File.Exists(farEnd), () => cable.Error);
        int DistinctPoses() => Bench.TruePoses(scratch.PathOf("truth.csv")).Distinct().Count();

        XElement[] withoutFlag = await RunAsync(0, flags);
        Assert.Contains("--turn-real-wheels", (string)withoutFlag[0].Element("skipped").Attribute("message"));
        Assert.Null(withoutFlag[1].Element("skipped"));
        Assert.Equal(1, DistinctPoses());

        XElement[] withFlag = await RunAsync(0, [.. flags, "--turn-real-wheels", "--only", "jog"]);
        Assert.Null(Assert.Single(withFlag).Element("skipped"));
        Assert.True(DistinctPoses() >= 5);
    }

    [Fact]
    public async Task AFailedCheckIsNamedInTheReportAndTheExitCode()
    {
        string scenario = Repository.PathOf("hil/scenarios/broken/noRestart.json");
        XElement[] cases = await RunAsync(1, "--rig", PatientRig, "--scenarios", scenario);
        Assert.Equal("noRestart", (string)Assert.Single(cases).Element("failure").Attribute("type"));
    }

    [Fact]
    public async Task UsersTextStaysTextInTheReportsAndAMistakeIsNamedBeforeAnythingRuns()
    {
        string path = scratch.Write(
            "odd.json",
            """{ "title": "<script>\u0001", "cases": [{ "name": "]]>&\"" }], "steps": [{ "expect": "ready" }] }"""
        );
        XElement[] cases = await RunAsync(0, "--rig", PatientRig, "--scenarios", path);
        Assert.Equal("odd/]]>&\"", (string)cases[0].Attribute("name"));
        string page = await File.ReadAllTextAsync(scratch.PathOf("out/report.html"), Repository.Cancel);
        Assert.Equal((false, true), (page.Contains("<script"), page.Contains("&lt;script")));

        scratch.Write("odd.json", "{ \"title\": \"t\",\n\"steps\": [{ \"expect\": \"ready\", \"withinSecnds\": 1 }] }");
        (int code, _, string error) = await Child.RunAsync("dotnet", Runner, "--scenarios", path);
        Assert.Equal((2, true), (code, error.Contains("odd.json:2") && error.Contains("withinSeconds")));
    }

    /// <summary>As with SSH, the end of this shell does not reach the daemon.</summary>
    [Fact]
    public async Task ADaemonThatOutlivesItsShellIsStillStopped()
    {
        string shellId = scratch.PathOf("shell");
        await using var daemon = new DaemonUnderTest(
            [.. Child.WithoutRealTime, "bash", "-c", $"echo $$ > '{shellId}'; bash -c \"$0\" <&0 & wait $!"],
            Child.Binary
        );
        await daemon.MakeFolderAsync();
        var config = new
        {
            vehicleId = "bench",
            stateDirectory = "state",
            map = new { file = Repository.PathOf("config/maps/course.yaml") },
            link = new { port = FreePorts.Take() },
        };
        await daemon.PutAsync("vehicle.json", JsonSerializer.SerializeToUtf8Bytes(config));
        await daemon.StartAsync();
        await Eventually.GetAsync(() => daemon.Log.Contains("starts as") && daemon.IsRunning, () => daemon.Log);
        await Tool.RunAsync("bash", "-c", $"kill $(cat '{shellId}')");
        await Eventually.GetAsync(() => !daemon.IsRunning, () => "The shell did not end.");
        Assert.InRange((await daemon.MeasureAsync(0)).Threads, 1, 100);

        await daemon.StopAsync();
        await Assert.ThrowsAsync<IOException>(() => daemon.MeasureAsync(0));
    }

    [Fact]
    public void TheExampleOfAWiredRigIsValid() =>
        Assert.Equal(3, new RigFile(Repository.PathOf("hil/rigs/wired.json")).Wires.Count);

    public void Dispose() => scratch.Dispose();

    /// <summary>A simulator that plays only a vehicle's base, and writes down where that goes.</summary>
    private Child StartLoneBase(JsonNode vehicle)
    {
        JsonObject config = vehicle.DeepClone().AsObject();
        config.Remove("lidar");
        config.Remove("gps");
        config.Remove("imu");
        config["base"]["drive"] = false;
        config["simulation"]["truthFile"] = "truth.csv";
        return Child.Planner("sim", "--config", scratch.Write("husky.json", config.ToJsonString()));
    }

    private async Task<XElement[]> RunAsync(int expectedCode, params string[] flags)
    {
        (int code, string output, string error) = await Child.RunAsync(
            "dotnet",
            [Runner, "--out", scratch.PathOf("out"), .. flags]
        );
        Assert.True(code == expectedCode, output + error);

        // The bench tries a run again if its simulator stalled, which must not be what makes a test pass.
        Assert.DoesNotContain("is run again", error);
        return [.. XDocument.Load(scratch.PathOf("out/junit.xml")).Descendants("testcase")];
    }
}
