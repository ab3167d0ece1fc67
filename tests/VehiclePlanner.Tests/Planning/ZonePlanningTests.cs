namespace VehiclePlanner.Tests;

public sealed class ZonePlanningTests : IDisposable
{
    private const string NearGate = """
        { "id": "<gate>", "kind": "keepOut",
          "polygon": [{ "x": 6, "y": 0 }, { "x": 8, "y": 0 }, { "x": 8, "y": 5 }, { "x": 6, "y": 5 }] }
        """;

    private static readonly OccupancyGrid Field = new(800, 800, 0.25, default, new sbyte[800 * 800]);

    /// <summary>A lane 2 m wide and 360 m long, with a bend.</summary>
    private static readonly Zone[] Lane = [Zones.KeepIn(9, 9, 191, 11), Zones.KeepIn(189, 9, 191, 191)];

    /// <summary>A fence across the whole field, with a gap of 2.4 m far to one side.</summary>
    private static readonly Zone[] Fence = [Zones.KeepOut(98, -1, 104, 20), Zones.KeepOut(98, 22.4, 104, 201)];

    private readonly Scratch scratch = new();

    [Theory]
    [InlineData("")]
    [InlineData(""", "vehicle": { "model": "husky-a200" }""")]
    public async Task PlanGoesRoundAKeepOutZoneAndDrawsIt(string vehicle)
    {
        string picture = scratch.PathOf("plan.svg");
        Shell shell = await Shell.SucceedAsync("plan", Scenario(NearGate, vehicle), "--json", "--plot", picture);
        Assert.InRange(shell.Json["options"][0].Real("distance"), 13, 16);
        Assert.Contains("&lt;gate&gt;", File.ReadAllText(picture));
    }

    [Theory]
    [InlineData("--start", "7,3", "The start (7, 3) is inside the keep-out zone '<gate>'.")]
    [InlineData("--goal", "7,3", "The goal (7, 3) is inside the keep-out zone '<gate>'.")]
    [InlineData("--goal", "8.5,3", "0.50 m from the edge of the keep-out zone '<gate>', and the vehicle needs 0.75 m")]
    public async Task AnEndInAForbiddenPlaceNamesTheZone(string flag, string point, string message)
    {
        Shell shell = await Shell.RunAsync("plan", Scenario(NearGate), "--json", flag, point);
        Assert.Equal(ExitCode.NoRoute, shell.Code);
        Assert.Contains(message, shell.Json.Word("message"));
    }

    [Fact]
    public async Task ACornerOnEarthNeedsADatum()
    {
        string zone = NearGate.Replace("\"x\"", "\"longitude\"").Replace("\"y\"", "\"latitude\"");
        (await Shell.RunAsync("plan", Scenario(zone))).AssertRefused("datum");
    }

    [Fact]
    public void TheLibraryFindsALongLaneAndANarrowGapOnABigMap()
    {
        var planner = new MapPlanner(Field, nodes: 1000, levels: 16) { Zones = Lane };
        Assert.InRange(planner.Plan(new(10, 10), new(190, 190), []).Routes[^1].Primary, 358, 365);

        planner.Zones = Fence;
        Route<double, Point2> route = planner.Plan(new(10, 150), new(190, 150), []).Routes[^1];
        Assert.InRange(route.Primary, 310, 345);

        planner.Zones = [Zones.Box(ZoneKind.Exposure, 50, -1, 60, 201) with { Level = 2 }];
        Assert.Equal(20, planner.Plan(new(10, 150), new(190, 150), []).Routes[^1].Secondary, 1e-6);
    }

    [Fact]
    public void AVehiclesPlannerFindsThemTooAndForgetsThemAfterward()
    {
        var settings = new PlannerSettings { Nodes = 1000, Levels = 16 };
        var solver = new PlanSolver(new GeoMap(new(Field), Datum: null, IsSaved: false), settings, TimeProvider.System);
        double Shortest(Zone[] zones)
        {
            var job = new PlanJob(PlanPurpose.Offer, new(10, 10), new(190, 190), new(Field, []), 0, [])
            {
                Zones = new ZoneSet(zones).Widened(0.05),
            };
            return solver.Solve(job, Fronts.NoDeadline).Routes[^1].Distance;
        }

        Assert.InRange(Shortest(Lane), 358, 365);
        Assert.InRange(Shortest(Fence), 280, 310);
        Assert.InRange(Shortest([]), 254, 255);
    }

    public void Dispose() => scratch.Dispose();

    private string Scenario(string zone, string more = "")
    {
        scratch.WriteMap("yard", Yard.Width, Yard.Height, Yard.IsSolid);
        return scratch.Write(
            "scenario.json",
            $$"""
            { "map": { "file": "yard.yaml" }, "start": { "x": 2, "y": 3 }, "goal": { "x": 12, "y": 3 },
              "planner": { "nodes": 600, "levels": 16 }, "zones": [{{zone}}]{{more}} }
            """
        );
    }
}
