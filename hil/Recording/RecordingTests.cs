namespace VehiclePlanner.Hil;

[Collection(Lanes.Second)]
public sealed class RecordingTests : IDisposable
{
    private readonly Bench bench = new Bench().Driving();

    private string Folder => bench.Scratch.PathOf("state/recordings");

    [Fact]
    public async Task AReplayMakesTheSameDecisionsEvenWhereADeadlineCut()
    {
        bench.Config["recording"] = new JsonObject();
        bench.Config["link"]["username"] = "someone";
        bench.Config["link"]["password"] = "not-to-be-recorded";
        Observer station = await bench.StartAsync();
        await station.OrderAsync("setThreats", """ "threats": [{ "x": 7, "y": 0.5, "lineOfSight": true }] """);
        foreach (double budgetMs in (double[])[0.001, 1, 2, 4, 8])
            await station.OrderAsync(
                "setGoal",
                $$""" "goal": { "x": 12, "y": 3 }, "autoSelect": true, "budgetMs": {{budgetMs}} """
            );
        await station.GoAsync(await station.PlanAsync(5, 3), ^1);
        await station.ModeAsync("arrived");
        Assert.Equal(0, await bench.Daemon.StopAsync());

        string file = Assert.Single(Directory.GetFiles(Folder));
        JsonNode replay = await RunAsync("replay", file, "--json");
        AssertExact(replay);
        Assert.DoesNotContain("not-to-be-recorded", await File.ReadAllTextAsync(file, Repository.Cancel));

        JsonNode reference = await CountAsync(file);
        Assert.True(reference.Is("isWhole"));
        string[] inputs = ["lidar", "gps", "imu", "base", "command", "tick"];
        Assert.All(inputs, topic => Assert.InRange(reference["counts"].Real(topic), 6, double.MaxValue));
        JsonNode mapped = await RunAsync("slam", file, "--out", bench.Scratch.PathOf("mapped"), "--json");
        Assert.Equal(0, mapped.Real("lostScans"));
        Assert.InRange(mapped.Real("scans"), 101, double.MaxValue);
    }

    [Fact]
    public async Task ThreatsThatCannotBeStoredAreRefusedButInForceAndTheRunReplaysExactly()
    {
        bench.Config["recording"] = new JsonObject();
        Observer station = await bench.StartAsync();

        // A folder in place of the file's draft stops even root from writing it.
        DirectoryInfo obstacle = Directory.CreateDirectory(bench.Scratch.PathOf("state/threats.json.partial"));
        JsonNode reply = await station.SendAsync("setThreats", """ "threats": [{ "id": "tower", "x": 7, "y": 1 }] """);
        Assert.False(reply.Is("accepted"));
        Assert.Equal("notReady", reply.Word("reason"));
        Assert.Contains("in force, but is not stored", reply.Word("message"));
        await station.AwaitAsync("threats", threats => threats["threats"].AsArray().Count == 1);
        await station.AwaitAsync("state", state => state.Problems().Contains("storageFailed"));

        int mark = station.Mark;
        obstacle.Delete();
        await station.AwaitSinceAsync(mark, "state", state => !state.Problems().Contains("storageFailed"));
        JsonNode stored = Repository.ReadJson(bench.Scratch.PathOf("state/threats.json"));
        Assert.Equal("tower", stored["threats"][0].Word("id"));

        Assert.Equal(0, await bench.Daemon.StopAsync());
        station.AssertMessagesFitTheirSchemas();
        AssertExact(await RunAsync("replay", Folder, "--json"));
    }

    [Fact]
    public async Task ARecordingCutOffByAKillOpensUpToTheCut()
    {
        bench.Config["recording"] = new JsonObject();
        Observer station = await bench.StartAsync();
        await station.AwaitAsync("state", state => state["devices"]["lidar"].Real("messages") > 100);
        await Eventually.GetAsync(
            () => RecordedBytes() > 200_000,
            () => $"Only {RecordedBytes()} bytes are on the disk."
        );
        await bench.Daemon.SignalAsync("KILL");
        await bench.Daemon.ExitAsync();
        string file = Assert.Single(Directory.GetFiles(Folder));
        await File.WriteAllBytesAsync(
            file,
            (await File.ReadAllBytesAsync(file, Repository.Cancel))[..^1001],
            Repository.Cancel
        );

        (int code, string output, string error) = await Child.RunAsync(Child.Binary, "replay", Folder);
        Assert.Contains("is cut off", error);
        Assert.Contains("as in the live run", output);
        Assert.Equal(0, code);
        Assert.True((await CountAsync(file))["counts"].Real("lidar") > 20);
    }

    [Fact]
    public async Task TheFolderStaysWithinItsBoundAndWhatIsLeftStillReplays()
    {
        bench.Config["recording"] = new JsonObject { ["maxMegabytes"] = 1 };
        Observer station = await bench.StartAsync();
        await station.AwaitAsync("state", state => state["devices"]["lidar"].Real("messages") > 600, seconds: 90);
        Assert.Equal(0, await bench.Daemon.StopAsync());
        Assert.InRange(RecordedBytes(), 500_000, 1_000_000);
        string poses = bench.Scratch.PathOf("poses.csv");
        JsonNode replay = await RunAsync("replay", Folder, "--json", "--poses", poses);
        Assert.False(replay.Is("fromStart"));
        string lastX = File.ReadLines(poses).Last().Split(',')[1];
        Assert.Equal(2, JsonNode.Parse(lastX).GetValue<double>(), 0.1);
    }

    [Fact]
    public async Task AFolderThatCannotBeWrittenStopsOnlyTheRecording()
    {
        bench.Config["recording"] = new JsonObject { ["directory"] = "yard.pgm/recordings" };
        bench.StartMosquitto();
        bench.StartSimulator();
        bench.StartDaemon();
        Observer station = await bench.ObserveAsync();
        await station.AwaitAsync("state", state => state.Problems() is ["recordingStopped"]);
        Assert.Equal("complete", (await station.PlanAsync(12, 3)).Word("status"));
    }

    public void Dispose() => bench.Dispose();

    private static void AssertExact(JsonNode replay)
    {
        Assert.Null(replay.Word("firstDifference"));
        Assert.True(replay.Is("fromStart"));
        Assert.InRange(replay.Real("compared"), 10, double.MaxValue);
    }

    private static async Task<JsonNode> RunAsync(params string[] arguments) =>
        Parse(await Child.RunAsync(Child.Binary, arguments));

    private static async Task<JsonNode> CountAsync(string file) =>
        Parse(await Child.RunAsync("node", Repository.PathOf("hil/Recording/count-messages.mjs"), file));

    private static JsonNode Parse((int Code, string Out, string Error) result)
    {
        Assert.True(result.Code == 0, result.Out + result.Error);
        return JsonNode.Parse(result.Out);
    }

    private long RecordedBytes() => new DirectoryInfo(Folder).GetFiles().Sum(file => file.Length);
}
