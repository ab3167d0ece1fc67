using static VehiclePlanner.Tests.SiteSamples;

namespace VehiclePlanner.Tests;

/// <summary>A bridge from 20 m west to 20 m east, over a line that runs north through the middle.</summary>
public sealed class BridgeTests : IDisposable
{
    private const string River = "\"waterway\":\"river\"";

    private readonly Scratch scratch = new();

    [Theory]
    [InlineData("footway", "yes", 1, River, true)]
    [InlineData("footway", "yes", 1, "\"railway\":\"rail\"", false)]
    [InlineData("footway", "yes", 2, River, false)]
    [InlineData("primary", "viaduct", 1, River, false)]
    [InlineData("motorway", "yes", 1, River, false)]
    [InlineData("trunk_link", "yes", 1, River, false)]
    public void OnlyALowBridgeOverWaterIsAWay(string highway, string bridge, int layer, string beneath, bool isOpen)
    {
        OccupancyGrid map = Crossing($"\"highway\":\"{highway}\",\"bridge\":\"{bridge}\",\"layer\":{layer}", beneath);
        Assert.Equal(isOpen, IsFree(map, new(-25, 0), new(25, 0)));
    }

    [Theory]
    [InlineData(River, false)]
    [InlineData("\"highway\":\"service\"", true)]
    public void ABridgeOverWaterIsEnteredOnlyByItsEnds(string beneath, bool areSidesOpen)
    {
        OccupancyGrid map = Crossing("\"highway\":\"footway\",\"bridge\":\"yes\"", beneath);
        Assert.Equal(areSidesOpen, IsFree(map, new(-10, -5), new(-10, 0)));
        Assert.Equal(areSidesOpen, IsFree(map, new(10, 5), new(10, 0)));
        Assert.True(IsFree(map, new(-25, 1.2), new(25, 1.2)));
        Assert.True(IsFree(map, new(21, -5), new(21, 5)));
    }

    public void Dispose() => scratch.Dispose();

    private static bool IsFree(OccupancyGrid map, Point2 from, Point2 to) =>
        Enumerable.Range(0, 501).All(step => map.At(from.Toward(to, step / 500.0)) == OccupancyGrid.Free);

    private OccupancyGrid Crossing(string bridge, string beneath)
    {
        string over = Feature(bridge, "LineString", Line(-20, 0, 20, 0));
        string under = Feature(beneath, "LineString", Line(0, -50, 0, 50));
        string shed = Feature("\"building\":\"yes\"", "Polygon", $"[{Line(30, 20, 35, 20, 35, 25, 30, 25)}]");
        return Import([], scratch.Write("crossing.geojson", $"{over}\n{under}\n{shed}"));
    }
}
