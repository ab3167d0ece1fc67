namespace VehiclePlanner.Tests;

/// <summary>Missions on open ground by a receiver that is metres off, judged by the simulator's truth.</summary>
public sealed class PlainGpsTests : IDisposable
{
    private const string Coarse = SimulatedRun.Unaided + " safety:maxPositionSigma=3";
    private const double Sigma = 2;

    private static readonly Point2 Goal = new(50, 30);
    private static readonly Threat Threat = new("t", new(40, 40), 1, 0.5);

    private readonly Scratch scratch = new();
    private SimulatedRun run;
    private double exposure;

    [Theory]
    [InlineData(1, true)]
    [InlineData(5, false)]
    public void ItArrivesWithinTheAllowanceThatItShowed(int seed, bool isPoseGiven)
    {
        Start(Coarse, seed, yaw: 1.3 * seed);
        if (isPoseGiven)
            run.Send(new SetPose(run.World.Pose));
        double shown = Select().Allowance.Value;
        Assert.Equal(shown, run.State.Progress.Value.Allowance);
        Assert.Equal(isPoseGiven ? Phase.Following : Phase.FindingHeading, run.State.Phase);

        Assert.True(run.Finish() == Mode.Arrived, $"{run.State.Hold} {run.State.Pose}");
        Assert.InRange(run.World.Pose.Position.DistanceTo(Goal), 0, 3 * Sigma);
        Assert.InRange(exposure, 0, shown);
    }

    [Theory]
    [InlineData(SimulatedRun.Driving + " safety:maxPositionSigma=3")]
    [InlineData(SimulatedRun.Unaided)]
    public void WithoutBothKeysItDoesNotSetOutAndAddsNothingToTheAllowance(string settings)
    {
        Start(settings);
        run.Send(new SetGoal(Goal));
        Assert.All(run.Front.Plan.Options, option => Assert.Equal(option.Exposure * 1.1, option.Allowance));
        Assert.Equal(RefusalReason.NotReady, run.Send(new SelectOption(run.Front.Job.PlanId, 0)));
        Assert.Contains("poseUncertain", run.Problems);
    }

    [Fact]
    public void APrecisePoseAddsNothingToTheAllowance()
    {
        run = new SimulatedRun(Coarse);
        run.Send(new SetThreats([new("eye", new(7.6, 5.7), 1, LineOfSight: true)]));
        run.Send(new SetGoal(new(12, 3)));
        Assert.NotEmpty(run.Front.Plan.Options);
        Assert.All(run.Front.Plan.Options, option => Assert.Equal(option.Exposure * 1.1, option.Allowance));
    }

    [Fact]
    public void AGivenPoseKeepsTheFixesErrorFromPassingForOneOfTheHeading()
    {
        Start(Coarse + " simulation:gps:driftSeconds=1e6");
        run.Device<SimulatedGps>().Offset =
            run.World.Pose.Position - run.Perception.Pose.Value.Position + new Point2(0, -4);
        run.Send(new SetPose(run.World.Pose));
        run.Run(2);
        Select();
        Assert.Equal(Mode.Arrived, run.Finish());
        Assert.InRange(run.World.Pose.Position.DistanceTo(Goal), 0, 2);
    }

    [Fact]
    public void AnAutomaticChoiceLeavesRoomForTheCharge()
    {
        Start(Coarse, hasCompass: true);
        run.Send(new SetGoal(Goal));
        RouteOption shortest = run.Front.Plan.Options[^1];
        run.Send(new SetGoal(Goal, ExposureLimit: 1.2 * shortest.Exposure, AutoSelect: true));
        Assert.True(run.Path.Distance > shortest.Distance);
        Assert.True(run.Finish() == Mode.Arrived, $"{run.State.Hold}");
    }

    [Fact]
    public void WithoutAHeadingItStopsShortOfAPondThatItCannotSee()
    {
        const double shore = 43;
        Start(Coarse, isMapped: (x, y) => x is > shore and < 45 && y is > 15 and < 45);
        Select();
        Assert.Equal((Mode.Holding, "noRoomForHeading"), (run.Finish(), run.State.Hold?.Code));
        Assert.InRange(run.World.Pose.X, 30, shore - 1);
        Assert.Equal(RefusalReason.NotReady, run.Send(new Resume()));
    }

    [Fact]
    public void TheDriveForAHeadingEndsOnStopAndAtTheAllowance()
    {
        Start(Coarse, yaw: 0.8);
        Select(allowanceFactor: 1);
        run.Run(3);
        Assert.Equal((Mode.Planning, false, 0.5), (run.State.Mode, run.Path.Active, run.LastWheelCommand.Speed));
        run.Send(new Stop(ForgetsGoal: false));
        Assert.Equal(default, run.LastWheelCommand);

        Assert.Null(run.Send(new Resume()));
        Assert.Equal((Mode.Holding, "allowanceSpent"), (run.Finish(), run.State.Hold?.Code));
        Assert.InRange(exposure, 0, run.State.Progress.Value.Allowance);
    }

    [Fact]
    public void WithoutAHeadingItWaitsForWhatIsInTheWayAndNeverSteersByItsPath()
    {
        Start(Coarse + " safety:waitSeconds=3");
        run.World.Drums.Add((new Point2(32.5, 30), 0.3));
        Select();
        run.Driven = twist => Assert.Equal((0, 0), (twist.TurnRate, run.Perception.Obstacles.Count));
        Assert.Equal((Mode.Holding, "obstacleAhead"), (run.Finish(), run.State.Hold?.Code));
        Assert.InRange(run.World.Pose.X, 30.5, 32.2 - VehicleModel.HuskyA200.Body.HalfLength);
        Assert.DoesNotContain(run.Reports, report => report is StateReport { Mode: Mode.Executing });
    }

    [Fact]
    public void AReplanRoundAnObstacleLeavesRoomForTheCharge()
    {
        Start(Coarse, seed: 3, hasCompass: true);
        Select(allowanceFactor: 3);
        run.World.Drums.Add((new Point2(40, 30), 2));
        Assert.True(run.Finish() == Mode.Arrived, $"{run.State.Hold}");
        Assert.Contains(run.Reports, report => report is StateReport { Progress.Replans: > 0 });
    }

    [Fact]
    public void ASmallShedOnTheWayIsNoReasonToHold()
    {
        static bool IsShed(double x, double y) => x is > 36 and < 39 && y is > 17 and < 20;
        Start(Coarse, isMapped: IsShed, isReal: IsShed);
        run.Send(new SetPose(run.World.Pose));
        run.Run(3);
        Select();
        Assert.True(run.Finish() == Mode.Arrived, $"{run.State.Hold}");
    }

    public void Dispose()
    {
        run?.Dispose();
        scratch.Dispose();
    }

    /// <summary>The receiver's error drifts over a minute, and is as large as it states.</summary>
    private void Start(
        string settings,
        int seed = 1,
        bool hasCompass = false,
        double yaw = 0,
        Func<double, double, bool> isMapped = null,
        Func<double, double, bool> isReal = null
    )
    {
        run = new SimulatedRun(
            $"simulation:gps:quality=1 simulation:gps:sigma={Sigma} simulation:gps:heading={hasCompass} "
                + $"simulation:gps:driftSeconds=60 simulation:seed={seed} "
                + $"simulation:start:x=30 simulation:start:y=30 simulation:start:yaw={yaw} {settings}",
            map: scratch.WriteMap("field", 70, 60, isMapped ?? ((_, _) => false)),
            world: scratch.WriteMap("world", 70, 60, isReal ?? ((_, _) => false))
        );
        Point2 last = run.World.Pose.Position;
        run.Ticked = () =>
        {
            exposure += Threat.Along(last, run.World.Pose.Position, last.DistanceTo(run.World.Pose.Position));
            last = run.World.Pose.Position;
        };
        run.Send(new SetThreats([Threat]));
        run.Run(2);
    }

    private RouteOption Select(double? allowanceFactor = null)
    {
        run.Send(new SetGoal(Goal));
        RouteOption[] options = run.Front.Plan.Options;
        var order = new SelectOption(run.Front.Job.PlanId, options.Length - 1, allowanceFactor * options[^1].Exposure);
        Assert.True(run.Send(order) is null, $"{run.Last<Reply>()}");
        return options[^1];
    }
}
