namespace VehiclePlanner.Tests;

/// <summary>Wheels that turn without taking the vehicle along.</summary>
public sealed class SlipTests : IDisposable
{
    // On open ground only the receiver shows the motion. In the yard there is none.
    private const string ByReceiver = "receiver";
    private const string ByScans = "scans";

    private const string NoGyro = "base:device=ports/base base:drive=true";

    private readonly Scratch scratch = new();

    [Theory]
    [InlineData(ByReceiver, 0, 0)]
    [InlineData(ByScans, 0, 0)]
    [InlineData(ByReceiver, 0.4, 0.4)]
    [InlineData(ByScans, 0.4, 0.4)]
    [InlineData(ByReceiver, 0, 1)]
    [InlineData(ByScans, 1, 0.4)]
    public void StuckOrScrapingItHoldsAndGoesOnOnceFree(string witness, double left, double right)
    {
        using SimulatedRun run = Located(SimulatedRun.Driving, witness);
        var honesty = new Honesty(run);
        run.SetOut();
        run.Run(3);
        run.World.Chassis.Grip = (left, right);
        AssertHoldsWithin(run, 2);
        run.Run(2);
        Assert.InRange(run.PositionError, 0, 0.06);
        Assert.DoesNotContain("wheelsDisagree", run.Problems);

        run.World.Chassis.Grip = (1, 1);
        Assert.Null(run.Send(new Resume()));
        Assert.Equal((Mode.Arrived, null), (run.Finish(), run.State.Hold));
        honesty.AssertWrongForAtMost(0.4);
    }

    [Theory]
    [InlineData(ByReceiver, 0.35)]
    [InlineData(ByReceiver, 0.8)]
    [InlineData(ByScans, 0.35)]
    public void StuckJustShortOfTheGoalItHasNotArrived(string witness, double metresShort)
    {
        using SimulatedRun run = Located(SimulatedRun.Driving, witness);
        run.SetOut(goal: new(5, 3));
        Assert.True(run.RunUntil(() => run.World.Pose.X > 5 - metresShort, 10));
        run.World.Chassis.Grip = (0, 0);
        AssertHoldsWithin(run, 2);
    }

    [Theory]
    [InlineData(SimulatedRun.Driving, ByReceiver)]
    [InlineData(NoGyro, ByScans)]
    public void ATurnThatDoesNotHappenHolds(string settings, string witness)
    {
        using SimulatedRun run = Located($"{settings} simulation:start:yaw=3", witness);
        run.World.Chassis.Grip = (0, 0);
        run.SetOut();
        AssertHoldsWithin(run, 2);
        Assert.InRange(run.YawError, 0, 3 * Angles.Degree);
    }

    [Fact]
    public void WithAPlainReceiverItsSpeedShowsThatTheVehicleStands()
    {
        using SimulatedRun run = Located(
            $"{SimulatedRun.Driving} simulation:gps:quality=1 simulation:gps:sigma=2 safety:maxPositionSigma=3",
            ByReceiver
        );
        run.SetOut();
        run.Run(3);
        run.World.Chassis.Grip = (0, 0);
        AssertHoldsWithin(run, 2);
        Assert.InRange(run.PositionError, 0, 0.6);
    }

    [Theory]
    [InlineData(ByReceiver, "simulation:slip=0.15")]
    [InlineData(ByScans, "simulation:slip=0.15")]
    [InlineData(ByReceiver, "base:distanceScale=2")]
    public void OrdinarySlipABumpAndABadCalibrationDoNotStopIt(string witness, string settings)
    {
        using SimulatedRun run = Located($"{SimulatedRun.Driving} {settings}", witness);
        run.SetOut();
        run.Run(4);
        run.World.Chassis.Grip = (0, 0);
        run.Run(0.3);
        run.World.Chassis.Grip = (1, 1);
        Assert.Equal((Mode.Arrived, null), (run.Finish(), run.State.Hold));
        Assert.InRange(run.World.Pose.Position.DistanceTo(new(12, 3)), 0, 0.25);
    }

    [Fact]
    public void WheelsAloneTeachNothingOfTheirScales()
    {
        var localizer = new Localizer(new SensorLayout(Lidar: null));
        var random = new SeededRandom(1);
        localizer.SetPose(default, 0);
        for (double now = 0; now < 300; now += 0.1)
            localizer.Add(new Sample(now) { Wheels = new(0.7 + random.Gaussian(0.1), random.Gaussian(0.2)) });
        Assert.Equal(new Twist(1, 1), localizer.WheelScale);
    }

    public void Dispose() => scratch.Dispose();

    private static void AssertHoldsWithin(SimulatedRun run, double seconds)
    {
        run.RunUntil(() => run.State.Mode is not (Mode.Executing or Mode.Planning), seconds);
        Assert.Equal((Mode.Holding, "wheelsSlip"), (run.State.Mode, run.State.Hold?.Code));
    }

    private SimulatedRun Located(string settings, string witness)
    {
        SimulatedRun run =
            witness == ByScans
                ? new(settings, without: "gps")
                : new(settings, map: scratch.WriteMap("open", Yard.Width, Yard.Height, (_, _) => false));
        Assert.Null(run.Send(new SetPose(run.World.Pose)));
        run.Run(1);
        return run;
    }
}
