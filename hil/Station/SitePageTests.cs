using System.Globalization;
using System.Xml.Linq;
using Microsoft.Playwright;

namespace VehiclePlanner.Hil;

public sealed class SitePageTests(Browser browser) : IClassFixture<Browser>
{
    [Fact]
    public async Task ImageryNorthThePositionAndAnExportedRouteAllAgreeWithTheDatum()
    {
        // The corner of four tiles of 63 m lies on the map's (0, 0), and the only one there is lies to its north-east.
        const int zoom = 19;
        const int column = 482_345;
        const int row = 314_699;
        double latitude = double.RadiansToDegrees(Math.Atan(Math.Sinh(Math.PI * (1 - 2.0 * (row + 1) / (1 << zoom)))));
        double longitude = 360.0 * column / (1 << zoom) - 180;
        using var bench = new Bench();
        bench.Config["map"]["datum"]["latitude"] = latitude;
        bench.Config["map"]["datum"]["longitude"] = longitude;
        bench.Config["station"]["imagery"] = "tiles";
        bench.Config["station"]["imageryCredit"] = "<b>Our drone</b>";
        bench.Scratch.Write($"tiles/{zoom}/{column}/{row}.png", Png.Of(1, 1, 8, 2, [0, 200, 0]));
        Observer broker = await bench.StartAsync();
        await bench.StartStationAsync();
        await using Screen screen = await browser.OpenAsync(bench.StationAddress);

        // The map's x axis is 20° north of east, so the tile's western edge passes through (2.9, 8).
        await screen.UntilColorAsync(3.3, 8, "green > red + 100");
        await screen.UntilColorAsync(2.5, 8, "red === 255");
        await screen.Expect("#north").ToHaveCSSAsync("rotate", "20deg");
        await screen.Expect("#credit").ToHaveTextAsync("<b>Our drone</b>");
        await screen["#show-imagery"].UncheckAsync();
        await screen.UntilColorAsync(3.3, 8, "red === 255");

        // The vehicle's own geodesy must find the place that the page reads out.
        (float across, float down) = await screen.PlaceAsync(12, 3);
        await screen.Page.Mouse.MoveAsync(across, down);
        await screen.Expect("#position").ToContainTextAsync("12.0, 3.0");
        await screen.TypeAsync("#goal", (await screen["#position"].InnerTextAsync()).Split('·')[1]);
        JsonNode front = await broker.AwaitAsync("front", body => body.Word("status") == "complete");
        Assert.Equal(12, front["goal"].Real("x"), 0.15);
        Assert.Equal(3, front["goal"].Real("y"), 0.15);

        await screen["#picks button"].First.ClickAsync();
        JsonNode feature = JsonNode.Parse(await DownloadAsync(screen, "#export-geojson"))["features"][0];
        (double X, double Y)[] line = Bench.Points(feature["geometry"]["coordinates"]);
        Assert.Equal(front["options"][0]["route"].AsArray().Count, line.Length);
        Assert.Equal(front["options"][0].Real("distance"), feature["properties"].Real("distance"));
        XNamespace gpx = "http://www.topografix.com/GPX/1/1";
        IEnumerable<XElement> points = XDocument
            .Parse(await DownloadAsync(screen, "#export-gpx"))
            .Descendants(gpx + "rtept");
        Assert.Equal(line, points.Select(point => ((double)point.Attribute("lon"), (double)point.Attribute("lat"))));

        int mark = broker.Mark;
        string end = string.Create(
            CultureInfo.InvariantCulture,
            $$"""{ "latitude": {{line[^1].Y}}, "longitude": {{line[^1].X}} }"""
        );
        string id = (await broker.OrderAsync("setGoal", $""" "goal": {end} """)).Word("id");
        JsonNode again = await broker.AwaitSinceAsync(mark, "front", body => body.Word("commandId") == id);
        Assert.Equal(front["goal"].Real("x"), again["goal"].Real("x"), 0.005);
        Assert.Equal(front["goal"].Real("y"), again["goal"].Real("y"), 0.005);
    }

    [Fact]
    public async Task AnImportedSiteShowsItsHillItsWaterWhatAnObserverSeesAndItsCredit()
    {
        using var bench = new Bench();
        await ImportRidgeAsync(bench);
        bench.Config["map"] = new JsonObject { ["file"] = "site/map.yaml" };
        bench.StartMosquitto();
        bench.StartDaemon();
        Observer broker = await bench.ObserveAsync();
        JsonNode map = await broker.NewestAsync("map");
        await bench.StartStationAsync();
        await using Screen screen = await browser.OpenAsync(bench.StationAddress);
        double width = map.Real("width") * map.Real("resolution");
        double height = map.Real("height") * map.Real("resolution");
        Task ColorAsync(double x, double y, string condition) =>
            screen.UntilColorAsync(x + width / 2, y + height / 2, condition, width, height);

        await screen.Expect("#credit").ToContainTextAsync("© OpenStreetMap contributors");
        await screen.Expect("#position").ToContainTextAsync("height 10");
        await ColorAsync(-20, 0, "red > 228");
        await ColorAsync(20, 0, "red < 215");
        await ColorAsync(-27, 27, "blue > red + 40");

        // The crest hides the far slope from an observer at the foot of the near one.
        await broker.OrderAsync(
            "setThreats",
            """ "threats": [{ "x": -45, "y": -20, "severity": 0, "lineOfSight": true }] """
        );
        await screen[".threat-pin"].ClickAsync();
        await ColorAsync(-20, 0, "blue > green + 20");
        await ColorAsync(20, 0, "blue < green + 5");
        broker.AssertMessagesFitTheirSchemas();
    }

    /// <summary>110 m square. A ridge runs north through the middle, with a pond to its west.</summary>
    private static async Task ImportRidgeAsync(Bench bench)
    {
        const int side = 41;
        string row = string.Join(
            ' ',
            Enumerable.Range(0, side).Select(column => 106 - 0.8 * Math.Abs(column - side / 2))
        );
        string header = $"ncols {side}\nnrows {side}\nxllcenter 9.9994\nyllcenter -0.0006\ncellsize 0.00003\n";
        string ridge = bench.Scratch.Write("ridge.asc", header + string.Join('\n', Enumerable.Repeat(row, side)));
        bench.Scratch.Write(
            "ridge.prj",
            """
            GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137,298.257223563]],
              PRIMEM["Greenwich",0],UNIT["Degree",0.0174532925199433]]
            """
        );
        string pond = bench.Scratch.Write(
            "pond.osm",
            """
            <osm version="0.6">
              <node id="1" lat="0.0002" lon="9.9996"/><node id="2" lat="0.0002" lon="9.9999"/>
              <node id="3" lat="0.0004" lon="9.99975"/>
              <way id="4"><nd ref="1"/><nd ref="2"/><nd ref="3"/><nd ref="1"/><tag k="natural" v="water"/></way>
            </osm>
            """
        );
        string[] flags = ["--bounds=-0.0005,9.9995,0.0005,10.0005", "--resolution=0.5"];
        using Child import = Child.Planner(["import", ridge, pond, "--out", bench.Scratch.PathOf("site"), .. flags]);
        Assert.True(await import.ExitAsync() == 0, import.Error);
    }

    private static async Task<string> DownloadAsync(Screen screen, string button)
    {
        IDownload download = await screen.Page.RunAndWaitForDownloadAsync(() => screen[button].ClickAsync());
        return await File.ReadAllTextAsync(await download.PathAsync(), Repository.Cancel);
    }
}
