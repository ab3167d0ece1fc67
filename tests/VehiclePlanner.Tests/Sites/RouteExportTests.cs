using System.Xml.Linq;
using static VehiclePlanner.Tests.SiteSamples;

namespace VehiclePlanner.Tests;

public sealed class RouteExportTests : IDisposable
{
    private readonly Scratch scratch = new();

    [Fact]
    public async Task AnImportedYardIsPlannedOnByLatitudeAndItsRoutesGoOutAgain()
    {
        Shell import = await Shell.SucceedAsync("import", Yard(), "--out", scratch.Folder);
        Assert.Contains("localization.trust", import.Out);
        Assert.Contains("100 %", import.Error);
        Assert.Contains("© OpenStreetMap contributors", XElement.Load(scratch.PathOf("map.svg")).Value);

        // From the west of the shed into the fenced square, which only its gate leads into.
        LatLon goal = Middle.ToLatLon(new Point2(-25, -14));
        await Shell.SucceedAsync([
            "plan",
            "--map",
            scratch.PathOf("map.yaml"),
            "--nodes",
            "1500",
            "--latlon",
            "--start",
            "48 N, 10.9998 E",
            "--goal",
            $"{goal.Latitude},{goal.Longitude}",
            "--plot",
            scratch.PathOf("p.svg"),
            "--geojson",
            scratch.PathOf("r.json"),
            "--gpx",
            scratch.PathOf("r.gpx"),
        ]);
        Assert.Contains("© OpenStreetMap contributors", XElement.Load(scratch.PathOf("p.svg")).Value);
        JsonArray line = Repository
            .ReadJson(scratch.PathOf("r.json"))["features"][0]["geometry"]["coordinates"]
            .AsArray();
        LatLon[] places = [.. line.Select(pair => new LatLon((double)pair[1], (double)pair[0]))];
        Assert.Equal(new LatLon(48, 10.9998), places[0]);
        Assert.InRange(Middle.ToMap(places[^1]).DistanceTo(new Point2(-25, -14)), 0, 0.01);
        Assert.Contains(places, place => Middle.ToMap(place).Y < -25);

        XElement route = XElement
            .Load(scratch.PathOf("r.gpx"))
            .Elements()
            .First(element => element.Name.LocalName == "rte");
        IEnumerable<XElement> points = route.Elements().Where(element => element.Name.LocalName == "rtept");
        Assert.Equal(
            places,
            points.Select(point => new LatLon((double)point.Attribute("lat"), (double)point.Attribute("lon")))
        );
    }

    [Fact]
    public async Task RoutesCannotGoOutFromAMapWithNoDatum()
    {
        string map = scratch.WriteMap("m", 4, 4, (_, _) => false);
        Shell shell = await Shell.RunAsync(
            "plan",
            "--map",
            map,
            "--start",
            "1,1",
            "--goal",
            "3,3",
            "--gpx",
            scratch.PathOf("r.gpx")
        );
        shell.AssertRefused("where on Earth the map is");
    }

    public void Dispose() => scratch.Dispose();
}
