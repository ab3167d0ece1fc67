namespace VehiclePlanner.Tests;

/// <summary>What becomes of zones and threats when the map or its datum changes.</summary>
public sealed class ChangedMapTests
{
    private const string Settings = $"{SimulatedRun.Unaided} mapping:size=30";

    private static readonly Zone Ahead = Zones.KeepOut(4, 0, 6, 10);
    private static readonly Threat Post = new("post", new Point2(10, 9), Severity: 1);

    [Fact]
    public void ZonesBindWhileMappingKeepsTheFrameAndOnTheMapThatIsSaved()
    {
        using var run = new SimulatedRun(Settings);
        run.Send(Zones.Set(Ahead));
        Zones.Watch(run, Ahead);
        Assert.Null(run.Send(new StartMapping()));
        Assert.False(Zones.JogUntil(run, new(0.4, 0), () => false));

        Save(run);
        Assert.Contains("zonesNotSet", run.Problems);
        Assert.DoesNotContain("zonesNotBinding", run.Problems);
        Assert.False(Zones.JogUntil(run, new(0.4, 0), () => false));
        Assert.Contains("keep-out zone", run.Last<Reply>().Refusal.Message);
    }

    [Fact]
    public void TheStateWarnsWhileMappingHasLeftTheZonesFrame()
    {
        using var run = new SimulatedRun(Settings, without: "gps");
        run.Send(Zones.Set(Ahead));
        Assert.Null(run.Send(new StartMapping()));
        run.Run(1);
        Assert.Contains("zonesNotBinding", run.Problems);
        Assert.Null(run.Send(new DiscardMap()));
        run.Run(1);
        Assert.DoesNotContain("zonesNotBinding", run.Problems);

        Assert.Null(run.Send(new StartMapping()));
        Save(run);
        Assert.Contains("zonesNotBinding", run.Problems);
        run.Send(Zones.Set(Ahead));
        run.Run(1);
        Assert.DoesNotContain("zonesNotBinding", run.Problems);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AnEditThatBeganOnTheOldMapIsRefused(bool wereEmpty)
    {
        using var run = new SimulatedRun(Settings);
        if (!wereEmpty)
        {
            run.Send(Zones.Set(Ahead));
            run.Send(new SetThreats([Post]));
        }

        int old = run.Last<ZonesInForce>().Revision;
        Assert.Null(run.Send(new StartMapping()));
        Save(run);
        Assert.Equal(RefusalReason.StalePlan, run.Send(Zones.Set(Ahead) with { BaseRevision = old }));
        Assert.Equal(RefusalReason.StalePlan, run.Send(new SetThreats([Post]) { BaseRevision = old }));
        Assert.Null(run.Send(Zones.Set(Ahead) with { BaseRevision = run.Last<ZonesInForce>().Revision }));
        Assert.Null(run.Send(new SetThreats([Post]) { BaseRevision = run.Last<ThreatSet>().Revision }));
    }

    [Theory]
    [InlineData("", true)]
    [InlineData("map:datum:latitude=52.00000001", true)]
    [InlineData("map:datum:latitude=52.00001", false)]
    [InlineData("map:datum:yawDegrees=31", false)]
    public void StoredSetsApplyOnlyUnderTheirOwnDatum(string change, bool apply)
    {
        using var scratch = new Scratch();
        var store = new StateStore(scratch.Folder);
        using var before = new SimulatedRun();
        before.Send(Zones.Set(Ahead));
        before.Send(new SetThreats([Post]));
        store.Save(before.Last<ZonesInForce>());
        store.Save(before.Last<ThreatSet>());

        using var run = new SimulatedRun(
            change,
            threats: store.LoadThreats(Assert.Fail),
            zones: store.LoadZones(Assert.Fail)
        );
        Assert.Equal(apply ? 1 : 2, run.Last<ThreatSet>().Revision);
        Assert.Equal(!apply, run.Problems.Contains("threatsNotSet"));
        Assert.Equal(!apply, run.Problems.Contains("zonesNotBinding"));
        run.Send(new SetThreats([Post]));
        Assert.Equal(apply, run.Send(new SetGoal(new(2, 6))) is null);
        run.Send(Zones.Set(Ahead));
        Assert.Null(run.Send(new SetGoal(new(2, 6))));
    }

    [Fact]
    public void SetsThatWereStoredWithoutADatumApplyUnderAny()
    {
        using var before = new SimulatedRun();
        string mapId = before.Map.Grid.Id;
        using var run = new SimulatedRun(threats: new(mapId, 1, [Post]), zones: new(mapId, 1, new([Ahead])));
        Assert.Null(run.Send(new SetGoal(new(2, 6))));
    }

    private static void Save(SimulatedRun run)
    {
        string oldId = run.Map.Grid.Id;
        run.Run(1);
        Assert.Null(run.Send(new SaveMap()));
        run.Run(1);
        Assert.NotEqual(oldId, run.Map.Grid.Id);
    }
}
