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
        await screen.UntilColorAsync(3.3, 8, "red === 0 && green === 200");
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
        IEnumerable<XElement> points = XDocument.Parse(await DownloadAsync(screen, "#export-gpx")).Descendants(gpx + "rtept");
        Assert.Equal(line, points.Select(point => ((double)point.Attribute("lon"), (double)point.Attribute("lat"))));

        int mark = broker.Mark;
        string end = string.Create(CultureInfo.InvariantCulture, $$"""{ "latitude": {{line[^1].Y}}, "longitude": {{line[^1].X}} }""");
        string id = (await broker.OrderAsync("setGoal", $""" "goal": {end} """)).Word("id");
        JsonNode again = await broker.AwaitSinceAsync(mark, "front", body => body.Word("commandId") == id);
        Assert.Equal(front["goal"].Real("x"), again["goal"].Real("x"), 0.005);
        Assert.Equal(front["goal"].Real("y"), again["goal"].Real("y"), 0.005);
    }

    private static async Task<string> DownloadAsync(Screen screen, string button)
    {
        IDownload download = await screen.Page.RunAndWaitForDownloadAsync(() => screen[button].ClickAsync());
        return await File.ReadAllTextAsync(await download.PathAsync(), Repository.Cancel);
    }
}
