namespace VehiclePlanner.Hil;

public sealed class RecordingTests : IDisposable
{
    private readonly Bench bench = new Bench().Driving();

    private string Folder => bench.Scratch.PathOf("state/recordings");

    [Fact]
    public async Task AReplayMakesTheSameDecisionsEvenWhereADeadlineCut()
    {
        bench.Config["recording"] = new JsonObject();
        (bench.Config["link"]["username"], bench.Config["link"]["password"]) = ("someone", "not-to-be-recorded");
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
        Assert.Equal((null, true), (replay.Word("firstDifference"), replay.Real("compared") > 30));
        Assert.DoesNotContain("not-to-be-recorded", await File.ReadAllTextAsync(file, Repository.Cancel));

        JsonNode reference = await CountAsync(file);
        Assert.True(
            reference.Is("isWhole")
                && ((string[])["lidar", "gps", "imu", "base", "command", "tick"]).All(topic =>
                    reference["counts"].Real(topic) > 5
                )
        );
        JsonNode mapped = await RunAsync("slam", file, "--out", bench.Scratch.PathOf("mapped"), "--json");
        Assert.Equal((0, true), (mapped.Real("lostScans"), mapped.Real("scans") > 100));
    }

    [Fact]
    public async Task ARecordingCutOffByAKillOpensUpToTheCut()
    {
        bench.Config["recording"] = new JsonObject();
        Observer station = await bench.StartAsync();
        await station.AwaitAsync("state", state => state["devices"]["lidar"].Real("messages") > 100);
        await bench.Daemon.SignalAsync("KILL");
        await bench.Daemon.ExitAsync();
        string file = Assert.Single(Directory.GetFiles(Folder));
        await File.WriteAllBytesAsync(
            file,
            (await File.ReadAllBytesAsync(file, Repository.Cancel))[..^1001],
            Repository.Cancel
        );

        (int code, string output, string error) = await Child.RunAsync(Child.Binary, "replay", Folder);
        Assert.Equal((0, true, true), (code, output.Contains("as in the live run"), error.Contains("is cut off")));
        Assert.True((await CountAsync(file))["counts"].Real("lidar") > 20);
    }

    [Fact]
    public async Task TheFolderStaysWithinItsBoundAndWhatIsLeftStillReplays()
    {
        bench.Config["recording"] = new JsonObject { ["maxMegabytes"] = 1 };
        Observer station = await bench.StartAsync();
        await station.AwaitAsync("state", state => state["devices"]["lidar"].Real("messages") > 600, seconds: 90);
        await bench.Daemon.StopAsync();
        Assert.InRange(new DirectoryInfo(Folder).GetFiles().Sum(file => file.Length), 500_000, 1_000_000);
        Assert.False(
            (await RunAsync("replay", Folder, "--json", "--poses", bench.Scratch.PathOf("poses.csv"))).Is("fromStart")
        );
        Assert.Equal(
            2,
            JsonNode.Parse(File.ReadLines(bench.Scratch.PathOf("poses.csv")).Last().Split(',')[1]).GetValue<double>(),
            0.1
        );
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

    private static async Task<JsonNode> RunAsync(params string[] arguments) =>
        Parse(await Child.RunAsync(Child.Binary, arguments));

    private static async Task<JsonNode> CountAsync(string file) =>
        Parse(await Child.RunAsync("node", Repository.PathOf("hil/Recording/count-messages.mjs"), file));

    private static JsonNode Parse((int Code, string Out, string Error) result)
    {
        Assert.True(result.Code == 0, result.Out + result.Error);
        return JsonNode.Parse(result.Out);
    }
}
