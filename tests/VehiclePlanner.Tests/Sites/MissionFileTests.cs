using VehiclePlanner.Sites;

namespace VehiclePlanner.Tests;

public sealed class MissionFileTests
{
    private const string Track =
        "<trk><trkseg><trkpt lat='1' lon='2'/></trkseg><trkseg><trkpt lat='3' lon='4'/></trkseg></trk>";
    private const string Route = "<rte><rtept lat='5' lon='6'/></rte>";
    private const string Waypoint = "<wpt lat='7' lon='8'/>";

    private readonly List<string> warnings = [];

    [Theory]
    [InlineData("husky_waypoints.gpx")]
    [InlineData("google_earth_fence.kml")]
    [InlineData("qgc_mission_with_fence.plan")]
    public void RealFilesHaveTheExpectedStopsAndFences(string name)
    {
        static LatLon? PlaceOf(JsonNode place) =>
            place is null ? null : new LatLon((double)place["latitude"], (double)place["longitude"]);

        JsonArray all = Repository.ReadJson(Repository.Data("sites/expected.json"))["missions"].AsArray();
        JsonNode expected = all.Single(entry => (string)entry["file"] == name);
        MissionFile mission = MissionFile.Load(Repository.Data($"sites/{name}"), warnings.Add);
        Assert.Empty(warnings);
        Assert.Equal((int)expected["waypoint_count"], mission.Stops.Length);
        Assert.Equal(PlaceOf(expected["first"]), mission.Stops.FirstOrDefault()?.Point.OnEarth);
        Assert.Equal(PlaceOf(expected["last"]), mission.Stops.LastOrDefault()?.Point.OnEarth);
        Assert.Equal(expected["fences"].AsArray().Count, mission.Fences.Length);
        foreach ((JsonNode wanted, Fence fence) in expected["fences"].AsArray().Zip(mission.Fences))
        {
            Assert.Equal((bool?)wanted["inclusion"], fence.Kind is null ? null : fence.Kind == FenceKind.KeepIn);
            Assert.Equal((int?)wanted["vertex_count"] ?? 1, fence.Corners.Length);
            Assert.Equal(PlaceOf(wanted["first"] ?? wanted["centre"]), fence.Corners[0]);
            Assert.Equal((double?)wanted["radius_m"], fence.RadiusMetres);
        }
    }

    [Theory]
    [InlineData("gpx", "Gate", null, 0, 0)]
    [InlineData("kml", "Gate", 90.0, 30, 1)]
    [InlineData("geojson", "Gate", 90.0, 30, 1)]
    [InlineData("plan", null, 90.0, 30, 1)]
    public void EachFormatGivesWhatItHas(string format, string name, double? heading, double wait, int fences)
    {
        MissionFile mission = Parse(MissionSamples.Of(format));
        GivenStop first = MissionBuilder.StopAt(new LatLon(48.00002, 11.00012));
        first = first with { Name = name, CompassDegrees = heading, WaitSeconds = wait };
        Assert.Equal([first, MissionBuilder.StopAt(new LatLon(48.00008, 11.00003))], mission.Stops);
        Assert.Equal((fences, format == "plan"), (mission.Fences.Length, mission.ReturnsHome));
        Assert.Empty(warnings);
    }

    [Theory]
    [InlineData(Track, "1 3", 0)]
    [InlineData(Waypoint + Track, "7", 1)]
    [InlineData(Waypoint + Route + Track, "5", 1)]
    [InlineData(Waypoint + Route + Route, "7", 1)]
    [InlineData(Waypoint + "<rte/>", "7", 0)]
    public void WhatIsLeftOutOfAGpxFileGetsAWarning(string content, string latitudes, int warned)
    {
        GivenStop[] stops = Parse($"<gpx>{content}</gpx>").Stops;
        Assert.Equal(latitudes, string.Join(' ', stops.Select(stop => stop.Point.OnEarth.Value.Latitude)));
        Assert.Equal(warned, warnings.Count);
    }

    [Theory]
    [InlineData("gpx", "48.00002", "48,00002", "decimal point")]
    [InlineData("gpx", "48.00002", "148", "latitude must be a number from -90 to 90")]
    [InlineData("gpx", "<gpx ", "<!DOCTYPE gpx [<!ENTITY e 'x'>]><gpx ", "entities are not expanded")]
    [InlineData("kml", "<kml ", "<!DOCTYPE kml [<!ENTITY e SYSTEM 'other.txt'>]><kml ", "entities are not expanded")]
    [InlineData("kml", "11.00003,48.00008", "11,00003,48,00008", "with decimal points")]
    [InlineData("kml", "11.00007,48.00006 ", "", "has 2 corners")]
    [InlineData("kml", "<kml ", "PK", "Unzip it")]
    [InlineData("geojson", "keepOut", "keep out", "must be one of keepOut, keepIn")]
    [InlineData("geojson", "radius", "size", "needs a 'radius'")]
    [InlineData("geojson", "30", "-1", "'waitSeconds' must be a number from 0")]
    [InlineData("plan", "geoFence", "fences", "geoFence")]
    [InlineData("plan", "\"command\": 93", "\"command\": 177", "is a jump")]
    [InlineData("plan", "\"command\": 93", "\"command\": 20", "after the return")]
    [InlineData("plan", "\"command\": 93", "\"complexItemType\": \"StructureScan\"", "is a pattern")]
    [InlineData("plan", "\"frame\": 3", "\"frame\": 1", "not one of latitude and longitude")]
    public void WhatWouldBeMisreadIsRefused(string format, string part, string replacement, string cause) =>
        AssertRefused(MissionSamples.Of(format).Replace(part, replacement), cause);

    [Theory]
    [InlineData(Waypoint, 101, "more stops than the limit of 100")]
    [InlineData(Track, 2, "Keep only the one to drive")]
    [InlineData("<a>", 100, "nested deeper than the limit")]
    [InlineData("<a/>", 200_001, "more elements and attributes than the limit")]
    [InlineData("     ", 1 << 20, "larger than the limit")]
    [InlineData("", 0, "no stop or fence")]
    public void TooMuchOrNothingIsRefused(string repeated, int times, string cause) =>
        AssertRefused($"<gpx>{string.Concat(Enumerable.Repeat(repeated, times))}</gpx>", cause);

    [Fact]
    public void AFencesZonesNeverAllowMoreThanItDoes()
    {
        var datum = new Datum(48, 11, 0);
        var circle = new Fence("round", null, [new LatLon(48, 11)]) { RadiusMetres = 100 };
        Point2[] outer = circle.Place(datum, FenceKind.KeepOut).Single().Polygon;
        Assert.Equal(100, ((outer[0] + outer[1]) * 0.5).Length, 1e-6);
        Assert.Equal(100, circle.Place(datum, FenceKind.KeepIn).Single().Polygon[0].Length, 1e-6);

        const string rings = "[[[0,0],[9,0],[0,9]], [[1,1],[2,1],[1,2]]]";
        Fence holed = Parse($$"""{"type": "Polygon", "coordinates": {{rings}}}""").Fences.Single();
        Assert.Equal(
            [ZoneKind.KeepIn, ZoneKind.KeepOut],
            holed.Place(datum, FenceKind.KeepIn).Select(zone => zone.Kind)
        );
    }

    [Theory]
    [InlineData("gpx", "must be a number")]
    [InlineData("kml", "a position must be")]
    [InlineData("geojson", "a position must be")]
    [InlineData("plan", "params")]
    public void ADamagedFileIsReadOrRefused(string format, string lateRefusal)
    {
        byte[] sample = Encoding.UTF8.GetBytes(MissionSamples.Of(format));
        FuzzOutcome<int> outcome = Mutator.Try(sample, 1000, 16 << 20, bytes =>
            Parse(Encoding.UTF8.GetString(bytes)).Stops.Length
        );
        Assert.Contains(outcome.Refusals, refusal => refusal.Contains(lateRefusal, StringComparison.Ordinal));
    }

    private MissionFile Parse(string text) => MissionFile.Parse(text, "f", warnings.Add);

    private void AssertRefused(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Parse(text)).Message);
}
