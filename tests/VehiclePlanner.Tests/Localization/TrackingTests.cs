namespace VehiclePlanner.Tests;

/// <summary>The pose against the simulator's truth, with wheel slip, a gyro bias and 2 m of GPS noise.</summary>
public sealed class TrackingTests
{
    private const string Rough =
        $"{SimulatedRun.PlainGps} imu:model=um7 imu:device=i base:device=b "
        + "simulation:slip=0.08 simulation:gyroBias=0.02";

    private static readonly string Course = Repository.PathOf("config/maps/course.yaml");

    [Fact]
    public void OnTheCourseThePoseIsGoodAndItsUncertaintyHonest()
    {
        using var run = new SimulatedRun($"{Rough} base:drive=true planner:nodes=4000", map: Course);
        Assert.True(run.RunUntil(() => run.State.Tracking == Tracking.Locked, 20));
        List<PoseError> errors = [];
        run.Ticked = () =>
        {
            PoseEstimate estimate = run.Perception.Pose.Value;
            errors.Add(new PoseError(run.PositionError, run.YawError, estimate.PositionSigma, estimate.YawSigma));
        };
        foreach (Point2 goal in (Point2[])[new(22, 21), new(3, 23.5)])
        {
            run.SetOut(goal: goal);
            Assert.Equal(Mode.Arrived, run.Finish());
        }

        double At95(Func<PoseError, double> part) => errors.Select(part).Order().ElementAt(errors.Count * 95 / 100);
        TestContext.Current.TestOutputHelper.WriteLine(
            $"At 95 %: {At95(e => e.Position):0.000} m, {At95(e => e.Yaw) / Angles.Degree:0.00}°, "
                + $"{At95(e => e.Position / e.Sigma):0.0} and {At95(e => e.Yaw / e.YawSigma):0.0} sigmas"
        );
        Assert.InRange(At95(error => error.Position), 0, 0.05);
        Assert.InRange(At95(error => error.Yaw), 0, Angles.Degree);

        // An honest sigma puts 95 % within 2.45 of itself in the plane and 1.96 on a line, and is not far larger
        // than that needs.
        Assert.InRange(At95(error => error.Position / error.Sigma), 0.6, 2.45);
        Assert.InRange(At95(error => error.Yaw / error.YawSigma), 0.3, 1.96);
    }

    [Theory]
    [InlineData(2, 3, 0)]
    [InlineData(12, 12, 2.5)]
    [InlineData(21, 14, -1.9)]
    [InlineData(8, 7, 3.1)]
    public void ItIsFoundFromGpsAloneAtAnyHeadingOrFromARoughWord(double x, double y, double yaw)
    {
        string start = $"{Rough} simulation:start:x={x} simulation:start:y={y} simulation:start:yaw={yaw}";
        using var byGps = new SimulatedRun(start, map: Course);
        using var byWord = new SimulatedRun(start, without: "gps", map: Course);
        var roughPose = new Pose2(new Point2(x, y) + Point2.Polar(1, yaw * 3), yaw + 30 * Angles.Degree);
        Assert.Null(byWord.Send(new SetPose(roughPose)));
        foreach (SimulatedRun run in (SimulatedRun[])[byGps, byWord])
        {
            Assert.True(run.RunUntil(() => run.State.Tracking == Tracking.Locked, 20));
            run.Run(0.2);
            AssertErrorsUnder(run, metres: 0.05, degrees: 1);
        }
    }

    [Theory]
    [InlineData(Rough, "", 30)]
    [InlineData("base:device=b", "lidar", 5)]
    public void AGpsJumpDoesNotMoveThePose(string settings, string without, double seconds)
    {
        using SimulatedRun run = Located(settings, without);
        run.Device<SimulatedGps>().Offset = new(30, 0);
        run.Ticked = () => Assert.InRange(run.PositionError, 0, 0.08);
        run.Push(0.1, 0, seconds);
        Assert.Contains("gpsDisagrees", run.Problems);
    }

    [Theory]
    [InlineData(Rough, "")]
    [InlineData("", "gps")]
    [InlineData("base:device=b", "lidar")]
    public void ASpinAtFullRateLeavesThePositionStill(string settings, string without)
    {
        using SimulatedRun run = Located(settings, without);
        run.Ticked = () => AssertErrorsUnder(run, metres: 0.08, degrees: without == "lidar" ? 6 : 2);
        run.Push(0, 2, 10);
        run.Push(0, -2, 5);
    }

    [Fact]
    public void InAFeaturelessCorridorItFollowsOdometryAndSaysThatItIsUnsure()
    {
        using var scratch = new Scratch();
        using SimulatedRun run = Located(
            $"{Rough} simulation:start:yaw=0",
            "gps",
            scratch.WriteMap("corridor", 90, 6, (x, y) =>
                x < 0.2 || y is < 1.5 or > 4.5 || (x < 3.5 && x > 3 && y > 4.2)
            )
        );
        run.Ticked = () => Assert.InRange(Math.Abs(run.Perception.Pose.Value.Pose.Y - run.World.Pose.Y), 0, 0.05);
        run.Push(1, 0, 40);
        Assert.Equal(Tracking.Locked, run.State.Tracking);
        Assert.InRange(run.Perception.Pose.Value.PositionSigma, 0.15, 3);
        Assert.InRange(run.PositionError, 0, 2.5 * run.Perception.Pose.Value.PositionSigma);
    }

    [Theory]
    [InlineData(12, 3, 0.3)]
    [InlineData(3, 7, 2)]
    [InlineData(4.5, 3.8, 0.3)]
    public void PickedUpAndMovedItSaysThatItIsLost(double x, double y, double yaw)
    {
        using SimulatedRun run = Located(Rough, "gps", Course);
        run.World.Pose = new(x, y, yaw);
        Assert.True(run.RunUntil(() => run.Problems.Contains("lost"), 1));
        Assert.Null(run.State.Pose);
        run.Run(15);
        Assert.True(run.Problems.Contains("lost") || run.PositionError < 0.1);
    }

    [Fact]
    public void WheelsThatDisagreeAreReportedWithTheirFactor()
    {
        using SimulatedRun run = Located(
            "base:device=b base:distanceScale=1.5 simulation:slip=0 simulation:start:yaw=0",
            ""
        );
        run.Push(0.5, 0, 12);
        Assert.Contains("wheelsDisagree", run.Problems);
        Assert.True(run.PositionError < 0.05, $"The position is off by {run.PositionError} m.");
        Assert.Equal(1.5, run.Perception.Localizer.WheelScale.Speed, 0.15);
    }

    [Fact]
    public void WithoutALidarTheHeadingIsFoundByDrivingAndLateFixesAreAllowedFor()
    {
        var localizer = new Localizer(new(null, default, GpsLatency: 0.3));
        var datum = new Datum(10, 20, 0);
        localizer.UseMap(null, datum);
        for (double now = 0; now < 20; now += 0.1)
        {
            localizer.Add(new Sample(now) { Wheels = new(1, 0) });
            localizer.Add(new Sample(now) { Fix = new(datum.ToLatLon(Point2.Polar(now - 0.3, 2)), 4, 12, 0.02) });
        }

        Assert.Equal(0, localizer.Estimate(20).Value.Position.DistanceTo(Point2.Polar(20, 2)), 0.05);
        Assert.Equal(2, localizer.Estimate(20).Value.Pose.Yaw, 0.01);
    }

    /// <summary>
    /// Twenty drives, on each of which the receiver states 0.8 m and wanders by <paramref name="trueSigma"/> over
    /// about 15 s.
    /// </summary>
    [Theory]
    [InlineData(0.8)]
    [InlineData(3)]
    public void WithoutALidarTheSigmaIsHonestThoughTheReceiverIsNot(double trueSigma)
    {
        const double step = 0.2;
        const double kept = 1 - step / 15;
        double jolt = trueSigma * Math.Sqrt(1 - kept * kept);
        var datum = new Datum(10, 20, 0);
        List<double> sigmasOff = [];
        for (int seed = 0; seed < 20; seed++)
        {
            var random = new SeededRandom(seed);
            var localizer = new Localizer(new SensorLayout(Lidar: null));
            Pose2 truth = default;
            Point2 error = default;
            localizer.UseMap(null, datum);
            for (double now = 0; now < 400; now += step)
            {
                double turnRate = 0.1 * Math.Sin(now / 20);
                truth = truth.Advanced(step, turnRate * step);
                error = error * kept + new Point2(random.Gaussian(jolt), random.Gaussian(jolt));
                localizer.Add(
                    new Sample(now)
                    {
                        Wheels = new(1.03, 1.1 * turnRate),
                        TurnRate = turnRate + 0.002 + random.Gaussian(0.01),
                    }
                );
                localizer.Add(new Sample(now) { Fix = new(datum.ToLatLon(truth.Position + error), 1, 8, 0.8) });
                if (now > 60)
                    sigmasOff.Add(
                        localizer.Estimate(now) is { } pose
                            ? pose.Position.DistanceTo(truth.Position) / pose.PositionSigma
                            : 1e3
                    );
            }
        }

        double at95 = sigmasOff.Order().ElementAt(sigmasOff.Count * 95 / 100);
        TestContext.Current.TestOutputHelper.WriteLine($"At 95 %: {at95:0.0} sigmas");
        Assert.InRange(at95, 0.6, 2.45);
    }

    [Theory]
    [InlineData("", "map.file")]
    [InlineData(SimulatedRun.PlainGps, "map.file gps")]
    public void AMapIsBuiltSavedAndDrivenOn(string receiver, string without)
    {
        using var run = new SimulatedRun(
            $"{SimulatedRun.Driving} {receiver} simulation:start:yaw=0 mapping:size=40",
            without
        );
        Assert.Equal((RefusalReason.NotReady, "noMap"), (run.Send(new SetGoal(new(5, 3))), run.Problems[0]));
        Assert.Null(run.Send(new StartMapping()));
        Pose2 frame = run.World.Pose.ToParent(run.Perception.Pose.Value.Pose.ToLocal(default(Pose2)));
        void Jog(double speed, double turnRate) =>
            Assert.True(run.Send(new Jog(new(speed, turnRate))) is null, $"{run.World.Pose}: {run.Last<Reply>()}");

        // Once round, and then straight on. The turn begins at a creep, since the tail swings over unseen ground.
        while (run.World.Pose.Yaw >= 0)
            Jog(0, 0.8);
        while (run.World.Pose.Yaw < -0.15)
            Jog(0, 0.8);
        for (int press = 0; press < 420; press++)
            Jog(0.5, 0);

        run.Run(1);
        MapView[] views = [.. run.Reports.OfType<MapView>()];
        int firstFreeCells = views[0].Map.Value.Cells.Count(OccupancyGrid.Free);
        int lastFreeCells = views[^1].Map.Value.Cells.Count(OccupancyGrid.Free);
        Assert.True(lastFreeCells > 1.3 * firstFreeCells, $"The map went from {firstFreeCells} to {lastFreeCells}.");
        Assert.Null(run.Send(new SaveMap()));
        Assert.InRange(run.Map.Grid.Cells.Count(OccupancyGrid.Free) * 0.05 * 0.05, 110, 136);
        if (run.Config.Gps is not null)
            Assert.Equal(
                0,
                run.Map.GeoMap.Datum.ToMap(run.Config.Datum.ToLatLon(new(9, 9)))
                    .DistanceTo(frame.ToLocal(new Point2(9, 9))),
                0.1
            );

        run.SetOut(goal: frame.ToLocal(new Point2(3, 8)));
        Assert.Equal((Mode.Arrived, false), (run.Finish(), run.World.HasCollided));
        Assert.InRange(run.World.Pose.Position.DistanceTo(new(3, 8)), 0, 0.25);
    }

    private static SimulatedRun Located(string settings, string without, string map = null)
    {
        var run = new SimulatedRun(settings, without, map: map);
        Assert.Null(run.Send(new SetPose(run.World.Pose)));
        run.Run(3);
        return run;
    }

    private static void AssertErrorsUnder(SimulatedRun run, double metres, double degrees)
    {
        Assert.True(run.PositionError < metres, $"The position is off by {run.PositionError} m.");
        Assert.True(run.YawError < degrees * Angles.Degree, $"The yaw is off by {run.YawError / Angles.Degree}°.");
    }

    private readonly record struct PoseError(double Position, double Yaw, double Sigma, double YawSigma);
}
