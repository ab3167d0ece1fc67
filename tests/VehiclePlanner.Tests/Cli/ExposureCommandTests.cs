using System.Globalization;
using System.Text.RegularExpressions;

namespace VehiclePlanner.Tests;

/// <summary>Threats, terrain and layers as <c>map --at</c> and <c>plan</c> take them from files.</summary>
public sealed partial class ExposureCommandTests : IDisposable
{
    private static readonly Datum Datum = new(52, 4, 30);

    private readonly Scratch scratch = new();
    private readonly string yard;

    public ExposureCommandTests()
    {
        yard = scratch.WriteMap("yard", Yard.Width, Yard.Height, Yard.IsSolid);
        File.AppendAllText(yard, "format_version: 1\ndatum: { latitude: 52, longitude: 4, yawDegrees: 30 }\n");
    }

    [Fact]
    public async Task EachPointHasItsCellItsLevelAndThoseWhoSeeIt()
    {
        string threats = scratch.Write(
            "threats.json",
            """
            { "threats": [
              { "id": "eye", "x": 3, "y": 3, "severity": 5, "lineOfSight": true, "range": 12 },
              { "id": "west", "x": 12, "y": 3, "severity": 2, "sector": { "yawDegrees": 180, "widthDegrees": 20 } } ] }
            """
        );
        JsonArray points = await PointsAsync("--threats", threats, "--at", "10,3", "9,7", "-20,3", "--at", "3,3");
        Assert.Equal(["free", "free", "unknown", "free"], points.Select(point => point.Word("cell")));
        Assert.Equal(["eye west", "", "west", "eye west"], points.Select(SeenBy));
        Assert.Equal(5 / 49.0 + 2 / 4.0, points[0].Real("exposurePerMetre"), 9);
        Assert.Equal(1 / 140.0, points[1].Real("exposurePerMetre"), 9);
        Assert.Null(points[3]["exposurePerMetre"]);
        Assert.Null(points[0]["height"]);

        Shell words = await Shell.SucceedAsync("map", yard, "--threats", threats, "--at", "10,3");
        Assert.Contains("At (10, 3): free, exposure 0.602 a metre, seen by 'eye', 'west'", words.Out);
    }

    [Fact]
    public async Task ThreatsPointsAndEndsMayBeGivenByLatitudeAndLongitude()
    {
        string scenario = scratch.Write(
            "s.json",
            $$"""{ "start": {{OnEarth(2, 3)}}, "goal": {{OnEarth(12, 3)}}, "threats": [{{OnEarth(7, 1)}}] }"""
        );
        LatLon place = Datum.ToLatLon(new(7, 3));
        string typed = FormattableString.Invariant($"{place.Latitude},{place.Longitude}");
        JsonNode point = Assert.Single(await PointsAsync("--threats", scenario, "--latlon", "--at", typed));
        Assert.Equal(7, point.Real("x"), 4);
        Assert.Equal(0.25, point.Real("exposurePerMetre"), 4);

        Shell plan = await Shell.SucceedAsync("plan", scenario, "--map", yard, "--nodes", "300", "--json");
        Assert.Contains(plan.Json["waypoints"].AsArray(), at => ToPoint(at).DistanceTo(new(12, 3)) < 1e-4);

        string nowhere = scratch.WriteMap("nowhere", 2, 2, (_, _) => false);
        (await Shell.RunAsync("plan", scenario, "--map", nowhere)).AssertRefused("no map with a datum");
        (await Shell.RunAsync("map", nowhere, "--latlon", "--at", typed)).AssertRefused("no datum");
    }

    [Theory]
    [InlineData(""" "rnage": 3 """, "Did you mean 'range'?")]
    [InlineData(""" "range": 0 """, "range")]
    [InlineData(""" "sigma": -1 """, "sigma")]
    [InlineData(""" "height": -1 """, "height")]
    [InlineData(""" "sector": { "yawDegrees": 0 } """, "widthDegrees' is missing")]
    [InlineData(""" "sector": { "yawDegrees": 0, "widthDegrees": 361 } """, "widthDegrees")]
    [InlineData(""" "latitude": 52, "longitude": 4 """, "not both")]
    public async Task AThreatThatMakesNoSenseIsRefused(string members, string cause)
    {
        string threats = scratch.Write("t.json", $$"""{ "threats": [{ "x": 1, "y": 1, {{members}} }] }""");
        (await Shell.RunAsync("map", yard, "--threats", threats, "--at", "2,2")).AssertRefused(cause);
    }

    [Fact]
    public async Task ARosLayerAddsTheSameInPlanAndInTheLibrary()
    {
        string scenario = LayerScenario(RosLayer("raw", 10, 30), """ "scale": 0.01 """);
        JsonArray points = await PointsAsync("--threats", scenario, "--at", "6.9,3", "7.1,3", "15,3");
        Assert.Equal([0.1, 0.3, 0], points.Select(point => Math.Round(point.Real("exposurePerMetre"), 6)));

        Shell plan = await Shell.SucceedAsync("plan", scenario, "--map", yard, "--nodes", "300", "--json");
        var layer = new CostLayer("mud", 2, 2, 7, default, [0.1f, 0.3f, 0.1f, 0.3f]);
        var library = new MapPlanner(MapFile.Load(yard), nodes: 300) { Layers = [layer] };
        Assert.Equal(5 * 0.1 + 5 * 0.3, plan.Json["options"].AsArray()[^1].Real("exposure"), 0.1);
        Assert.Equal(5 * 0.1 + 5 * 0.3, library.Plan(new(2, 3), new(12, 3), []).Routes[^1].Secondary, 0.1);
    }

    [Theory]
    [InlineData("", 1, 0, "have no data")]
    [InlineData(""", "missingValue": 4""", 1, 4, "")]
    [InlineData(""", "missingValue": 4""", -1, 0, "are negative")]
    [InlineData(""", "missingValue": 4""", 1e9, 1e6, "are above")]
    public async Task OddValuesOfALayerAreExplained(string more, double scale, double level, string warning)
    {
        string members = FormattableString.Invariant($"\"scale\": {scale}{more}");
        string scenario = LayerScenario(RosLayer("raw", 1, 255), members);
        Shell shell = await Shell.SucceedAsync("map", yard, "--threats", scenario, "--at", "9,3", "--json");
        Assert.Equal(level, shell.Json["points"][0].Real("exposurePerMetre"));
        Assert.Contains(warning, shell.Error);
        Assert.Equal(warning == "", shell.Error == "");
    }

    [Fact]
    public async Task ALayerThatCannotBeWhatWasMeantIsRefused()
    {
        async Task RefusedAsync(string file, string cause, string map = null) =>
            (await Shell.RunAsync("map", map ?? yard, "--threats", LayerScenario(file))).AssertRefused(cause);

        await RefusedAsync(RosLayer("trinary", 1, 2), "must be scale or raw");
        await RefusedAsync(RosLayer("raw", 1, 2, x: 500), "wholly off the map");
        await RefusedAsync(GridLayer(latitude: 53), "wholly off the map");
        await RefusedAsync(GridLayer(), "no datum", scratch.WriteMap("nowhere", 2, 2, (_, _) => false));
        await RefusedAsync("absent.tif", "absent.tif");
    }

    [Fact]
    public async Task ARastersPixelsLieWhereTheyAreOnEarth()
    {
        string scenario = LayerScenario(GridLayer());
        foreach ((double column, double row) in ((double, double)[])[(5.02, 5.02), (5.98, 6.98), (7.5, 6.02)])
        {
            string place = FormattableString.Invariant($"{52 + (row - 5) * 4e-5},{4 + (column - 5) * 4e-5}");
            JsonNode point = Assert.Single(await PointsAsync("--threats", scenario, "--latlon", "--at", place));
            Assert.Equal(100 * (int)row + (int)column, point.Real("exposurePerMetre"));
        }
    }

    [Fact]
    public async Task ThePlotShadesWhatACameraSees()
    {
        string scenario = scratch.Write(
            "s.json",
            """
            { "start": { "x": 2, "y": 3 }, "goal": { "x": 12, "y": 3 }, "threats": [{ "x": 7, "y": 1, "range": 1 }] }
            """
        );
        await Shell.SucceedAsync("plan", scenario, "--map", yard, "--nodes", "300", "--plot", scratch.PathOf("p.svg"));
        string picture = await File.ReadAllTextAsync(scratch.PathOf("p.svg"), Repository.Cancel);
        Assert.Matches("stroke=\"#d9480f\"[^>]* d=\"M", picture);
    }

    [Fact]
    public void TheManualsExampleIsRight()
    {
        string page = File.ReadAllText(Repository.PathOf("docs/threats.md"));
        MatchCollection rows = ExampleRow().Matches(page);
        Assert.Equal(5, rows.Count);
        foreach (GroupCollection row in rows.Select(match => match.Groups))
        {
            string members = row["members"].Success ? $", {row["members"]}" : "";
            string json = $$"""{ "threats": [{ "x": 0, "y": 0, "severity": 100{{members}} }] }""";
            Threat[] threats = Threat.ReadAll(JsonInput.Parse(Encoding.UTF8.GetBytes(json), "page")["threats"]);
            var field = new ExposureField(Grids.Of(1, 1, 1, (_, _) => false), threats);
            double stated = double.Parse(row["exposure"].Value, CultureInfo.InvariantCulture);
            Assert.Equal(stated, field.Along(new(-40, 10), new(40, 10)), 0.005);
        }
    }

    public void Dispose() => scratch.Dispose();

    [GeneratedRegex(@"\| (`(?<members>[^`]+)`|No more fields) \|[^|]+\| [\d.]+° \| (?<exposure>[\d.]+) \|")]
    private static partial Regex ExampleRow();

    private static string SeenBy(JsonNode point) => string.Join(' ', point["seenBy"].AsArray());

    private static Point2 ToPoint(JsonNode pair) => new((double)pair[0], (double)pair[1]);

    private static string OnEarth(double x, double y)
    {
        LatLon place = Datum.ToLatLon(new(x, y));
        return new JsonObject { ["latitude"] = place.Latitude, ["longitude"] = place.Longitude }.ToJsonString();
    }

    private async Task<JsonArray> PointsAsync(params string[] arguments) =>
        (await Shell.SucceedAsync(["map", yard, "--json", .. arguments])).Json["points"].AsArray();

    private string LayerScenario(string file, string members = """ "scale": 1 """) =>
        scratch.Write(
            "layered.json",
            $$"""
            { "start": { "x": 2, "y": 3 }, "goal": { "x": 12, "y": 3 },
              "layers": [{ "name": "mud", "file": "{{file}}", {{members}} }] }
            """
        );

    /// <summary>Covers the yard, with one grey to the west of its middle and another to the east.</summary>
    private string RosLayer(string mode, byte west, byte east, int x = 0)
    {
        scratch.Write("mud.pgm", [.. "P5 2 2 255\n"u8, west, east, west, east]);
        const string thresholds = "negate: 0\noccupied_thresh: 0.99\nfree_thresh: 0.01\n";
        scratch.Write("mud.yaml", $"image: mud.pgm\nresolution: 7\norigin: [{x}, 0, 0]\nmode: {mode}\n{thresholds}");
        return "mud.yaml";
    }

    /// <summary>Pixels of 0.00004°. Each holds 100 times its row from the south, plus its column.</summary>
    private string GridLayer(double latitude = 52)
    {
        static string Row(int row) => string.Join(' ', Enumerable.Range(100 * row, 15));
        string header = FormattableString.Invariant(
            $"ncols 15\nnrows 15\nxllcorner 3.9998\nyllcorner {latitude - 0.0002}\ncellsize 0.00004\n"
        );
        scratch.Write("dose.asc", header + string.Join('\n', Enumerable.Range(0, 15).Reverse().Select(Row)));
        scratch.Write(
            "dose.prj",
            """GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],"""
                + """UNIT["degree",0.0174532925199433]]"""
        );
        return "dose.asc";
    }
}
