namespace VehiclePlanner.Tests;

/// <summary>Each failsafe, met at full speed. The distances are those that docs/safety.md states.</summary>
public sealed class FailsafeTests
{
    private const double OnNews = 0.5;
    private const double OnSilence = 0.8;

    [Theory]
    [InlineData("emergencyStop", OnNews)]
    [InlineData("lockout", OnNews)]
    [InlineData("batteryFlat", 1 + OnNews)]
    [InlineData("currentLimit", OnNews)]
    [InlineData("overvoltage", 1 + OnNews)]
    [InlineData("overheating", 1 + OnNews)]
    [InlineData("lidarCovered", OnSilence)]
    [InlineData("baseLost", OnSilence)]
    [InlineData("noScans", OnSilence)]
    [InlineData("lidarFrozen", OnSilence)]
    [InlineData("loopStalled", OnSilence)]
    [InlineData("noHeartbeat", 5 + OnNews)]
    public void TheVehicleStopsAndStaysStoppedUntilResumed(string code, double metres)
    {
        using SimulatedRun run = AtFullSpeed();
        Action<bool> cause = code switch
        {
            "emergencyStop" => on => run.Device<SimulatedHusky>().IsStopped = on,
            "lockout" => on => run.Device<SimulatedHusky>().IsLockedOut = on,
            "batteryFlat" => on => run.Device<SimulatedHusky>().Volts = on ? 17.5 : 25,
            "currentLimit" => on => run.Device<SimulatedHusky>().IsCurrentLimited = on,
            "overvoltage" => on => run.Device<SimulatedHusky>().Volts = on ? 30.5 : 25,
            "overheating" => on => run.Device<SimulatedHusky>().MotorCelsius = on ? 85 : 40,
            "lidarCovered" => on => run.Device<SimulatedLms>().Cover = on ? new() : null,
            "baseLost" => on => run["base"].IsCut = on,
            "noScans" => on => run["lidar"].IsCut = on,
            "lidarFrozen" => on => run.Device<SimulatedLms>().IsFrozen = on,
            "loopStalled" => on => run.IsLoopStalled = on,
            _ => on => run.IsWatched = !on,
        };
        cause(true);
        AssertStops(run, metres, loopNeverRuns: code == "loopStalled");
        if (code is not ("loopStalled" or "noHeartbeat"))
            AssertResumeIsRefusedForTheHoldsCause(run);
        cause(false);
        AssertStaysStopped(run, code);
        Assert.Null(run.Send(new Resume()));
        Assert.Equal((Mode.Arrived, false), (run.Finish(), run.World.HasCollided));
    }

    /// <summary>
    /// What the devices said during a freeze arrives all at once after it, and must not pass for present motion.
    /// </summary>
    [Theory]
    [InlineData(0.5)]
    [InlineData(0.9)]
    [InlineData(1.5)]
    [InlineData(2.2)]
    [InlineData(6)]
    public void AFrozenDaemonIsNotChargedForAWayThatItDidNotDrive(double seconds)
    {
        using SimulatedRun run = AtFullSpeed();
        var threat = new Threat("t", new(7, 9), 1);
        run.Send(new SetThreats([threat]));
        Point2 from = run.World.Pose.Position;
        double spent = run.State.Progress.Value.ExposureSpent;
        string[] devices = ["base", "imu", "gps", "lidar"];
        Array.ForEach(devices, device => run[device].IsFrozen = true);
        run.IsLoopStalled = true;
        run.Run(seconds);
        run.IsLoopStalled = false;
        foreach (string device in devices)
        {
            run[device].IsFrozen = false;
            run.Run(SimulatedRun.Tick);
        }

        run.Run(3);
        double owed = threat.LevelAt(from) * from.DistanceTo(run.World.Pose.Position);
        Assert.InRange(run.State.Progress.Value.ExposureSpent - spent, 0.6 * owed, 1.8 * owed);
    }

    [Fact]
    public void TheManualListsEveryRuleInOrderWithWhatItBlocks()
    {
        string[][] rows =
        [
            .. File.ReadLines(Repository.PathOf("docs/safety.md"))
                .Select(line => line.Split('|', StringSplitOptions.TrimEntries))
                .Where(cells => cells.Length == 7),
        ];
        IEnumerable<string> expected = SafetyRules.All.Select(rule =>
            $"`{rule.Problem.Code}` {rule.Blocks} {(rule.Clears == Clears.OnResume ? "At once" : "Once gone")}"
        );

        // The first two rows are the heading and the line under it.
        Assert.Equal(expected, rows.Skip(2).Select(cells => $"{cells[1]} {cells[3]} {cells[4]}"));
    }

    [Fact]
    public void SomethingWithinBrakingDistanceStopsItShort()
    {
        using SimulatedRun run = AtFullSpeed();
        run.World.Drums.Add(
            (run.World.Pose.ToParent(new Point2(VehicleModel.HuskyA200.Body.HalfLength + OnNews + 0.1, 0)), 0.1)
        );
        AssertStops(run, OnNews);
        Assert.False(run.World.HasCollided);
        AssertResumeIsRefusedForTheHoldsCause(run);
        run.World.Drums.Clear();
        AssertStaysStopped(run, "obstacleAhead");
    }

    [Fact]
    public void AVehicleThatIsPickedUpAndMovedIsLost()
    {
        using SimulatedRun run = AtFullSpeed(SimulatedRun.PlainGps);
        run.World.Pose = new(10.5, 7, -2);
        AssertStops(run, OnSilence + 0.2);
        run.Send(new SetPose(run.World.Pose));
        AssertStaysStopped(run, "lost");
    }

    [Fact]
    public void APoseThatGrowsTooUncertainStopsIt()
    {
        using var scratch = new Scratch();
        using SimulatedRun run = AtFullSpeed(map: scratch.WriteMap("open", 60, 6, (_, _) => false), goal: new(58, 3));
        run["gps"].IsCut = true;
        Assert.True(run.RunUntil(() => run.Perception.Pose?.PositionSigma > 0.15, 60));
        AssertStops(run, OnNews);
        Assert.InRange(run.PositionError, 0, 0.45);
        run["gps"].IsCut = false;
        AssertStaysStopped(run, "poseUncertain");
    }

    [Fact]
    public void LeavingTheMapHolds()
    {
        using var scratch = new Scratch();
        using var run = new SimulatedRun(
            "base:device=ports/base simulation:start:yaw=-1.57",
            map: scratch.WriteMap("open", 14, 6, (_, _) => false)
        );
        run.SetOut();
        run.IsPlannerStalled = true;
        run.Push(1, 0, 3.5);
        Assert.Equal(("offMap", false), (run.State.Hold?.Code, run.Path.Active));
        run.Push(-1, 0, 3);
        run.Push(0, 0, 1);
        AssertStaysStopped(run, "offMap");
    }

    [Fact]
    public void ShutdownAndPauseStopIt()
    {
        using SimulatedRun paused = AtFullSpeed();
        using SimulatedRun ended = AtFullSpeed();
        paused.Send(new Stop(ForgetsGoal: false), token: null);
        AssertStops(paused, OnNews);
        AssertStaysStopped(paused, "paused");
        ended.Shutdown();
        AssertStops(ended, OnNews);
        Assert.False(ended.Path.Active);
    }

    [Fact]
    public void ItMayBeSetToFinishWithoutTheOperator()
    {
        using SimulatedRun run = AtFullSpeed("safety:finishWithoutOperator=true");
        run.IsWatched = false;
        Assert.Equal(Mode.Arrived, run.Finish());
    }

    [Fact]
    public void ItStartsUpStillAndWithoutDriveSendsNoMotionAtAll()
    {
        using SimulatedRun driving = new(SimulatedRun.Driving);
        using SimulatedRun reading = new("base:device=ports/base");
        Assert.Equal(RefusalReason.NotReady, reading.Send(new Jog(new(0.3, 0))));
        Assert.Contains("base.drive", reading.Last<Reply>().Refusal.Message);
        reading.Run(1);
        reading.SetOut();
        driving.Run(3);
        reading.Run(3);
        Assert.Equal((new(2, 3, 0.3), 0), (driving.World.Pose, reading.Device<SimulatedHusky>().MotionCommands));
    }

    [Fact]
    public void AJogIsBriefNeedsAVeryFreshTokenAndStopsForAWall()
    {
        using var run = new SimulatedRun(
            $"{SimulatedRun.Driving} simulation:start:y=5.7 simulation:start:yaw=0",
            without: "gps"
        );
        string old = run.State.Token;
        run.Run(0.6);
        Assert.Equal(RefusalReason.StaleToken, run.Send(new Jog(new(0.5, 0)), old));
        Assert.Null(run.Send(new Jog(new(0.5, 0))));
        run.Run(2);
        Assert.InRange(run.World.Pose.X, 2.05, 2.2);
        for (int presses = 0; presses < 400; presses++)
            run.Send(new Jog(new(0.5, 0)));
        Assert.Equal((false, true), (run.World.HasCollided, run.World.Pose.X > 5.9));
    }

    [Fact]
    public void TheSlowestJogStopsForAWallToo()
    {
        using var run = new SimulatedRun(
            $"{SimulatedRun.Driving} simulation:start:x=6.1 simulation:start:y=5.7 simulation:start:yaw=0"
        );
        for (int presses = 0; presses < 600; presses++)
            run.Send(new Jog(new(0.03, 0)));
        Assert.Equal((false, true), (run.World.HasCollided, run.World.Pose.X > 6.2));
    }

    [Fact]
    public void AnEmergencyStopDuringPlanningWithdrawsAnAutomaticChoice()
    {
        using var run = new SimulatedRun(SimulatedRun.Driving) { IsPlannerStalled = true };
        Assert.Null(run.Send(new SetGoal(new(12, 3), AutoSelect: true)));
        foreach (bool isPressed in (bool[])[true, false])
        {
            run.Device<SimulatedHusky>().IsStopped = isPressed;
            run.Run(0.3);
        }

        run.IsPlannerStalled = false;
        run.Run(1);
        Assert.Equal((Mode.Choosing, 0), (run.State.Mode, run.World.Speed));
    }

    private static SimulatedRun AtFullSpeed(string more = "", string map = null, Point2? goal = null)
    {
        var run = new SimulatedRun($"{SimulatedRun.Driving} {more}", map: map);
        run.Send(new SetPose(run.World.Pose));
        run.Run(2);
        run.SetOut(goal: goal);
        Assert.True(run.RunUntil(() => run.World.Speed > 0.88, 5));
        return run;
    }

    private static void AssertStops(SimulatedRun run, double metres, bool loopNeverRuns = false)
    {
        Point2 from = run.World.Pose.Position;
        run.Run(7);
        Assert.Equal((0, 0), run.World.Chassis.WheelSpeeds);

        // The simulated base also stops by itself when commands cease, which must not pass for the daemon's doing.
        Assert.True(run.LastWheelCommand == default || loopNeverRuns, "The loop did not order a stop.");
        Assert.InRange(run.World.Pose.Position.DistanceTo(from), 0.05, metres);
    }

    private static void AssertResumeIsRefusedForTheHoldsCause(SimulatedRun run)
    {
        Assert.Equal(RefusalReason.NotReady, run.Send(new Resume()));
        Assert.StartsWith(run.State.Hold.Message, run.Last<Reply>().Refusal.Message);
    }

    private static void AssertStaysStopped(SimulatedRun run, string code)
    {
        Pose2 pose = run.World.Pose;
        run.Run(8);
        Assert.Equal(
            (Mode.Holding, code, false, pose.Position),
            (run.State.Mode, run.State.Hold?.Code, run.Path.Active, run.World.Pose.Position)
        );
    }
}
