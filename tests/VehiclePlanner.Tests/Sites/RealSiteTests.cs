using VehiclePlanner.Sites;

namespace VehiclePlanner.Tests;

/// <summary>Real files, against what GDAL and osmium say of them.</summary>
public sealed class RealSiteTests
{
    private static JsonNode Expected(string kind, string name) =>
        Repository
            .ReadJson(Repository.Data("sites/expected.json"))[kind]
            .AsArray()
            .Single(entry => (string)entry["file"] == name);

    private static (OccupancyGrid Map, Datum Datum) Import(string name, GeoBox? bounds = null) =>
        new SiteImport(_ => { }, _ => { }) { Resolution = 0.5, Bounds = bounds }.Run([
            Repository.Data($"sites/{name}"),
        ]);

    private static LatLon PlaceOf(JsonNode probe) => new((double)probe["latitude"], (double)probe["longitude"]);

    [Theory]
    [InlineData("augsburg_campus.osm", "augsburg_campus.osm.pbf")]
    [InlineData("augsburg_campus.osm", "augsburg_campus.geojson")]
    [InlineData("helsinki_park.osm.pbf", "helsinki_park.osm.pbf")]
    public void BuildingsAndWaterBlockAndOpenGroundIsFree(string site, string file)
    {
        (OccupancyGrid map, Datum datum) = Import(file);
        Assert.All(Expected("osm", site)["probes"].AsArray(), probe =>
        {
            sbyte cell = map.At(datum.ToMap(PlaceOf(probe)));
            Assert.Equal((string)probe["expect"] == "free", cell == OccupancyGrid.Free);
            Assert.Equal(((string)probe["why"]).Contains("inside building"), OccupancyGrid.IsSolid(cell));
        });
    }

    [Fact]
    public void TheThreeFormsOfTheCampusGiveOneMap()
    {
        string id = Import("augsburg_campus.osm").Map.Id;
        Assert.Equal(id, Import("augsburg_campus.osm.pbf").Map.Id);
        Assert.Equal(id, Import("augsburg_campus.geojson", new GeoBox(48.33236, 10.89211, 48.3362, 10.8996)).Map.Id);
    }

    [Theory]
    [InlineData("minnesota_dem.tif")]
    [InlineData("ann_arbor_dsm_feet.tif")]
    [InlineData("tahoe_dem_geographic.tif")]
    [InlineData("west_bijou_gully.asc")]
    public void HeightsAndSlopesAreGdals(string file)
    {
        JsonNode expected = Expected("dem", file);
        (OccupancyGrid map, Datum datum) = Import(file);
        sbyte CellAt(JsonNode probe) => map.At(datum.ToMap(PlaceOf(probe)));

        Assert.All(expected["height_probes"].AsArray(), probe =>
        {
            Point2 cell = map.ToCells(datum.ToMap(PlaceOf(probe)));
            Assert.Equal((double)probe["height"], map.Heights[(int)cell.Y * map.Width + (int)cell.X], tolerance: 0.25);
        });
        Assert.All(expected["nodata_probes"].AsArray(), probe => Assert.Equal(OccupancyGrid.Unknown, CellAt(probe)));
        Assert.All(expected["slope_probes"].AsArray(), probe =>
            Assert.Equal((string)probe["expect"] == "steep" ? OccupancyGrid.Barrier : OccupancyGrid.Free, CellAt(probe))
        );
    }
}
