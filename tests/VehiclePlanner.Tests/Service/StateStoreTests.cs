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
        store.Save(threats);
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(sample), Repository.ReadJson(path)));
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
