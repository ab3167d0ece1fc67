using System.Text.RegularExpressions;
using System.Xml.Linq;
using VehiclePlanner.Sites;
using static VehiclePlanner.Tests.SiteSamples;

namespace VehiclePlanner.Tests;

// The yard, from -40 to 40 m east and -33 to 33 m north:
//
//   building round a courtyard     roof      pond with an island and a bridge from the south
//                                  shed
//   fence with a gate in the south           wall that runs 5 km east, and steps south of it
public sealed class ImportTests : IDisposable
{
    private const sbyte Free = OccupancyGrid.Free;
    private const sbyte Solid = OccupancyGrid.Occupied;
    private const sbyte Barrier = OccupancyGrid.Barrier;

    private readonly Scratch scratch = new();
    private readonly List<string> warnings = [];

    [Theory]
    [InlineData(0, 0, Solid)]
    [InlineData(-33, 15, Solid)]
    [InlineData(-25, 15, Free)]
    [InlineData(0, 20, Free)]
    [InlineData(18, 20, Barrier)]
    [InlineData(26, 17, Free)]
    [InlineData(25, 8, Free)]
    [InlineData(-20, -9.9, Barrier)]
    [InlineData(-25, -18, Free)]
    [InlineData(-25, -25, Free)]
    [InlineData(39, -9.9, Solid)]
    [InlineData(20.6, -21, Barrier)]
    public void TagsBecomeCells(double x, double y, sbyte expected)
    {
        OccupancyGrid map = Import(warnings, Yard());

        // A line that lies along the edge between two rows may be in either.
        sbyte[] cells = [map.At(new Point2(x, y + 0.15)), map.At(new Point2(x, y - 0.35))];
        Assert.Equal(expected, cells.Max());
        Assert.Empty(warnings);
    }

    [Theory]
    [InlineData(".osm.pbf")]
    [InlineData("-unpacked.osm.pbf")]
    [InlineData(".geojson")]
    public void EveryFormOfTheYardGivesTheSameMap(string ending)
    {
        OccupancyGrid map = Import(warnings, Yard(ending));
        Assert.Equal(Import(warnings, Yard()).Id, map.Id);
        Assert.Contains("OpenStreetMap", map.Credit);
    }

    [Fact]
    public void ElementsMayComeInAnyOrderAndDeletedOnesAreLeftOut()
    {
        XElement osm = XElement.Load(Yard());
        osm.ReplaceNodes(osm.Elements().Reverse());
        Assert.Equal(Import(warnings, Yard()).Id, Import(warnings, scratch.Write("turned.osm", osm.ToString())).Id);
        osm.Elements("way").Last().SetAttributeValue("action", "delete");
        Assert.Equal(Free, Import(warnings, scratch.Write("edited.osm", osm.ToString())).At(default));
    }

    [Fact]
    public void AnOutlineWithAMissingNodeIsClosedStraightAcross()
    {
        // The shed's north-east corner, and the north-west one of the building round the courtyard.
        string clipped = Regex.Replace(File.ReadAllText(Yard()), "<node id=\"(3|8)\".*", "");
        OccupancyGrid map = Import(warnings, scratch.Write("clipped.osm", clipped));
        Assert.Equal(Solid, map.At(new Point2(-3, -2)));
        Assert.Equal(Free, map.At(new Point2(3, 2)));
        Assert.Equal(Solid, map.At(new Point2(-17, 8)));
        Assert.Contains(
            "2 buildings, waters or barriers name nodes or ways that the file lacks",
            Assert.Single(warnings)
        );
    }

    [Fact]
    public void TheSeaIsOnTheRightOfAWholeCoastline()
    {
        OccupancyGrid Coast(double end) =>
            Import(
                warnings,
                scratch.Write("c.json", Feature("\"natural\":\"coastline\"", "LineString", Line(-900, 0, 0, 5, end, 0)))
            );

        OccupancyGrid map = Coast(900);
        Assert.Equal(Barrier, map.At(new Point2(10, -20)));
        Assert.Equal(Free, map.At(new Point2(10, 20)));
        Assert.Empty(warnings);
        Assert.Equal(Free, Coast(20).At(new Point2(10, 20)));
        Assert.Contains("coastline ends within the map", Assert.Single(warnings));
    }

    [Theory]
    [InlineData("", Barrier)]
    [InlineData("\"Building\":true", Solid)]
    [InlineData("\"other_tags\":\"\\\"building\\\"=>\\\"shed\\\"\"", Solid)]
    [InlineData("\"tags\":{\"natural\":\"water\"}", Barrier)]
    [InlineData("\"building\":\"no\"", Free)]
    [InlineData("\"barrier\":\"wall\"", Free)]
    [InlineData("\"building\":\"yes\",\"location\":\"underground\"", Free)]
    [InlineData("\"building\":\"yes\",\"min_height\":\"12 ft\"", Free)]
    public void APolygonsPropertiesSayWhatIsInsideIt(string properties, sbyte expected)
    {
        string polygon = Feature(properties, "Polygon", $"[{Line(-5, -5, 5, -5, 5, 5, -5, 5)}]");
        OccupancyGrid map = Import(warnings, scratch.Write("p.geojson", polygon));
        Assert.Equal(expected, map.At(default));
        Assert.Null(map.Credit);
    }

    [Theory]
    [InlineData(12, Barrier)]
    [InlineData(13, Free)]
    public void GroundSteeperThanTheLimitBlocksTheWayAndGroundWithNoHeightIsUnknown(
        double maxSlopeDegrees,
        sbyte expected
    )
    {
        // The plane's slope is 12.6 degrees.
        var import = new SiteImport(warnings.Add, _ => { })
        {
            MaxSlopeDegrees = maxSlopeDegrees,
            Bounds = new GeoBox(47.9997, 10.9995, 48.0003, 11.0005),
        };
        OccupancyGrid map = import.Run([Yard(), SiteSamples.Raster("plain.tif")]).Map;
        Assert.Equal(expected, map.At(new Point2(10, 0)));
        Assert.Equal(Solid, map.At(default));
        Assert.Equal(OccupancyGrid.Unknown, map.At(new Point2(0, 30)));
    }

    [Fact]
    public void GroundBeyondAnExtractIsUnknown()
    {
        var import = new SiteImport(warnings.Add, _ => { })
        {
            Resolution = 1,
            Bounds = new GeoBox(47.999, 10.999, 48.001, 11.001),
        };
        OccupancyGrid map = import.Run([Yard()]).Map;
        Assert.Equal(Free, map.At(new Point2(0, 30)));
        Assert.Equal(OccupancyGrid.Unknown, map.At(new Point2(0, 40)));
        Assert.Contains("beyond the bounds", Assert.Single(warnings));
    }

    [Theory]
    [InlineData("--bounds 10.9,47.9,11.1,48.1", "nothing within the bounds")]
    [InlineData("--bounds 48.1,10.9,47.9,11.1", "south below north")]
    [InlineData("--bounds 47.9,10.9,48.1,11.1 --resolution 0.1", "past the limit")]
    [InlineData("--bounds 40,0,50,20", "100 km a side")]
    public async Task BadBoundsAreRefused(string flags, string cause) =>
        (await Shell.RunAsync(["import", Yard(), "--out", scratch.Folder, .. flags.Split(' ')])).AssertRefused(cause);

    [Fact]
    public async Task TheDaemonAndTheSimulatorTakeTheDatumFromTheMap()
    {
        await Shell.SucceedAsync("import", Yard(), "--out", scratch.Folder);
        string path = scratch.Write(
            "v.json",
            """
            { "vehicleId": "v", "map": { "file": "map.yaml" }, "gps": { "device": "ports/gps" },
              "simulation": { "start": { "x": 10, "y": 0 } } }
            """
        );
        var config = new VehicleConfig(JsonInput.Load(path), path);
        Assert.Equal(Middle, config.LoadMap(Assert.Fail).Datum);
        Assert.Contains(new SimulatedRig(config, Assert.Fail).Devices, device => device.Name == "gps");
    }

    [Fact]
    public async Task AVehicleWithRtkDrivesThroughTheGate()
    {
        await Shell.SucceedAsync("import", Yard(), "--out", scratch.Folder);
        const string start = "simulation:start:x=-30 simulation:start:y=-29 localization:trust=gps";
        const string datum = "map:datum:latitude=48 map:datum:longitude=11 map:datum:yawDegrees=0";
        using var run = new SimulatedRun($"{SimulatedRun.Unaided} {start} {datum}", map: scratch.PathOf("map.yaml"));
        run.Run(2);
        run.Ticked = () => Assert.Equal(Free, run.Map.Grid.At(run.World.Pose.Position));
        var goal = new Point2(-28, -21);
        Assert.Null(run.Send(new SetGoal(null, Middle.ToLatLon(goal), AutoSelect: true)));
        Assert.Equal(Mode.Arrived, run.Finish());
        Assert.InRange(run.World.Pose.Position.DistanceTo(goal), 0, 0.5);
    }

    public void Dispose() => scratch.Dispose();
}
