namespace VehiclePlanner.Tests;

public sealed class ObstacleTests
{
    private static readonly ClearanceField OpenMap = new(
        new OccupancyGrid(60, 60, 1, new(-30, -30, 0), new sbyte[3600]),
        _ => false
    );

    private readonly LaserScan scan = new()
    {
        Count = 541,
        StartAngle = -135 * Angles.Degree,
        Step = 0.5 * Angles.Degree,
    };

    [Fact]
    public void WithABodyAnObstacleLiesWhereItsEchoesDo()
    {
        using var run = new SimulatedRun(SimulatedRun.Unaided);
        var near = new Point2(4.03, 3.52);
        var far = new Point2(3.5, 7);
        run.World.Drums.AddRange([(near, 0.2), (far, 0.2)]);
        run.Run(1);
        Point2[] all = run.Perception.Obstacles.Centres.ToArray();
        Point2[] seenFromNear = run.Perception.ObstaclesSeenFromNear.ToArray();
        Assert.Equal(0.04, run.Perception.Obstacles.DiscRadius);
        Assert.Contains(all, centre => centre.DistanceTo(far) < 0.3);
        Assert.NotEmpty(seenFromNear);
        Assert.All(seenFromNear, centre => Assert.Equal(0.2, centre.DistanceTo(near), 0.04));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void WhatIsOutOfSightAgesOnlyIfTheRulesSaySo(bool ages)
    {
        ObstacleLayer layer = LayerWithAPost(new(IsFine: false, ages));
        var turnedAway = new Pose2(0, 0, Math.PI);
        Look(layer, turnedAway, time: 110, postRange: null);
        Assert.NotEqual(0, layer.Obstacles.Count);
        Look(layer, turnedAway, time: 125, postRange: null);
        Assert.Equal(ages, layer.Obstacles.Count == 0);
    }

    [Theory]
    [InlineData(0, 0, false)]
    [InlineData(7, 1, true)]
    [InlineData(8, 7, false)]
    public void BeamsEraseOnASteadySlopeButNotWhenABumpLiftsThem(double degrees, double groundDegrees, bool isKept)
    {
        ObstacleLayer layer = LayerWithAPost(new(IsFine: true, Ages: true));
        var tilt = new Tilt(new(degrees * Angles.Degree, 0), new(groundDegrees * Angles.Degree, 0), Doubt: 0);
        for (int count = 0; count < 10; count++)
            Look(layer, default, time: 1, postRange: null, tilt);
        Assert.Equal(isKept, layer.Obstacles.Count > 0);
    }

    [Fact]
    public void WithACoarsePoseObstaclesKeepTheirPlaceBesideTheVehicle()
    {
        var layer = new ObstacleLayer(LidarMount.Centred, VehicleModel.HuskyA200.Body, new(IsFine: true, Ages: true));
        Look(layer, default, time: 0, postRange: 4, onMap: new(new(5, 5, 1), 2, 0.01));
        Look(layer, default, time: 0, postRange: 4, onMap: new(new(5, 5, 1), 2, 0.01));

        // It is now behind the vehicle, whose pose has wandered.
        var wandered = new Pose2(6, 4, 2);
        Look(layer, new(0, 0, Math.PI), time: 1, postRange: null, onMap: new(wandered, 2, 0.01));
        Assert.NotEqual(0, layer.Obstacles.Count);
        Assert.All(layer.Obstacles.Centres.ToArray(), centre =>
            Assert.Equal(0, wandered.ToLocal(centre).DistanceTo(new(-4, 0)), 0.1)
        );

        Look(layer, new(-8, 0, Math.PI), time: 9, postRange: null, onMap: new(wandered, 2, 0.01));
        Assert.Equal(0, layer.Obstacles.Count);
    }

    [Fact]
    public void ClearObstaclesForgetsWhatIsHiddenAndOffersANewFront()
    {
        using var run = new SimulatedRun(SimulatedRun.Driving);
        var hidden = new Point2(4, 5);
        run.World.Drums.Add((hidden, 0.2));
        run.Run(0.3);
        run.World.Drums[0] = (new(3.1, 3.95), 0.3);
        run.Run(0.3);
        Assert.Null(run.Send(new SetGoal(new(12, 3))));
        string planId = run.Front.Job.PlanId;
        Assert.Contains(run.Front.Job.Obstacles, centre => centre.DistanceTo(hidden) < 0.35);

        Assert.Null(run.Send(new ClearObstacles(), token: null));
        Assert.NotEqual(planId, run.Front.Job.PlanId);
        Assert.NotEmpty(run.Front.Job.Obstacles);
        Assert.DoesNotContain(run.Front.Job.Obstacles, centre => centre.DistanceTo(hidden) < 0.35);
    }

    [Fact]
    public void UnderWayClearObstaclesNeedsATokenAndStopsNothing()
    {
        using var run = new SimulatedRun(SimulatedRun.Driving);
        run.SetOut();
        Assert.NotNull(run.Send(new ClearObstacles(), token: null));
        Assert.Null(run.Send(new ClearObstacles()));
        Assert.Equal(Mode.Executing, run.State.Mode);
    }

    private ObstacleLayer LayerWithAPost(ObstacleRules rules)
    {
        var layer = new ObstacleLayer(LidarMount.Centred, VehicleModel.HuskyA200.Body, rules);
        for (int count = 0; count < 3; count++)
            Look(layer, default, time: 0, postRange: 4);
        return layer;
    }

    /// <summary>A scan of far surroundings, and perhaps of a post straight ahead.</summary>
    private void Look(
        ObstacleLayer layer,
        Pose2 odometry,
        double time,
        float? postRange,
        Tilt tilt = default,
        PoseEstimate? onMap = null
    )
    {
        scan.Time = time;
        scan.Ranges.Fill(25);
        scan.Ranges[269..272].Fill(postRange ?? 25);
        layer.Update(scan, onMap ?? new PoseEstimate(odometry, 0.02, 0.003), odometry, tilt, OpenMap);
    }
}
