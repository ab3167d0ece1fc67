namespace VehiclePlanner.Tests;

public sealed class DiscardMapTests
{
    private const string Settings = $"{SimulatedRun.Driving} mapping:size=30";

    [Fact]
    public void TheOldMapDatumAndThreatsComeBack()
    {
        using var run = new SimulatedRun(Settings);
        Assert.Equal(RefusalReason.NotReady, run.Send(new DiscardMap()));
        Assert.Null(run.Send(new SetThreats([new Threat("post", new Point2(10, 9), Severity: 1)])));
        ThreatSet threats = run.Last<ThreatSet>();
        MapAWhile(run);
        Assert.Null(run.Send(new DiscardMap()));
        Assert.Equal((Phase.Idle, false), (run.State.Phase, run.State.IsMapping));
        Assert.Equal(default, run.LastWheelCommand);

        run.Run(3);
        Assert.Same(run.Map, Assert.IsType<InfoReport>(run.Reports.FindLast(IsAboutTheMap)).Map);
        Assert.Same(threats, run.Last<ThreatSet>());
        Assert.Equal(run.Config.Datum, run.Perception.Localizer.Datum);
        Assert.InRange(run.PositionError, 0, 0.1);
        run.SetOut(goal: new Point2(5, 3));
        Assert.Equal(Mode.Arrived, run.Finish());
    }

    [Theory]
    [InlineData("gps")]
    [InlineData("gps map.file")]
    public void APoseInTheFrameThatWasGivenUpIsNotKept(string without)
    {
        using var run = new SimulatedRun(Settings, without);
        Assert.Null(run.Perception.Pose);
        MapAWhile(run);

        // Starting over keeps the new frame, which is still not the old map's.
        MapAWhile(run);
        Assert.Null(run.Send(new DiscardMap()));
        Assert.Null(run.Perception.Pose);
        Assert.Equal(RefusalReason.NotReady, run.Send(new SaveMap()));
        Assert.Equal(without.Contains("map.file", StringComparison.Ordinal), run.Problems.Contains("noMap"));
    }

    [Fact]
    public void AResultOfAMapThatWasGivenUpChangesNothing()
    {
        using var run = new SimulatedRun(Settings);
        MapAWhile(run);
        run.IsPlannerStalled = true;
        run.Run(2.1);
        Assert.Null(run.Send(new DiscardMap()));
        run.IsPlannerStalled = false;
        run.Run(0.5);
        Assert.IsType<InfoReport>(run.Reports.FindLast(IsAboutTheMap));
    }

    private static bool IsAboutTheMap(Report report) => report is InfoReport or MapView;

    private static void MapAWhile(SimulatedRun run)
    {
        Assert.Null(run.Send(new StartMapping()));
        for (int press = 0; press < 30; press++)
            Assert.Null(run.Send(new Jog(new(0.4, 0))));
        Assert.NotNull(run.Last<MapView>());
    }
}
