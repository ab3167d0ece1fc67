namespace VehiclePlanner.Tests;

/// <summary><c>plan</c> with further criteria.</summary>
public sealed class PlanCriteriaTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly JsonObject scenario;

    public PlanCriteriaTests()
    {
        Hill.Write(scratch);
        scenario = JsonNode
            .Parse(
                """
                { "map": { "file": "hill.yaml" }, "start": { "x": 2, "y": 9 }, "goal": { "x": 22, "y": 9 },
                  "threats": [{ "x": 12, "y": 15.5, "minRadius": 0.5 }], "planner": { "nodes": 300 },
                  "layers": [{ "name": "climb" }] }
                """
            )
            .AsObject();
    }

    [Fact]
    public async Task EveryOptionHasItsTrueCostsAndPolishingMakesNoneWorse()
    {
        scenario["layers"].AsArray().Add(Hill.WriteMud(scratch));
        Assert.Equal("", JsonChecks.Departures("scenario", scenario));
        JsonNode plan = (await PlanAsync("--json")).Json;
        Assert.Equal("", JsonChecks.Departures("front", plan));
        Assert.Equal(["distance", "exposure", "climb", "mud"], plan["criteria"].AsArray().GetValues<string>());

        OccupancyGrid map = Hill.Map();
        var field = new ExposureField(map, [Hill.Threat]);
        var mud = new LayerCriterion(new("mud", 1, 1, 12, default, [1]));
        double[][] polished = CostsOf(plan);
        foreach ((JsonNode option, double[] costs) in plan["options"].AsArray().Zip(polished))
        {
            Point2[] route =
            [
                .. option["route"].AsArray().Select(index => plan["waypoints"][(int)index]).Select(PointOf),
            ];
            Assert.Equal([option.Real("distance"), option.Real("exposure")], costs[..2]);
            Assert.Equal(Polyline.Length(route), costs[0], 1e-3);
            Assert.Equal(route.Zip(route[1..], field.Along).Sum(), costs[1], 1e-4);
            Assert.Equal(Hill.TrueClimb(map, route), costs[2], 2e-3);
            Assert.Equal(route.Zip(route[1..], mud.Along).Sum(), costs[3], 1e-3);
            Assert.Single(polished, other => IsWithin(other, costs));
        }

        double[][] rough = CostsOf((await PlanAsync("--json", "--no-polish")).Json);
        Assert.All(rough, costs => Assert.Contains(polished, better => IsWithin(better, costs)));
        Assert.Contains(rough, costs => polished.Any(better => IsWithin(better, costs) && better[0] < 0.99 * costs[0]));
    }

    [Fact]
    public async Task TheWayDownCostsNoClimb()
    {
        double[][] up = CostsOf((await PlanAsync("--json", "--goal", "12,8.5")).Json);
        double[][] down = CostsOf((await PlanAsync("--json", "--start", "12,8.5", "--goal", "2,9")).Json);
        Assert.Equal(Hill.Height, up.Min(costs => costs[2]), 0.02);
        Assert.Equal(0, down.Min(costs => costs[2]), 1e-3);
    }

    [Theory]
    [InlineData("climb=0.3", 100, 100, 0.3)]
    [InlineData("none,0.3", 100, 100, 0.3)]
    [InlineData("Climb=0.6,distance=22.5", 22.5, 100, 0.6)]
    [InlineData("exposure=0.25", 100, 0.25, 100)]
    public async Task LimitsAreKept(string limits, double distance, double exposure, double climb)
    {
        double[][] options = CostsOf((await PlanAsync("--json", "--limits", limits)).Json);
        Assert.True(options.Length > 1);
        Assert.All(options, costs => Assert.True(IsWithin(costs, [distance, exposure, climb])));
    }

    [Fact]
    public async Task ALimitOnEachLaterCostGivesTheShortestRouteAlone()
    {
        double[][] front = CostsOf(
            (await PlanAsync("--json", "--no-polish", "--limits", "exposure=0.4,climb=0.3")).Json
        );
        double[] only = Assert.Single(CostsOf((await PlanAsync("--json", "--no-polish", "--limits", "0.4,0.3")).Json));
        Assert.True(IsWithin(only, [front.Min(costs => costs[0]), 0.4, 0.3]));
    }

    [Fact]
    public async Task LimitsAdmitAPolishedRouteThatWasOfferedWithoutThem()
    {
        double[][] front = CostsOf((await PlanAsync("--json")).Json);
        double[] offered = front[front.Length / 2];
        string limits = FormattableString.Invariant($"distance={offered[0]},exposure={offered[1]},climb={offered[2]}");
        Assert.All(CostsOf((await PlanAsync("--json", "--limits", limits)).Json), costs =>
            Assert.True(IsWithin(costs, offered))
        );
    }

    [Theory]
    [InlineData("distance=19", "The least distance")]
    [InlineData("distance=20.2,climb=0.1", "those of distance and climb together")]
    public async Task LimitsThatLeaveNoRouteAreNamed(string limits, string cause)
    {
        Shell shell = await PlanAsync("--json", "--limits", limits);
        Assert.Equal((ExitCode.NoRoute, "limitTooLow"), (shell.Code, shell.Json.Word("status")));
        Assert.Contains(cause, shell.Json.Word("message"));
    }

    [Fact]
    public async Task WithTwoCriteriaTheDistanceCanBeLimitedAndNothingIsAdded()
    {
        scenario.Remove("layers");
        JsonNode plan = (await PlanAsync("--json", "--limits", "distance=22")).Json;
        Assert.Null(plan["criteria"]);
        Assert.NotEmpty(plan["options"].AsArray());
        Assert.All(plan["options"].AsArray(), option =>
            Assert.True(option.Real("distance") <= 22 && option["costs"] is null)
        );
        Assert.Single((await PlanAsync("--json", "--limits", "0.3")).Json["options"].AsArray());
    }

    [Fact]
    public async Task TheTableThePlotAndTheExportHaveEveryCriterion()
    {
        Shell shell = await PlanAsync("--plot", scratch.PathOf("plot.svg"), "--export", scratch.PathOf("graph"));
        Assert.Contains("least climb", shell.Out);
        Assert.Contains("coloured by climb", File.ReadAllText(scratch.PathOf("plot.svg")));

        string[] files = [.. Enumerable.Range(1, 3).Select(cost => scratch.PathOf($"graph-c{cost}.gr"))];
        JsonNode onGraph = (await Shell.SucceedAsync(["front", .. files, "--from", "1", "--to", "2", "--json"])).Json;
        double leastClimb = CostsOf((await PlanAsync("--json", "--no-polish")).Json).Min(costs => costs[2]);
        Assert.Equal(leastClimb, CostsOf(onGraph).Min(costs => costs[2]) / 1e9, 1e-9);
    }

    [Theory]
    [InlineData("--limits", "height=3", "no criterion 'height'")]
    [InlineData("--limits", "1,2,3", "of exposure, climb only")]
    [InlineData("--limits", "climb=-1", "--limits climb")]
    [InlineData("--limits", "climb=1,2", "not NAME=B")]
    [InlineData("--levels", "5", "only for distance and exposure")]
    public async Task ABadFlagIsRefused(string flag, string value, string cause) =>
        (await PlanAsync(flag, value)).AssertRefused(cause);

    [Theory]
    [InlineData("""{ "name": "climb", "criterion": false }""", "depends on the direction")]
    [InlineData("""{ "name": "Distance", "file": "mud.yaml", "criterion": true }""", "a name of its own")]
    [InlineData("""{ "name": "mud", "criterion": true }""", "file' is missing")]
    public async Task ABadLayerIsRefused(string layer, string cause)
    {
        scenario["layers"] = new JsonArray(JsonNode.Parse(layer));
        (await PlanAsync()).AssertRefused(cause);
    }

    [Fact]
    public async Task TheClimbNeedsHeights() =>
        (await PlanAsync("--map", scratch.WriteMap("flat", 24, 16, (_, _) => false))).AssertRefused(
            "needs a map with heights"
        );

    public void Dispose() => scratch.Dispose();

    private static Point2 PointOf(JsonNode pair) => new((double)pair[0], (double)pair[1]);

    private static bool IsWithin(double[] costs, double[] bounds) =>
        costs.Zip(bounds).All(pair => pair.First <= pair.Second);

    private static double[][] CostsOf(JsonNode plan) =>
        [.. plan["options"].AsArray().Select(option => option["costs"].AsArray().GetValues<double>().ToArray())];

    private Task<Shell> PlanAsync(params string[] flags) =>
        Shell.RunAsync(["plan", scratch.Write("scenario.json", scenario.ToJsonString()), .. flags]);
}
