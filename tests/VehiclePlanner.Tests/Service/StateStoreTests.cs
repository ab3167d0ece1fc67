namespace VehiclePlanner.Tests;

public sealed class StateStoreTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly List<string> warnings = [];

    [Fact]
    public void StoredThreatsOfFormatOneOpenAndAreWrittenBackTheSame()
    {
        string sample = File.ReadAllText(Repository.PathOf("tests/VehiclePlanner.Tests/Samples/threats-1.json"));
        string path = scratch.Write("threats.json", sample);
        var store = new StateStore(scratch.Folder);
        ThreatSet threats = store.LoadThreats(Assert.Fail);
        Assert.Equal(
            [new("tower", new(12.5, -3), 2, 0.5, 40, true), new Threat("gate", new(1, 2), 1)],
            threats.Threats
        );
        File.Delete(path);
        store.Save(threats);
        Assert.Equal(sample.Replace("\n", ""), File.ReadAllText(path));
    }

    [Fact]
    public void DamagedThreatsAreSetAsideAndStayLostAcrossRestarts()
    {
        scratch.Write("threats.json", "{ \"formatVersion\": 1, \"thr");
        Assert.Null(new StateStore(scratch.Folder).LoadThreats(warnings.Add).MapId);
        Assert.Null(new StateStore(scratch.Folder).LoadThreats(warnings.Add).MapId);
        Assert.Contains("threats.json.damaged-1", Assert.Single(warnings));
        Assert.EndsWith("\"thr", File.ReadAllText(scratch.PathOf("threats.json.damaged-1")));
    }

    [Theory]
    [InlineData(9, """{ "x": 1, "y": 2 }""", "a later release")]
    [InlineData(1, """{ "x": 1, "y": 2, "minRadius": 3, "maxRadius": 2 }""", "less than minRadius")]
    [InlineData(1, """{ "id": "a", "x": 1, "y": 2 }, { "id": "a", "x": 3, "y": 4 }""", "repeats the id")]
    public void StoredThreatsThatMakeNoSenseCountAsLost(int format, string threats, string cause)
    {
        scratch.Write(
            "threats.json",
            $$"""{ "formatVersion": {{format}}, "mapId": "a", "revision": 1, "threats": [{{threats}}] }"""
        );
        Assert.Null(new StateStore(scratch.Folder).LoadThreats(warnings.Add).MapId);
        Assert.Contains(cause, Assert.Single(warnings));
    }

    [Fact]
    public void NoDamagedFileTakesThePlaceOfAnEarlierOne()
    {
        foreach (string content in (string[])["first: [", "second: ["])
        {
            scratch.Write("map.yaml", content);
            Assert.Null(new StateStore(scratch.Folder).LoadMap(MapLimits.MapCells, warnings.Add, mayRepair: true));
        }

        Assert.Equal(["first: [", "second: ["], Directory.GetFiles(scratch.Folder).Order().Select(File.ReadAllText));
        Assert.Contains("map.yaml.damaged-2", warnings[1]);
    }

    [Fact]
    public void AWriteThatFailsHalfWayLeavesTheOldFile()
    {
        string path = scratch.Write("threats.json", "old");
        Assert.Throws<IOException>(() => OutputFile.Replace(path, file =>
            {
                file.Write("ne"u8);
                throw new IOException("No space left on device");
            }));
        Assert.Equal(["old"], Directory.GetFiles(scratch.Folder).Select(File.ReadAllText));
    }

    public void Dispose() => scratch.Dispose();
}
