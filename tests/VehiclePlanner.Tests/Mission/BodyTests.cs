namespace VehiclePlanner.Tests;

/// <summary>The rectangle, and the ground that the scanner has not seen.</summary>
public sealed class BodyTests
{
    private const string AlongX = " simulation:start:yaw=0";

    /// <summary>Just outside the rear half of the right side, where the scanner has never looked.</summary>
    private static readonly Point2 AtTheFlank = new(-0.3, -0.45);

    [Theory]
    [InlineData(SimulatedRun.Driving)]
    [InlineData(SimulatedRun.Unaided)]
    public void TheTailIsNotSwungOverUnseenGroundAndTheOfferIncludesTheWayOut(string settings)
    {
        using var run = new SimulatedRun(settings + AlongX + " simulation:start:x=4");
        run.World.Drums.Add((run.World.Pose.ToParent(AtTheFlank), 0.04));
        Point2 start = run.World.Pose.Position;
        var goal = new Point2(2, 5);
        run.SetOut(goal: goal);
        Assert.InRange(run.Front.Plan.Options[^1].Distance - start.DistanceTo(goal), 0.6, 1.3);
        Assert.Equal((Mode.Arrived, false), (run.Finish(), run.World.HasCollided));
    }

    [Fact]
    public void AnOldConfigurationSetsOutFromBesideAWall()
    {
        using var run = new SimulatedRun(SimulatedRun.Driving + AlongX + " simulation:start:y=0.65");
        run.SetOut(goal: new(5.5, 3));
        Assert.Equal(Mode.Arrived, run.Finish());
        Assert.InRange(run.World.LeastGap, 0.1, 0.22);
    }

    [Fact]
    public void ADiscThatStandsForALoadStillNeedsItsRoomAtTheStart()
    {
        using var run = new SimulatedRun(
            SimulatedRun.Driving + AlongX + " simulation:start:y=0.65 planner:robotRadius=0.8"
        );
        run.Send(new SetGoal(new(5.5, 3)));
        Assert.Equal(PlanStatus.StartBlocked, run.Front.Plan.Status);
    }

    [Theory]
    [InlineData(0, 0.8, -0.3, -0.45)]
    [InlineData(-0.3, 0, -0.7, 0.1)]
    public void DrivingByHandCreepsOverUnseenGroundAndStopsAtATouch(double speed, double turnRate, double x, double y)
    {
        using var run = new SimulatedRun(SimulatedRun.Unaided + AlongX);
        run.World.Drums.Add((run.World.Pose.ToParent(new Point2(x, y)), 0.04));
        run.Run(1);
        for (int presses = 0; presses < 200 && !(run.World.HasCollided && run.LastWheelCommand == default); presses++)
            run.Send(new Jog(new(speed, turnRate)));

        Contact touch = run.World.FirstContact;
        Assert.InRange(Math.Abs(touch.Motion.Speed) + 0.6 * Math.Abs(touch.Motion.TurnRate), 0, 0.125);
        Assert.InRange(run.Now - touch.Time, 0, 1.5);
    }

    [Fact]
    public void AMissionThatCreepsIntoSomethingHoldsAndSaysSo()
    {
        using var run = new SimulatedRun(
            SimulatedRun.Unaided + " simulation:start:x=0.68 simulation:start:yaw=3.14159"
        );
        run.World.Drums.Add((run.World.Pose.ToParent(new Point2(-0.57, 0)), 0.04));
        run.Run(1);
        run.Send(new SetGoal(new(5, 3), AutoSelect: true));
        Assert.True(run.RunUntil(() => run.State.Mode == Mode.Holding, 10));
        Assert.Equal("contact", run.State.Hold.Code);
        Assert.InRange(run.Now - run.World.FirstContact.Time, 0, 1.5);
    }

    [Theory]
    [InlineData(SimulatedRun.Driving)]
    [InlineData(SimulatedRun.Unaided)]
    public void APostThatHasPassedOutOfSightStillStopsATurn(string settings)
    {
        using var run = new SimulatedRun(settings + AlongX, furnish: world => world.Drums.Add((new(3.2, 2.55), 0.02)));
        while (run.World.Pose.X < 3.4)
            Assert.Null(run.Send(new Jog(new(0.3, 0))));
        run.Run(2);
        for (int presses = 0; presses < 100; presses++)
            run.Send(new Jog(new(0, 0.8)));
        Assert.Contains("within braking distance", run.Last<Reply>().Refusal?.Message);
        Assert.False(run.World.HasCollided);
    }

    [Theory]
    [InlineData(5, 3, 2.5)]
    [InlineData(2, 3, -2)]
    [InlineData(4.5, 0.7, 0)]
    [InlineData(4.5, 0.72, 1.5708)]
    public void ItEndsWithTheGoalsHeadingEvenWithNoRoomToTurnThere(double x, double y, double yaw)
    {
        using var run = new SimulatedRun(SimulatedRun.Unaided);
        run.Send(new SetGoal(new(x, y), AutoSelect: true, Yaw: yaw));
        Assert.Equal((Mode.Arrived, false), (run.Finish(), run.World.HasCollided));
        Assert.Equal(0, run.World.Pose.Position.DistanceTo(new(x, y)), 0.12);
        Assert.Equal(0, Angles.Wrap(run.World.Pose.Yaw - yaw), 0.07);
    }

    [Theory]
    [InlineData("husky-a200", false)]
    [InlineData("jackal", true)]
    public void TheModelSaysWhichGapsArePassed(string model, bool passes)
    {
        using var scratch = new Scratch();
        string map = scratch.WriteMap("gap", 14, 10, (x, y) => Yard.IsSolid(x, y) || (x is > 6.9 and < 7.1 && y > 2.9));
        using var run = new SimulatedRun($"{SimulatedRun.Unaided} vehicle:model={model}", map: map);
        run.Send(new SetGoal(new(10, 4), AutoSelect: true));
        Assert.Equal((passes ? Mode.Arrived : Mode.Idle, false), (run.Finish(), run.World.HasCollided));
    }

    [Theory]
    [InlineData(0.9, true)]
    [InlineData(1.9, false)]
    public async Task AWayThatIsWideEnoughButTooCrookedIsNotOffered(double length, bool fits)
    {
        static bool IsFree(double x, double y) =>
            (x is > 0.5 and < 6.1 && y is > 1 and < 2.1) || (x is > 5 and < 6.1 && y is > 1 and < 7.5);

        using var scratch = new Scratch();
        string map = scratch.WriteMap("bend", 8, 8, (x, y) => !IsFree(x, y));
        string scenario = scratch.Write("bend.json", $$"""{ "vehicle": { "length": {{length}}, "width": 0.67 } }""");
        Shell plan = await Shell.RunAsync(
            "plan",
            scenario,
            "--map",
            map,
            "--start",
            "2,1.55",
            "--goal",
            "5.55,6",
            "--nodes",
            "300"
        );
        Assert.Equal(fits ? ExitCode.Done : ExitCode.NoRoute, plan.Code);
        Assert.Equal(!fits, (plan.Out + plan.Error).Contains("no room to turn at", StringComparison.Ordinal));
    }

    [Fact]
    public void TheControlStepAllocatesNothingWithEverySettingOn()
    {
        string path = Repository.PathOf("config/scenarios/course.json");
        Scenario course = Scenario.Read(JsonInput.Load(path), path);
        Assert.Equal(0, ControlStepBench.Run(course).Single(row => row.Unit == "bytes").Value);
    }
}
