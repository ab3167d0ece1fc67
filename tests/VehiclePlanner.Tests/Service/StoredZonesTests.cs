namespace VehiclePlanner.Tests;

public sealed class StoredZonesTests : IDisposable
{
    private static readonly string Sample = File.ReadAllText(
        Repository.PathOf("tests/VehiclePlanner.Tests/Samples/zones-1.json")
    );

    private readonly Scratch scratch = new();

    [Fact]
    public void FormatOneOpensAndIsWrittenBackTheSame()
    {
        string path = scratch.Write("zones.json", Sample);
        var store = new StateStore(scratch.Folder);
        ZonesInForce zones = store.LoadZones(Assert.Fail);
        Assert.Equal(Enum.GetValues<ZoneKind>(), zones.Zones.All.Select(zone => zone.Kind));
        File.Delete(path);
        store.Save(zones);
        Assert.Equal(Sample.Replace("\n", ""), File.ReadAllText(path));
    }

    [Theory]
    [InlineData("\"formatVersion\":1", "\"formatVersion\":2", "a later release")]
    [InlineData("\"keepOut\"", "\"keep\"", "must be one of")]
    [InlineData("{\"x\":2.5,\"y\":1},", "", "at least 3")]
    public void DamagedZonesAreSetAsideAndStayLostAcrossRestarts(string good, string bad, string cause)
    {
        List<string> warnings = [];
        scratch.Write("zones.json", Sample.Replace(good, bad));
        Assert.Same(ZonesInForce.Lost, new StateStore(scratch.Folder).LoadZones(warnings.Add));
        Assert.Same(ZonesInForce.Lost, new StateStore(scratch.Folder).LoadZones(warnings.Add));
        Assert.Contains(cause, Assert.Single(warnings));
        Assert.True(File.Exists(scratch.PathOf("zones.json.damaged-1")));
    }

    [Fact]
    public void AReplyToSetZonesWaitsUntilTheyAreOnTheDisk()
    {
        List<Reply> sent = [];
        var store = new StateStore(scratch.Folder);
        using var worker = new StorageWorker(store, 0, new HostWarnings(() => 0, scratch.Folder), sent.Add);
        worker.Note(new ZonesInForce("map", 1, new([Zones.KeepOut(0, 0, 1, 1)])));
        worker.SendWhenStored(new Reply("z", null) { Stores = StoredItem.Zones });
        Assert.Empty(sent);
        Assert.True(worker.StoreAndReply());
        Assert.Null(Assert.Single(sent).Refusal);
        Assert.Single(store.LoadZones(Assert.Fail).Zones.All);
    }

    [Fact]
    public void TheMostCornersFitACommandTheDiskAndARecordingsHeader()
    {
        Zone Octagon(int index) =>
            new($"zone {index}", ZoneKind.Slow, [.. Enumerable.Range(0, 8).Select(at => Point2.Polar(9, at * 0.7))])
            {
                MaxSpeed = 1,
            };

        var zones = new ZonesInForce("map", 1, new(Enumerable.Range(0, ZoneLimits.Zones).Select(Octagon)));
        Assert.Equal(ZoneLimits.CornersOfAll, zones.Zones.All.Sum(zone => zone.Polygon.Length));
        byte[] message = ZoneJson.Message(zones);
        Assert.InRange(message.Length, 0, LinkLimits.CommandBytes);
        Assert.Equal(ZoneLimits.Zones, GivenZones.Read(JsonInput.Parse(message, "test")["zones"]).Entries.Length);

        string path = scratch.Write("test.json", """{ "vehicleId": "test" }""");
        Threat[] threats = [.. Enumerable.Range(0, 500).Select(index => new Threat($"t{index}", new(index, 0), 1))];
        var config = new VehicleConfig(JsonInput.Load(path), path);
        var header = new RecordingHeader("boot", 1, config, new("map", 1, threats), Map: null) { Zones = zones };
        Assert.Equal(StoredZones.Write(zones), StoredZones.Write(RecordingHeader.Read(header.Write(), "test").Zones));
    }

    public void Dispose() => scratch.Dispose();
}
