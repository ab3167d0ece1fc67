namespace VehiclePlanner.Hil;

[Collection(Lanes.Second)]
public sealed class MissionTests
{
    private const string Threat = """ "threats": [{ "id": "a", "x": 7, "y": 0.5, "severity": 1 }] """;

    [Fact]
    public async Task AGoalGivesAFrontAndTheChosenRouteIsPublished()
    {
        using var bench = new Bench();
        Observer station = await bench.StartAsync();

        // The first pose rests on one noisy fix, and settles as more come.
        await station.AwaitAsync("state", state => IsAtTheStart(state["pose"]));
        await station.OrderAsync("setThreats", Threat);
        JsonNode front = await station.PlanAsync(12, 3);
        Assert.Equal(("complete", true), (front.Word("status"), front["options"].AsArray().Count > 20));

        JsonNode path = await station.GoAsync(front, 0);
        JsonNode state = await station.ModeAsync("executing");
        Assert.Equal(
            (path.Word("planId"), path.Word("revision"), "0"),
            (state.Word("planId"), state.Word("revision"), path.Word("option"))
        );
        Assert.InRange(
            path.Real("exposure"),
            0.9 * front["options"][0].Real("exposure"),
            front["options"][0].Real("exposure")
        );
        Assert.Equal((12, 3), Bench.Points(path["points"])[^1]);
        Assert.Contains(Bench.Points(path["points"]), point => point.Y > 7);

        await station.OrderAsync("pause");
        Assert.Equal("holding", station["state"].Word("mode"));
        await station.AwaitAsync("path", withdrawn => !withdrawn.Is("active"));

        // The map has a connection of its own, and may come last of all.
        Assert.Equal(path.Word("mapId"), (await station.NewestAsync("map")).Word("mapId"));
        Assert.Equal(0, await bench.Daemon.StopAsync());
        await station.ConnectionAsync("offline");
        station.AssertMessagesFitTheirSchemas();
    }

    [Theory]
    [InlineData(false, "colaA")]
    [InlineData(true, "colaA")]
    [InlineData(true, "colaB")]
    public async Task ABarrierThatOnlyTheLidarSeesChangesTheRoute(bool isShut, string dialect)
    {
        using var bench = new Bench(world: isShut ? Yard.IsSolidWithNearGateShut : Yard.IsSolid);
        bench.Config["lidar"]["dialect"] = dialect;
        Observer station = await bench.StartAsync();
        await station.AwaitAsync("state", state =>
            state["devices"]["lidar"].Real("messages") > 40 && state.Real("obstacles") > 0 == isShut
        );
        JsonNode path = await station.GoAsync(await station.PlanAsync(12, 3), ^1);
        Assert.Equal(isShut, Bench.Points(path["points"]).Any(point => point.Y > 7));
    }

    [Fact]
    public async Task MosquittosOwnToolsWorkAgainstTheEmbeddedBroker()
    {
        using var bench = new Bench(useMosquitto: false);
        Observer station = await bench.StartAsync();
        string root = $"vehicle-planner/v1/{Bench.VehicleId}";
        string port = $"{bench.BrokerPort}";
        const string goal = """{"id":"g","type":"setGoal","goal":{"x":12,"y":3},"budgetMs":30000}""";
        Assert.Equal(0, (await Child.RunAsync("mosquitto_pub", "-p", port, "-t", $"{root}/command", "-m", goal)).Code);
        await station.AwaitAsync("front", front => front.Word("commandId") == "g");
        Assert.Equal(
            "g",
            JsonNode
                .Parse((await Child.RunAsync("mosquitto_sub", "-p", port, "-t", $"{root}/front", "-C", "1")).Out)
                .Word("commandId")
        );
    }

    [Fact]
    public async Task SendAndWatchRunAMissionFromAShell()
    {
        using var bench = new Bench(useMosquitto: false);
        Observer station = await bench.StartAsync();
        Task<(int Code, string Out, string Error)> Run(string line) =>
            Child.RunAsync(Child.Binary, [.. line.Split(' '), "--port", $"{bench.BrokerPort}"]);
        Assert.Equal((0, "Accepted.", ""), await Run("send setThreats 7,0.5,1"));
        Assert.Equal(3, (await Run("send setGoal -8,-7")).Code);
        Assert.Contains("safest", (await Run("send setGoal 12,3 --budget-ms 30000")).Out);
        Assert.Contains("Refused (notHolding)", (await Run("send resume")).Error);
        Assert.Equal(0, (await Run("send select shortest")).Code);
        await station.ModeAsync("executing");
        Assert.Contains("executing", (await Run("watch --count 2")).Out);
    }

    [Fact]
    public async Task TheDemoRunsAMissionByItself()
    {
        (int code, string output, string error) = await Child.RunAsync(Child.Binary, "demo", "--headless");
        Assert.True(code == 0, error);
        double Figure(string row, Index column) =>
            JsonNode
                .Parse(
                    output
                        .Split('\n')
                        .Single(line => line.StartsWith(row, StringComparison.Ordinal))
                        .Split(' ', StringSplitOptions.RemoveEmptyEntries)[column]
                )
                .GetValue<double>();
        Assert.InRange(Figure("driven", 1), 0.9 * Figure("planned", 1), Figure("planned", 1));
        Assert.InRange(Figure("driven", 2), 0.9 * Figure("planned", 2), Figure("allowed", 1));
    }

    private static bool IsAtTheStart(JsonNode pose) =>
        pose is not null && Math.Abs(pose.Real("x") - 2) <= 0.1 && Math.Abs(pose.Real("yaw") - 0.2) <= 0.03;
}
