namespace VehiclePlanner.Tests;

/// <summary>
/// Waiting, going round and backing out, and that a configuration without their keys does none of them.
/// </summary>
public sealed class BlockageTests
{
    private const string Waits = SimulatedRun.Driving + " vehicle:model=husky-a200 safety:waitSeconds=6";

    private static readonly Point2 PastTheLane = new(12.5, 5);
    private static readonly (Point2, double) InTheLane = (new(9.3, 5), 0.3);

    [Fact]
    public void AnOldConfigurationNeverReversesAndStaysStoppedOnceTheObstacleHasGone()
    {
        using SimulatedRun run = InALane(SimulatedRun.Driving, width: 1.8);
        double slowest = 0;
        run.Driven = twist => slowest = Math.Min(slowest, twist.Speed);
        run.World.Drums.Add((run.World.Pose.ToParent(new Point2(1.05, 0)), 0.1));
        run.Run(2);
        Assert.Equal("obstacleAhead", run.State.Hold?.Code);

        Pose2 stopped = run.World.Pose;
        run.World.Drums.Clear();
        run.Run(30);
        Assert.Equal((Phase.Holding, stopped, 0.0), (run.State.Phase, run.World.Pose, slowest));
        Assert.False(run.World.HasCollided);
    }

    [Fact]
    public void ItGoesOnByItselfIfTheWayClearsInTime()
    {
        using SimulatedRun run = Waiting(Waits);
        Assert.Equal((Mode.Planning, false), (run.State.Mode, run.Path.Active));
        run.Run(4);
        Assert.Equal(0, run.World.Speed);
        run.World.Drums.Clear();
        Assert.Equal((Mode.Arrived, false), (run.Finish(), run.World.HasCollided));
    }

    [Fact]
    public void ItHoldsWhenTheWaitIsOverAndThenNeedsTheOperator()
    {
        using SimulatedRun run = Waiting(Waits);
        double began = run.Now;
        double slowest = 0;
        run.Driven = twist => slowest = Math.Min(slowest, twist.Speed);
        Assert.True(run.RunUntil(() => run.State.Phase == Phase.Holding, 10));
        Assert.Equal(6, run.Now - began, 0.3);
        Assert.Equal(("noRoute", 0.0), (run.State.Hold.Code, slowest));

        run.World.Drums.Clear();
        run.Run(10);
        Assert.Equal((Phase.Holding, 0.0), (run.State.Phase, run.World.Speed));
        Assert.Null(run.Send(new Resume()));
        Assert.Equal(Mode.Arrived, run.Finish());
    }

    [Theory]
    [InlineData("Waiting")]
    [InlineData("Backing")]
    public void APauseWinsAndTheMissionCanBeResumed(string phase)
    {
        using SimulatedRun run = Waiting(SimulatedRun.Unaided);
        Assert.True(run.RunUntil(() => run.State.Phase.ToString() == phase, 20));
        run.Run(1);
        Assert.Equal((Mode.Planning, false), (run.State.Mode, run.Path.Active));
        run.Send(new Stop(ForgetsGoal: false));
        Assert.Equal(default, run.LastWheelCommand);
        run.Run(1);
        Pose2 stopped = run.World.Pose;
        run.Run(12);
        Assert.Equal(("paused", stopped), (run.State.Hold.Code, run.World.Pose));

        Assert.Null(run.Send(new Resume()));
        Assert.Equal((Mode.Arrived, false), (run.Finish(), run.World.HasCollided));
    }

    [Fact]
    public void TheWayBackIsNotTakenIfItWouldPassTheAllowance()
    {
        using SimulatedRun run = InALane(
            SimulatedRun.Unaided + " safety:waitSeconds=3",
            1.3,
            new Threat("t", new(7, 9.5), 1)
        );
        run.World.Drums.Add(InTheLane);
        double slowest = 0;
        run.Driven = twist => slowest = Math.Min(slowest, twist.Speed);
        Assert.Equal(Mode.Holding, run.Finish());
        Assert.Equal(("allowanceSpent", 0.0), (run.State.Hold.Code, slowest));
    }

    [Fact]
    public void GroundThatHasBeenForgottenIsCreptOverOnlyALittleWay()
    {
        using SimulatedRun run = Waiting(SimulatedRun.Unaided);
        Assert.True(run.RunUntil(() => run.State.Phase == Phase.Backing, 20));
        double from = run.World.Pose.X;
        Assert.Null(run.Send(new ClearObstacles()));
        run.Ticked = () => Assert.InRange(run.World.Speed, -0.13, 0.01);
        run.Finish();
        Assert.Equal("unseenGround", run.State.Hold?.Code);
        Assert.InRange(from - run.World.Pose.X, 0.2, 1.6);
    }

    [Fact]
    public void ADetourIsGivenUpOnceWhatCalledForItHasGone()
    {
        var wall = new Box(new Pose2(9, 4, 0), new Footprint(0.2, 7.8));
        var secondWall = new Box(new Pose2(7.5, 0.6, 0), new Footprint(3, 0.2));
        using var scratch = new Scratch();
        using var run = new SimulatedRun(
            SimulatedRun.Unaided,
            map: scratch.WriteMap("open", 14, 10, (x, y) => x is < 0.1 or > 13.9 || y is < 0.1 or > 9.9),
            furnish: world => world.Boxes.AddRange([wall, secondWall])
        );
        run.Run(2);
        run.SetOut();
        Assert.InRange(run.Path.Distance, 14, 20);
        run.Run(1);
        run.World.Boxes.Clear();
        run.Run(1.5);
        Assert.InRange(run.Path.Distance, 8, 10);
    }

    [Fact]
    public void LosingTheOperatorEndsAWait()
    {
        using SimulatedRun run = Waiting(Waits + " safety:heartbeatSeconds=2");
        run.IsWatched = false;
        run.Run(3);
        Assert.Equal("noHeartbeat", run.State.Hold?.Code);
    }

    [Fact]
    public void AnObstacleIsPassedWhereTheRoadmapHasNoLinkRoundIt()
    {
        using SimulatedRun run = InALane(SimulatedRun.Unaided + " planner:nodes=12", width: 3, isTheOnlyWay: true);
        Point2 onThePath = run.Path.Points.MinBy(point => Math.Abs(point.X - 8.5));
        run.World.Drums.Add((onThePath, 0.25));
        Assert.Equal((Mode.Arrived, false), (run.Finish(), run.World.HasCollided));
        Assert.InRange(run.World.LeastGap, 0.1, 1);
    }

    [Fact]
    public void WhatHasJustMovedIsPassedWithMoreSecondsToSpareThanWhatStands()
    {
        double SecondsToSpare(bool hasJustCome)
        {
            using var run = new SimulatedRun(SimulatedRun.Unaided + " simulation:start:yaw=0");
            (Point2, double) drum = (new(5.3, 3.7), 0.15);
            if (!hasJustCome)
                run.World.Drums.Add(drum);
            run.Run(9);
            run.SetOut(goal: new(9, 3));
            if (hasJustCome)
                run.World.Drums.Add(drum);
            run.RunUntil(() => run.World.Pose.X > 4.5, 10);
            Assert.False(run.World.HasCollided);
            return run.World.GapWithin(1) / run.World.Speed;
        }

        Assert.InRange(SecondsToSpare(hasJustCome: true), 2 * SecondsToSpare(hasJustCome: false), 100);
    }

    internal static SimulatedRun Waiting(string settings)
    {
        SimulatedRun run = InALane(settings, width: 1.3);
        run.World.Drums.Add(InTheLane);
        Assert.True(run.RunUntil(() => run.State.Phase == Phase.Waiting, 15));
        return run;
    }

    /// <summary>Well into a lane from x = 4 to 10 through a block, round which there is a longer way.</summary>
    private static SimulatedRun InALane(string settings, double width, Threat threat = null, bool isTheOnlyWay = false)
    {
        bool IsSolid(double x, double y) =>
            x is < 0.1 or > 13.9
            || y is < 0.1 or > 9.9
            || (x is > 4 and < 10 && (y < 7.5 || isTheOnlyWay) && Math.Abs(y - 5) > width / 2);

        using var scratch = new Scratch();
        var run = new SimulatedRun(
            $"{settings} simulation:start:y=5 simulation:start:yaw=0",
            map: scratch.WriteMap("lane", 14, 10, IsSolid)
        );
        run.Run(1);
        run.Send(new SetThreats(threat is null ? [] : [threat]));
        run.SetOut(goal: PastTheLane);
        Assert.True(run.RunUntil(() => run.World.Pose.X > 6, 15));
        return run;
    }
}
