namespace VehiclePlanner.Tests;

/// <summary>Zones on a vehicle, judged by where the simulator's body truly goes.</summary>
public sealed class ZoneMissionTests
{
    private static readonly Zone NearGate = Zones.KeepOut(6.5, 0, 7.5, 5);

    [Theory]
    [InlineData(SimulatedRun.Driving)]
    [InlineData(SimulatedRun.Unaided)]
    public void AZoneDrawnAcrossThePathSendsTheVehicleRound(string settings)
    {
        using var run = new SimulatedRun(settings);
        run.SetOut();
        run.RunUntil(() => run.World.Pose.X > 4, seconds: 10);
        Assert.Null(run.Send(Zones.Set(NearGate)));
        Zones.Watch(run, NearGate);
        Assert.Equal(Mode.Arrived, run.Finish());
        Assert.InRange(run.World.Pose.Position.DistanceTo(new(12, 3)), 0, 0.3);
    }

    [Fact]
    public void WithNoWayLeftItHoldsWithoutWaitingAndGoesOnOnceTheZoneHasGone()
    {
        using var run = new SimulatedRun(SimulatedRun.Unaided);
        run.SetOut();
        run.Run(2);
        run.Send(Zones.Set(Zones.KeepIn(0, 0, 6, 10)));
        Assert.Equal(Mode.Holding, run.Finish(seconds: 1));
        Assert.Contains("outside the keep-in zone 'KeepIn 0 0'", run.State.Hold.Message);

        run.Send(Zones.Set());
        Assert.Null(run.Send(new Resume()));
        Assert.Equal(Mode.Arrived, run.Finish());
    }

    [Fact]
    public void AnExposureZoneIsChargedAndEndsAMissionThatCannotAffordIt()
    {
        Zone strip = Zones.Box(ZoneKind.Exposure, 3, -1, 5, 11) with { Level = 0.5 };
        using var run = new SimulatedRun(SimulatedRun.Unaided);
        run.Send(Zones.Set(strip));
        run.SetOut(allowance: 1.5);
        run.RunUntil(() => run.World.Pose.X > 6, seconds: 10);
        Assert.InRange(run.State.Progress.Value.ExposureSpent, 0.95, 1.15);

        run.Send(Zones.Set(strip, Zones.Box(ZoneKind.Exposure, 9, -1, 11, 11) with { Level = 0.5 }));
        Assert.Equal(Mode.Holding, run.Finish());
        Assert.Equal("allowanceSpent", run.State.Hold.Code);
    }

    [Fact]
    public void NoPartOfTheBodyIsTooFastInASlowZoneAndThePathSaysSo()
    {
        Zone slow = Zones.Box(ZoneKind.Slow, 8, 0, 9, 10) with { MaxSpeed = 0.3 };
        using var run = new SimulatedRun(SimulatedRun.Driving);
        run.SetOut();
        run.Run(2);
        run.Send(Zones.Set(slow));
        Assert.Equal(0.3, run.Path.Speeds.Where((_, point) => Zones.IsIn(slow, run.Path.Points[point])).Max());

        List<double> inside = [];
        Point2 last = run.World.Pose.Position;
        run.Ticked = () =>
        {
            if (Zones.Outline(run.World).Any(point => Zones.IsIn(slow, point)))
                inside.Add(last.DistanceTo(run.World.Pose.Position) / SimulatedRun.Tick);
            last = run.World.Pose.Position;
        };
        Assert.Equal(Mode.Arrived, run.Finish());
        Assert.InRange(inside.Max(), 0.25, 0.31);
    }

    [Theory]
    [InlineData(0.5, 0)]
    [InlineData(0.5, 0.15)]
    [InlineData(0.02, 0)]
    [InlineData(-0.3, 0)]
    public void AJogStopsInsideAKeepInZoneWithRoomToTurnAway(double speed, double turnRate)
    {
        Zone pen = Zones.KeepIn(1.1, 1, Math.Abs(speed) < 0.1 ? 2.85 : 4.5, 5);
        using var run = new SimulatedRun(SimulatedRun.Unaided);
        run.Send(Zones.Set(pen));
        Zones.Watch(run, pen);
        Assert.False(Zones.JogUntil(run, new(speed, turnRate), () => false));
        Assert.Contains("keep-in zone 'KeepIn 1.1 1'", run.Last<Reply>().Refusal.Message);

        double yaw = run.World.Pose.Yaw;
        Assert.True(Zones.JogUntil(run, new(0, 0.8), () => Math.Abs(Angles.Wrap(run.World.Pose.Yaw - yaw)) > 1.6));
    }

    [Fact]
    public void AVehicleUnderANewZoneHoldsAndCanBeJoggedOutButNotDeeperIn()
    {
        Zone over = Zones.KeepOut(3, 0, 6.5, 6);
        using var run = new SimulatedRun(SimulatedRun.Unaided);
        run.SetOut();
        run.RunUntil(() => run.World.Pose.X > 3.2, seconds: 10);
        run.Send(Zones.Set(over));
        Assert.Equal(Mode.Holding, run.Finish(seconds: 1));
        Assert.Contains("inside the keep-out zone", run.State.Hold.Message);
        Assert.Contains("inForbiddenZone", run.Problems);
        Assert.Equal(RefusalReason.NotReady, run.Send(new Jog(new(0.3, 0))));

        Assert.True(Zones.JogUntil(run, new(0, 0.8), () => Math.Abs(run.World.Pose.Yaw) > 2.8));
        Assert.True(Zones.JogUntil(run, new(0.4, 0), () => run.World.Pose.X < 2.1));
        Assert.DoesNotContain("inForbiddenZone", run.Problems);
        Assert.Null(run.Send(new Resume()));
        Zones.Watch(run, over);
        Assert.Equal(Mode.Arrived, run.Finish());
    }

    [Fact]
    public void AVehicleThatBacksOutStopsForAZoneBehindIt()
    {
        using SimulatedRun run = BlockageTests.Waiting(SimulatedRun.Unaided);
        Assert.True(run.RunUntil(() => run.State.Phase == Phase.Backing, seconds: 20));
        Zone behind = Zones.KeepOut(4, 0, run.World.Pose.X - 1, 10);
        run.Send(Zones.Set(behind));
        Zones.Watch(run, behind);
        Assert.Equal((Mode.Holding, "noRoute"), (run.Finish(seconds: 2), run.State.Hold?.Code));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void WithPlainGpsItKeepsMetresAwayAndDoesNotSeekItsHeadingIntoAZone(bool hasCompass)
    {
        Zone ahead = hasCompass ? Zones.KeepOut(26, 0, 28, 17) : Zones.KeepOut(21, 0, 23, 17);
        using var scratch = new Scratch();
        using var run = new SimulatedRun(
            $"{SimulatedRun.Unaided} {SimulatedRun.PlainGps} safety:maxPositionSigma=3 simulation:gps:driftSeconds=60 "
                + $"simulation:gps:heading={hasCompass} simulation:start:x=14 simulation:start:y=15",
            map: scratch.WriteMap("field", 48, 32, (_, _) => false)
        );
        run.Send(Zones.Set(ahead));
        Zones.Watch(run, ahead);
        run.Run(2);
        Assert.Null(run.Send(new SetGoal(new(38, 15), AutoSelect: true)));
        Assert.Equal(hasCompass ? Mode.Arrived : Mode.Holding, run.Finish());
        Assert.Equal(hasCompass ? null : "zoneAhead", run.State.Hold?.Code);
    }

    [Fact]
    public void WithoutAPoseAKeepOutZoneForbidsAJog()
    {
        using var run = new SimulatedRun(SimulatedRun.Driving, without: "gps");
        Assert.Null(run.Perception.Pose);
        run.Send(Zones.Set(NearGate));
        Assert.Equal(RefusalReason.NotReady, run.Send(new Jog(new(0.3, 0))));
        Assert.Contains("Set the pose", run.Last<Reply>().Refusal.Message);
        run.Send(new SetPose(run.World.Pose));
        run.Run(1);
        Assert.Null(run.Send(new Jog(new(0.3, 0))));
    }

    [Fact]
    public void CornersOnEarthArePlacedByTheDatum()
    {
        using var run = new SimulatedRun();
        IEnumerable<string> corners = NearGate
            .Polygon.Select(run.Map.GeoMap.Datum.ToLatLon)
            .Select(at => $$"""{ "latitude": {{at.Latitude}}, "longitude": {{at.Longitude}} }""");
        string list = $$"""[{ "kind": "keepOut", "polygon": [{{string.Join(',', corners)}}] }]""";
        Assert.Null(run.Send(new SetZones(GivenZones.Read(JsonInput.Parse(Encoding.UTF8.GetBytes(list), "test")))));
        Point2[] placed = Assert.Single(run.Last<ZonesInForce>().Zones.All).Polygon;
        Assert.All(placed.Zip(NearGate.Polygon), pair => Assert.InRange(pair.First.DistanceTo(pair.Second), 0, 1e-3));
    }

    [Fact]
    public void AnEditOfAnOlderRevisionReplacesNothing()
    {
        using var run = new SimulatedRun();
        Assert.Null(run.Send(Zones.Set(NearGate) with { BaseRevision = 0 }));
        Assert.Null(run.Send(new SetThreats([new("t", new(9, 5), 1)]) { BaseRevision = 0 }));
        Assert.Equal(RefusalReason.StalePlan, run.Send(Zones.Set() with { BaseRevision = 0 }));
        Assert.Equal(RefusalReason.StalePlan, run.Send(new SetThreats([]) { BaseRevision = 0 }));
        Assert.Contains("at revision 1", run.Last<Reply>().Refusal.Message);
        Assert.Single(run.Last<ZonesInForce>().Zones.All);
        Assert.Single(run.Last<ThreatSet>().Threats);
        Assert.Null(run.Send(Zones.Set() with { BaseRevision = 1 }));
    }

    [Theory]
    [InlineData("another map")]
    [InlineData(null)]
    public void ZonesThatAreLostOrOfAnotherMapStopPlanningUntilTheyAreSetAgain(string mapId)
    {
        using var run = new SimulatedRun(zones: new(mapId, 4, mapId is null ? ZoneSet.None : new([NearGate])));
        Assert.Contains("zonesNotSet", run.Problems);
        Assert.Equal(RefusalReason.NotReady, run.Send(new SetGoal(new(12, 3))));
        Assert.Contains("zonesNotBinding", run.Problems);
        run.Send(Zones.Set(NearGate));
        Assert.Equal(mapId is null ? 5 : 6, run.Last<ZonesInForce>().Revision);
        Assert.Null(run.Send(new SetGoal(new(12, 3))));
    }

    [Fact]
    public void ATickBesideZonesAllocatesNothing()
    {
        using var run = new SimulatedRun(SimulatedRun.Unaided);
        run.Send(Zones.Set(Zones.KeepOut(1, 3.8, 6, 5), Zones.Box(ZoneKind.Slow, 3, 0, 6, 9) with { MaxSpeed = 0.5 }));
        run.SetOut();
        run.Run(2);
        int quietTicks = 0;
        run.Ticked = () => quietTicks += run.BytesAllocated == 0 ? 1 : 0;
        run.Run(2);
        Assert.InRange(quietTicks, 80, 100);
    }
}
