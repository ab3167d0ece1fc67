namespace VehiclePlanner.Tests;

/// <summary>A receiver that disagrees with the scans, with the wheels, or with itself.</summary>
public sealed class DisagreementTests : IDisposable
{
    private readonly Scratch scratch = new();

    [Theory]
    [InlineData(0.3, 0, "0.3 m north-east")]
    [InlineData(0, -1.5, "1.5 m south-east")]
    public void AShiftedDatumIsMeasuredAndTheScansGiveThePose(double x, double y, string words)
    {
        using SimulatedRun run = Begin(gps => gps.Offset = new(x, y));
        DriveAsSoonAsAllowed(run, new(9, 3));
        Assert.Contains(words, ProblemOf(run, "gpsDisagrees").Message, StringComparison.Ordinal);
        AssertTheSuggestedDatumIsRight(run);
    }

    [Theory]
    [InlineData(5, true)]
    [InlineData(-40, true)]
    [InlineData(12, false)]
    public void ATurnedDatumIsMeasured(double degrees, bool hasHeading)
    {
        using SimulatedRun run = Begin(gps =>
        {
            gps.Turn = degrees * Angles.Degree;
            gps.Model = gps.Model with { HasHeading = hasHeading };
        });
        DriveAsSoonAsAllowed(run, new(9, 3));
        Assert.Contains("localization.trust", ProblemOf(run, "gpsDisagrees").Remedy, StringComparison.Ordinal);
        Assert.DoesNotContain("gpsHeadingOff", run.Problems);
        AssertTheSuggestedDatumIsRight(run);
    }

    [Theory]
    [InlineData(0.15)]
    [InlineData(0.4)]
    [InlineData(2)]
    public void BeyondTheLastWallThePoseDoesNotGoOverToFixesThatAreOff(double metres)
    {
        // The scanner loses sight of this corner a few metres out.
        string map = scratch.WriteMap("corner", 40, 8, (x, y) => x < 4 && (x < 0.2 || y < 0.2 || (y > 6 && x > 3)));
        using SimulatedRun run = Begin(gps => gps.Offset = new(0, metres), map: map);
        run.Run(4);
        var honesty = new Honesty(run);
        run.SetOut(goal: new(36, 3));
        Assert.Equal(metres < 0.25 ? Mode.Arrived : Mode.Holding, run.Finish());
        run.Run(12);
        honesty.AssertWrongForAtMost(0.2);
    }

    [Theory]
    [InlineData(0, 0.3)]
    [InlineData(-0.5, 0)]
    [InlineData(3, 3)]
    public void InTheOpenAJumpOfRtkStaysInTheSigmaUntilItJumpsBack(double x, double y)
    {
        using var run = new SimulatedRun(SimulatedRun.Driving, map: OpenGround());
        run.SetOut();
        run.Run(3);
        var honesty = new Honesty(run);
        run.Device<SimulatedGps>().Offset = new(x, y);
        run.Run(16);
        Assert.True(run.State.Mode == Mode.Holding || run.World.Pose.Position.DistanceTo(new(12, 3)) < 0.45);

        run.Device<SimulatedGps>().Offset = default;
        run.Run(3);
        Assert.InRange(run.Perception.Pose.Value.PositionSigma, 0, 0.05);
        Assert.DoesNotContain("gpsDisagrees", run.Problems);
        honesty.AssertWrongForAtMost(0.4);
    }

    [Theory]
    [InlineData("lidar", 0)]
    [InlineData("", 0.3)]
    public void RtkThatDriftsDoesNotTakeThePoseAlongUnsaid(string without, double speed)
    {
        using var run = new SimulatedRun("base:device=b simulation:start:yaw=0", without);
        run.Run(2);
        run.Ticked = () => run.Device<SimulatedGps>().Offset += new Point2(0, 0.05 * SimulatedRun.Tick);
        run.Push(speed, 0, 20);
        Assert.InRange(run.PositionError, 0, 3 * run.Perception.Pose.Value.PositionSigma);
        Assert.Contains("gpsDisagrees", run.Problems);
    }

    [Theory]
    [InlineData(-90)]
    [InlineData(180)]
    public void AntennasAtAStatedAngleGiveTheHeading(double degrees)
    {
        using var run = new SimulatedRun($"{SimulatedRun.Driving} gps:mount:yawDegrees={degrees}", map: OpenGround());
        Assert.InRange(run.YawError, 0, Angles.Degree);
        run.SetOut();
        Assert.Equal(Mode.Arrived, run.Finish());
        Assert.Empty(run.Problems);
    }

    [Theory]
    [InlineData(-90, true)]
    [InlineData(180, true)]
    [InlineData(15, true)]
    [InlineData(90, false)]
    public void AntennasAtAnUnstatedAngleAreNamed(double degrees, bool isOpen)
    {
        using SimulatedRun run = Begin(gps => gps.AntennaYaw = degrees * Angles.Degree, isOpen ? OpenGround() : null);
        run.Run(3);
        run.SetOut();
        run.Finish();
        Assert.False(run.World.HasCollided);
        Assert.InRange(run.PositionError, 0, 3 * run.Perception.Pose.Value.PositionSigma);
        Assert.StartsWith("Set gps.mount.yawDegrees", ProblemOf(run, "gpsHeadingOff").Remedy, StringComparison.Ordinal);
        double suggested = run.Perception.Localizer.HeadingError.Value.BetterAntennaYaw;
        Assert.Equal(0, Angles.Wrap(suggested - degrees * Angles.Degree), 6 * Angles.Degree);
    }

    [Theory]
    [InlineData(1.5)]
    [InlineData(-0.6)]
    public void BesideAFenceThatFitsAllAlongItDoesNotDriveByFixesThatAreOff(double metres)
    {
        string map = scratch.WriteMap("fence", 50, 8, (_, y) => y < 0.2);
        using SimulatedRun run = Begin(gps => gps.Offset = new(0, metres), map);
        var honesty = new Honesty(run);
        Localizer localizer = run.Perception.Localizer;
        run.Ticked += () =>
            Assert.True(localizer.IsUnconfirmed || localizer.ScanTracking == Tracking.Locked, $"At {run.Now} s.");
        run.Run(6);
        Assert.Contains("localization.trust", ProblemOf(run, "gpsDisagrees").Remedy, StringComparison.Ordinal);
        honesty.AssertWrongForAtMost(0.1);
    }

    [Fact]
    public void ADatumThatIsFarOffIsMeasuredToo()
    {
        string map = scratch.WriteMap("site", 45, Yard.Height, (x, y) => x < Yard.Width && Yard.IsSolid(x, y));
        using SimulatedRun run = Begin(gps => gps.Offset = new(30, 0), map);
        Assert.Contains("poseUnconfirmed", run.Problems);
        run.Run(6);
        Assert.Contains("30.0 m north-east", ProblemOf(run, "gpsDisagrees").Message, StringComparison.Ordinal);
        Assert.InRange(run.PositionError, 0, 3 * run.Perception.Pose.Value.PositionSigma);
    }

    [Fact]
    public void WhereNothingThatItSeesIsOnTheMapItDrivesByRtk()
    {
        string world = scratch.WriteMap("world", Yard.Width, Yard.Height, (_, _) => false);
        using var run = new SimulatedRun(SimulatedRun.Driving, world: world);
        for (int drum = 0; drum < 5; drum++)
            run.World.Drums.Add((new(1 + 2.7 * drum, 5.5 + drum % 2), 0.7));
        run.Send(new SetPose(run.World.Pose));
        run.Run(0.5);
        DriveAsSoonAsAllowed(run, new(12, 3));
    }

    [Fact]
    public void TrustingGpsItDrivesOnADrawnMapAndAvoidsTheWallsWhereTheyAre()
    {
        bool IsShed(double x, double y) => x is > 6 and < 8 && y is > 1.5 and < 4;
        string world = scratch.WriteMap("world", Yard.Width, Yard.Height, IsShed);
        string drawn = scratch.WriteMap("drawn", Yard.Width, Yard.Height, (x, y) => IsShed(x - 1.5, y + 1.5));
        using var run = new SimulatedRun($"{SimulatedRun.Driving} localization:trust=gps", map: drawn, world: world);
        DriveAsSoonAsAllowed(run, new(12, 3));
        Assert.False(run.World.HasCollided);
        Assert.Empty(run.Problems);
    }

    [Fact]
    public void ASurveyGoesByTheFixesWhenTheHeadingsContradictThem()
    {
        var datum = new Datum(10, 20, 25);
        var survey = new DatumSurvey();
        for (double x = 0; x < 10; x += 0.2)
        {
            survey.Add(new GpsFix(datum.ToLatLon(new(x, 0)), 4, 12, 0.02), new(x, 0));
            survey.AddHeading(datum.ToCompassDegrees(Math.PI / 2), yaw: 0);
        }

        Assert.Equal(25, survey.Result().YawDegrees, 0.1);
    }

    public void Dispose() => scratch.Dispose();

    /// <summary>A vehicle whose receiver has had a fault from its first fix on.</summary>
    private static SimulatedRun Begin(Action<SimulatedGps> spoil, string map = null)
    {
        var run = new SimulatedRun(
            $"{SimulatedRun.Driving} simulation:gps:quality=0",
            map: map,
            isPlannerStalled: true
        );
        SimulatedGps gps = run.Device<SimulatedGps>();
        gps.Model = new ReceiverModel();
        spoil(gps);
        run.Run(1);
        run.IsPlannerStalled = false;
        run.Run(0.3);
        return run;
    }

    private static void DriveAsSoonAsAllowed(SimulatedRun run, Point2 goal)
    {
        Assert.True(run.RunUntil(() => run.State.Problems.All(problem => problem.Level != ProblemLevel.Error), 20));
        var honesty = new Honesty(run);
        run.SetOut(goal: goal);
        Assert.Equal((Mode.Arrived, null), (run.Finish(), run.State.Hold));
        Assert.InRange(run.World.Pose.Position.DistanceTo(goal), 0, 0.25);
        honesty.AssertWrongForAtMost(0.1);
    }

    private static Problem ProblemOf(SimulatedRun run, string code) =>
        Assert.Single(run.State.Problems, problem => problem.Code == code);

    private static void AssertTheSuggestedDatumIsRight(SimulatedRun run)
    {
        SimulatedGps gps = run.Device<SimulatedGps>();
        Point2 corner = new(1, 9);
        LatLon onEarth = run.Config.Datum.ToLatLon(corner.Rotated(Point2.Polar(1, gps.Turn)) + gps.Offset);
        Assert.InRange(run.Perception.Localizer.DatumError.Value.Better.ToMap(onEarth).DistanceTo(corner), 0, 0.15);
    }

    private string OpenGround() => scratch.WriteMap("open", Yard.Width, Yard.Height, (_, _) => false);
}
