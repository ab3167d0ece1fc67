namespace VehiclePlanner.Tests;

/// <summary>What an observer sees of real hills and of a town, against GDAL's answers.</summary>
public sealed class RealTerrainSightTests : IDisposable
{
    private readonly Scratch scratch = new();

    [Theory]
    [InlineData("minnesota_dem.tif")]
    [InlineData("ann_arbor_dsm_feet.tif")]
    [InlineData("tahoe_dem_geographic.tif")]
    [InlineData("west_bijou_gully.asc")]
    public async Task NearlyEveryProbeIsSeenOrHiddenAsGdalSays(string file)
    {
        JsonArray files = Repository.ReadJson(Repository.Data("sites/expected.json"))["dem"].AsArray();
        JsonNode expected = files.Single(entry => entry.Word("file") == file)["viewshed"];
        await Shell.SucceedAsync("import", Repository.Data($"sites/{file}"), "--out", scratch.Folder);
        string threats = scratch.Write(
            "threats.json",
            $$"""
            { "threats": [{ "latitude": {{expected["observer"]["latitude"]}},
              "longitude": {{expected["observer"]["longitude"]}}, "height": 5, "lineOfSight": true }] }
            """
        );
        JsonArray probes = expected["probes"].AsArray();
        IEnumerable<string> places = probes.Select(probe => $"{probe["latitude"]},{probe["longitude"]}");

        Shell map = await Shell.SucceedAsync([
            "map",
            scratch.PathOf("map.yaml"),
            "--threats",
            threats,
            "--json",
            "--latlon",
            "--at",
            .. places,
        ]);

        IEnumerable<bool> seen = map.Json["points"].AsArray().Select(point => point["seenBy"].AsArray().Count > 0);
        int right = seen.Zip(probes).Count(pair => pair.First == pair.Second.Is("visible"));
        Assert.InRange(right, 0.97 * probes.Count, probes.Count);
    }

    public void Dispose() => scratch.Dispose();
}
