using System.Text.Json;
using System.Xml.Linq;

namespace VehiclePlanner.Hil;

/// <summary>The bench itself. Its scenarios are run by hil/run.sh.</summary>
[Collection(nameof(Alone))]
public sealed class RunnerTests : IDisposable
{
    private readonly Scratch scratch = new();

    internal static string Runner =>
        Repository.PathOf("artifacts/bin/VehiclePlanner.Bench/release/VehiclePlanner.Bench.dll");

    [Fact]
    public async Task EachKindOfCheckFailsOnARunBrokenOnPurpose()
    {
        XElement[] cases = await RunAsync(1, "--scenarios", Repository.PathOf("hil/scenarios/broken"));
        Assert.Equal(Checks.Names.Order(), cases.Select(one => (string)one.Attribute("name")).Order());
        Assert.All(cases, one =>
            Assert.Equal((string)one.Attribute("name"), (string)one.Element("failure")?.Attribute("type"))
        );
    }

    /// <summary>A second simulator stands in for the real devices, and a pair of terminals for a cable.</summary>
    [Fact]
    public async Task ARigMayHaveRealDevicesAndWiresAndRealWheelsNeedTheFlag()
    {
        using var cable = new Child(
            "socat",
            [$"PTY,rawer,link={scratch.PathOf("near")}", $"PTY,rawer,link={scratch.PathOf("far")}"]
        );
        JsonNode rig = SimulatedRig();
        (rig["vehicle"]["gps"]["device"], rig["vehicle"]["base"]["device"]) = (
            scratch.PathOf("far"),
            scratch.PathOf("husky")
        );
        (rig["wires"], rig["real"]) = (new JsonObject { ["gps"] = "near" }, new JsonArray("base"));
        rig["daemon"] = new JsonObject
        {
            ["shell"] = new JsonArray("env", "PORT={brokerPort}", "bash", "-c"),
            ["binary"] = Child.Binary,
        };
        string[] flags =
        [
            "--rig",
            scratch.Write("rig.json", rig.ToJsonString()),
            "--scenarios",
            Scenario("standing"),
            "--scenarios",
            Scenario("jog"),
        ];

        JsonObject other = rig["vehicle"].DeepClone().AsObject();
        Array.ForEach(["lidar", "gps", "imu"], device => other.Remove(device));
        (other["base"]["drive"], other["simulation"]["truthFile"]) = (false, "truth.csv");
        using var husky = Child.Planner("sim", "--config", scratch.Write("husky.json", other.ToJsonString()));
        await Eventually.GetAsync(
            () => husky.Error.Contains("Ctrl+C") && File.Exists(scratch.PathOf("far")),
            () => husky.Error + cable.Error
        );
        int Places() =>
            File.ReadLines(scratch.PathOf("truth.csv"))
                .Skip(1)
                .SkipLast(1)
                .Select(line => line.Split(',', 2)[1])
                .Distinct()
                .Count();

        Assert.Contains(
            "--turn-real-wheels",
            (string)(await RunAsync(0, flags))[0].Element("skipped").Attribute("message")
        );
        Assert.Equal(1, Places());
        Assert.All(await RunAsync(0, [.. flags, "--turn-real-wheels"]), one => Assert.Null(one.Element("skipped")));
        Assert.InRange(Places(), 5, 1000);
    }

    [Fact]
    public async Task UsersTextStaysTextInTheReportsAndAMistakeIsNamedBeforeAnythingRuns()
    {
        string path = scratch.Write(
            "odd.json",
            """{ "title": "<script>\u0001", "cases": [{ "name": "]]>&\"" }], "steps": [{ "expect": "ready" }] }"""
        );
        Assert.Equal("odd/]]>&\"", (string)(await RunAsync(0, "--scenarios", path))[0].Attribute("name"));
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
            ["bash", "-c", $"echo $$ > '{shellId}'; bash -c \"$0\" <&0 & wait $!"],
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
        await Eventually.GetAsync(() => daemon.Log != "" && daemon.IsRunning, () => daemon.Log);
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

    private static string Scenario(string name) => Repository.PathOf($"hil/scenarios/{name}.json");

    private static JsonNode SimulatedRig()
    {
        JsonNode rig = Repository.ReadJson(Repository.PathOf("hil/rigs/simulated.json"));
        rig["vehicle"]["map"]["file"] = Repository.PathOf("config/maps/course.yaml");
        return rig;
    }

    private async Task<XElement[]> RunAsync(int expectedCode, params string[] flags)
    {
        (int code, string output, string error) = await Child.RunAsync(
            "dotnet",
            [Runner, "--out", scratch.PathOf("out"), .. flags]
        );
        Assert.True(code == expectedCode, output + error);
        return [.. XDocument.Load(scratch.PathOf("out/junit.xml")).Descendants("testcase")];
    }
}
