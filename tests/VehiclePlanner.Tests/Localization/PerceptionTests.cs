namespace VehiclePlanner.Tests;

public sealed class PerceptionTests
{
    [Fact]
    public void ThePoseIsTheAntennasLessItsOffsetAndWallsAreNoObstacles()
    {
        using var run = new SimulatedRun();
        run.Run(5);
        Assert.Equal(0, run.State.Pose.Value.Position.DistanceTo(new(2, 3)), 0.06);
        Assert.Equal(0.3, run.State.Pose.Value.Pose.Yaw, 0.01);
        Assert.Equal((0, 0), (run.State.Obstacles, run.Problems.Length));
    }

    [Theory]
    [InlineData("lidar:mount:upsideDown=true")]
    [InlineData("lidar:mount:upsideDown=false lidar:mount:yawDegrees=-40")]
    public void AnObstacleIsPlacedWhereItIsAndKeptWhileOutOfSight(string mount)
    {
        using var run = new SimulatedRun(mount);
        run.World.Drums.Add((new(4, 5), 0.2));
        run.Run(0.3);
        Assert.NotEmpty(run.Perception.Obstacles.Centres.ToArray());
        Assert.All(run.Perception.Obstacles.Centres.ToArray(), centre =>
            Assert.InRange(centre.DistanceTo(new(4, 5)), 0.05, 0.35)
        );

        run.World.Drums[0] = (new(3.1, 3.95), 0.3);
        run.Run(1);
        Assert.Contains(run.Perception.Obstacles.Centres.ToArray(), centre => centre.DistanceTo(new(4, 5)) < 0.35);
    }

    [Theory]
    [InlineData("simulation:gps:heading=false", "headingUnknown")]
    [InlineData("simulation:gps:quality=1 simulation:gps:sigma=1", "poseTooCoarse")]
    [InlineData("simulation:gps:quality=0", "noPose")]
    public void WhenReturnsCannotBePlacedTheStateSaysSo(string receiver, string problem)
    {
        using var scratch = new Scratch();
        using var run = new SimulatedRun(receiver, map: scratch.WriteMap("open", 10, 10, (_, _) => false));
        run.World.Drums.Add((new(4, 5), 0.2));
        run.Run(0.5);
        Assert.Contains(problem, run.Problems);
        Assert.Equal(0, run.State.Obstacles);
    }

    [Fact]
    public void WithoutGpsThePoseIsWhatTheOperatorSays()
    {
        using var run = new SimulatedRun(without: "gps");
        Assert.Equal(RefusalReason.NotReady, run.Send(new SetGoal(new(12, 3))));
        Assert.Contains("noPose", run.Problems);
        Assert.Null(run.Send(new SetPose(new(2, 3, 0.3))));
        Assert.Null(run.Send(new SetGoal(new(12, 3))));
        Assert.Equal(0, run.Front.Job.Start.DistanceTo(new(2, 3)), 0.05);
    }

    [Fact]
    public void NoFixIsUsedWithoutADatum()
    {
        var localizer = new Localizer(new SensorLayout(Lidar: null));
        var fix = new GpsFix(new LatLon(0, 0), Quality: 4, Satellites: 12, Sigma: 0.01);
        localizer.Add(new Sample(0) { Fix = fix });
        Assert.Null(localizer.Estimate(0));

        localizer.UseMap(null, new Datum(0, 0, 0));
        localizer.Add(new Sample(0) { Fix = fix });
        Assert.NotNull(localizer.Estimate(0));
    }
}
