using System.Xml.Linq;
using VehiclePlanner.Sites;

namespace VehiclePlanner.Tests;

public sealed class StopCommandTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly string map;

    public StopCommandTests()
    {
        map = scratch.WriteMap("m", 12, 12, (x, y) => x > 10 && y > 10);
        File.AppendAllText(map, "\nformat_version: 1\ndatum: { latitude: 48, longitude: 11 }\n");
    }

    [Fact]
    public async Task RoutesPassThroughTheStopsOfEachLap()
    {
        Shell shell = await PlanAsync("--start 2,2 --via 9,2 --via 5,9 --goal 2,2 --laps 2 --threat 5,4,8 --json");
        JsonNode front = shell.Json;
        Assert.Empty(JsonChecks.Departures("front", front));
        Assert.Equal([0, 1, 2, 0, 1, 2], front["visits"].AsArray().Select(stop => (int)stop));
        Assert.Equal(8.0 / 20, (double)front["stops"][0]["exposurePerMetre"], 1e-9);
        Assert.All(front["options"].AsArray(), option =>
        {
            IEnumerable<int> waypoints = option["visitsAt"].AsArray().Select(at => (int)option["route"][(int)at]);
            Assert.Equal([9, 5, 2, 9, 5, 2], waypoints.Select(waypoint => (double)front["waypoints"][waypoint][0]));
        });
    }

    [Fact]
    public async Task AScenariosStopsAreInTheTableThePlotAndTheExports()
    {
        const string scenario = """
            {"start": {"x": 2, "y": 2}, "vehicle": {"model": "husky-a200"},
             "via": [{"latitude": 48.00002, "longitude": 11.00012, "name": "Gate", "yaw": 0, "waitSeconds": 30}, {"x": 5, "y": 9}]}
            """;
        string[] files = [scratch.PathOf("r.json"), scratch.PathOf("r.gpx"), scratch.PathOf("p.svg")];
        Shell shell = await PlanAsync(
            "--geojson",
            files[0],
            "--gpx",
            files[1],
            "--plot",
            files[2],
            scratch.Write("s.json", scenario)
        );
        Assert.Matches(@"1 +8\.9\d +2\.22 +0 +0\.00 +30  Gate", shell.Out);
        Assert.Contains("waiting at a stop is not counted", shell.Out);
        Assert.EndsWith(
            "Goal21",
            XElement.Load(files[2]).Descendants().First(each => each.Name.LocalName == "svg").Value
        );
        GivenStop again = MissionFile.Load(files[0], _ => { }).Stops[0];
        Assert.Equal(MissionFile.Parse(MissionSamples.GeoJson, "f", _ => { }).Stops[0], again);
        Assert.Equal(2, XElement.Load(files[1]).Elements().Count(each => each.Name.LocalName == "wpt"));
    }

    [Fact]
    public async Task APlanFileGivesTheStartTheStopsTheWayHomeAndTheFences()
    {
        JsonNode front = (await PlanAsync("--json --stops", scratch.Write("f.plan", MissionSamples.Plan))).Json;
        Assert.Equal(3, front["stops"].AsArray().Count);
        Assert.Equal(0, (double)front["stops"][0]["yaw"], 1e-9);
        JsonArray route = front["options"][0]["route"].AsArray();
        Assert.Equal((int)route[0], (int)route[^1]);

        Point2 centre = new Datum(48, 11, 0).ToMap(new LatLon(48.00005, 11.00007));
        Assert.All(front["waypoints"].AsArray(), at =>
            Assert.InRange(new Point2((double)at[0], (double)at[1]).DistanceTo(centre), 1.5 + 0.75, 12)
        );
        Assert.True(route.Count > 4, "The second leg goes round the fence.");
    }

    [Fact]
    public async Task AFenceOfNoKindIsNotGuessedAt()
    {
        string file = scratch.Write("f.kml", MissionSamples.Kml);
        (await PlanAsync("--stops", file)).AssertRefused("--fence keepIn or --fence keepOut");
        Assert.Equal(ExitCode.Done, (await PlanAsync("--fence keepOut --stops", file)).Code);
        Assert.Equal(ExitCode.NoRoute, (await PlanAsync("--fence keepIn --stops", file)).Code);
    }

    [Fact]
    public async Task AStopInAWallIsNamed()
    {
        Shell shell = await PlanAsync("--start 2,2 --via 9,2 --via 11,11 --goal 2,9 --json");
        Assert.Equal((ExitCode.NoRoute, 1), (shell.Code, (int)shell.Json["unreachableStop"]));
        Assert.Contains("stop 2", (string)shell.Json["message"]);
    }

    [Theory]
    [InlineData("--via 5,5 --swap", "--swap cannot go with stops")]
    [InlineData("--via 5,5 --export g", "cannot go with stops")]
    [InlineData("--via 5,5 --laps 501", "1002 legs; the limit is 1000")]
    [InlineData("--via 5,5 --limits 3", "cannot go with stops")]
    [InlineData("--laps 2", "needs stops")]
    [InlineData("--fence keepIn", "only for the file of --stops")]
    public async Task WhatCannotGoTogetherIsRefused(string flags, string cause) =>
        (await PlanAsync($"--start 2,2 --goal 2,9 {flags}")).AssertRefused(cause);

    [Fact]
    public async Task AHundredStopsAreTheMost()
    {
        string hundred = "--start 2,2 --goal 2,9" + string.Concat(Enumerable.Repeat(" --via 5,5 --via 6,6", 50));
        Assert.Equal(ExitCode.Done, (await PlanAsync(hundred)).Code);
        (await PlanAsync($"{hundred} --via 7,7")).AssertRefused("the limit is 100 stops");
    }

    public void Dispose() => scratch.Dispose();

    private Task<Shell> PlanAsync(string flags, params string[] more) =>
        Shell.RunAsync(["plan", "--map", map, "--nodes", "500", .. flags.Split(' '), .. more]);
}
