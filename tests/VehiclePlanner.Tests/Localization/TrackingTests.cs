namespace VehiclePlanner.Tests;

/// <summary>The pose against the simulator's truth, with wheel slip, a gyro bias and 2 m of GPS noise.</summary>
public sealed class TrackingTests
{
    private const string Rough =
        $"{SimulatedRun.PlainGps} imu:model=um7 imu:device=i base:device=b simulation:slip=0.08 simulation:gyroBias=0.02";

    private static readonly string Course = Repository.PathOf("config/maps/course.yaml");

    [Fact]
    public void OnTheCourseThePoseIsGoodAndItsUncertaintyHonest()
    {
        using var run = new SimulatedRun($"{Rough} base:drive=true planner:nodes=4000", map: Course);
        Assert.True(run.RunUntil(() => run.State.Tracking == Tracking.Locked, 20));
        List<(double Position, double Yaw, double Sigma, double YawSigma)> errors = [];
        run.Ticked = () =>
            errors.Add(
                (
                    run.PositionError,
                    run.YawError,
                    run.Perception.Pose.Value.PositionSigma,
                    run.Perception.Pose.Value.YawSigma
                )
            );
        foreach (Point2 goal in (Point2[])[new(22, 21), new(3, 23.5)])
        {
            run.SetOut(goal: goal);
            Assert.Equal(Mode.Arrived, run.Finish());
        }

        double At95(Func<(double Position, double Yaw, double Sigma, double YawSigma), double> part) =>
            errors.Select(part).Order().ElementAt(errors.Count * 95 / 100);
        TestContext.Current.TestOutputHelper.WriteLine(
            $"At 95 %: {At95(e => e.Position):0.000} m, {At95(e => e.Yaw) / Angles.Degree:0.00}°, "
                + $"{At95(e => e.Position / e.Sigma):0.0} and {At95(e => e.Yaw / e.YawSigma):0.0} sigmas"
        );
        Assert.InRange(At95(error => error.Position), 0, 0.05);
        Assert.InRange(At95(error => error.Yaw), 0, Angles.Degree);

        // An honest sigma puts 95 % within 2.45 of itself in the plane and 1.96 on a line, and is not far larger than that needs.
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
        using SimulatedRun byGps = new(start, map: Course),
            byWord = new(start, without: "gps", map: Course);
        byWord.Send(new SetPose(new(new Point2(x, y) + Point2.Polar(1, yaw * 3), yaw + 30 * Angles.Degree)));
        foreach (SimulatedRun run in (SimulatedRun[])[byGps, byWord])
        {
            Assert.True(run.RunUntil(() => run.State.Tracking == Tracking.Locked, 20));
            run.Run(0.2);
            Assert.Equal((true, true), (run.PositionError < 0.05, run.YawError < Angles.Degree));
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
        run.Ticked = () =>
            Assert.Equal(
                (true, true),
                (run.PositionError < 0.08, run.YawError < (without == "lidar" ? 6 : 2) * Angles.Degree)
            );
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
        Assert.Equal(
            (true, true),
            (run.PositionError < 0.05, Math.Abs(run.Perception.Localizer.WheelScale.Speed - 1.5) < 0.15)
        );
    }

    [Fact]
    public void WithoutALidarTheHeadingIsFoundByDrivingAndLateFixesAreAllowedFor()
    {
        var localizer = new Localizer(new(null, default, GpsLatency: 0.3));
        var datum = new Datum(10, 20, 0);
        localizer.Use(null, datum);
        for (double now = 0; now < 20; now += 0.1)
        {
            localizer.Add(new Sample(now) { Wheels = new(1, 0) });
            localizer.Add(new Sample(now) { Fix = new(datum.ToLatLon(Point2.Polar(now - 0.3, 2)), 4, 12, 0.02) });
        }

        Assert.Equal(0, localizer.Estimate(20).Value.Position.DistanceTo(Point2.Polar(20, 2)), 0.05);
        Assert.Equal(2, localizer.Estimate(20).Value.Pose.Yaw, 0.01);
    }

    /// <summary>Twenty drives, on each of which the receiver states 0.8 m and wanders by <paramref name="trueSigma"/> over about 15 s.</summary>
    [Theory]
    [InlineData(0.8)]
    [InlineData(3)]
    public void WithoutALidarTheSigmaIsHonestThoughTheReceiverIsNot(double trueSigma)
    {
        const double step = 0.2,
            kept = 1 - step / 15;
        var datum = new Datum(10, 20, 0);
        List<double> sigmasOff = [];
        for (int seed = 0; seed < 20; seed++)
        {
            (var random, var localizer, Pose2 truth, Point2 error) = (
                new SeededRandom(seed),
                new Localizer(new(null)),
                default,
                default
            );
            localizer.Use(null, datum);
            for (double now = 0; now < 400; now += step)
            {
                double turnRate = 0.1 * Math.Sin(now / 20),
                    jolt = trueSigma * Math.Sqrt(1 - kept * kept);
                (truth, error) = (
                    truth.Advanced(step, turnRate * step),
                    error * kept + new Point2(random.Gaussian(jolt), random.Gaussian(jolt))
                );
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
        foreach ((Twist twist, int presses) in ((Twist, int)[])[(new(0, 0.8), 201), (new(0.5, 0), 420)])
        {
            for (int press = 0; press < presses; press++)
                Assert.True(run.Send(new Jog(twist)) is null, $"{run.World.Pose}: {run.Last<Reply>()}");
        }

        run.Run(1);
        Assert.True(
            run.Reports.OfType<MapView>().Select(view => view.Map.Value.Cells.Count(OccupancyGrid.Free)).ToArray()
                is [int first, .., int last]
                && last > 1.3 * first
        );
        Assert.Null(run.Send(new SaveMap()));
        Assert.InRange(run.Site.Grid.Cells.Count(OccupancyGrid.Free) * 0.05 * 0.05, 110, 136);
        if (run.Config.Gps is not null)
            Assert.Equal(
                0,
                run.Site.GeoMap.Datum.ToMap(run.Config.Datum.ToLatLon(new(9, 9)))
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
        run.Send(new SetPose(run.World.Pose));
        run.Run(3);
        return run;
    }
}
