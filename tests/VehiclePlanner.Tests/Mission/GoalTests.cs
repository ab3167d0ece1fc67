namespace VehiclePlanner.Tests;

/// <summary>Goals as people give them, and driving backward by hand.</summary>
public sealed class GoalTests
{
    /// <summary>Half of a Husky's diagonal, and the margin.</summary>
    private const double RoomToTurn = 0.748;

    [Theory]
    [InlineData(13.6, 5, 13.9 - RoomToTurn, 5)] // Too near the fence.
    [InlineData(13.95, 5, 13.9 - RoomToTurn, 5)] // In it.
    [InlineData(40, 5, 13.9 - RoomToTurn, 5)] // Off the map.
    [InlineData(13.8, 0.2, 13.9 - RoomToTurn, 0.1 + RoomToTurn)] // In a corner.
    public void TheNearestGoalIsNamedAndCanBeUsed(double x, double y, double nearestX, double nearestY)
    {
        using var run = new SimulatedRun(SimulatedRun.Unaided);
        var goal = new Point2(x, y);
        run.Send(new SetGoal(goal, Tolerance: 0.1));
        Plan plan = run.Front.Plan;
        Point2 nearest = plan.NearestGoal.Value;
        Assert.Empty(plan.Options);
        Assert.InRange(nearest.DistanceTo(goal) - goal.DistanceTo(new(nearestX, nearestY)), 0, 0.06);
        Assert.Contains($"{nearest}, {nearest.DistanceTo(goal):0.00} m away", plan.Message);

        run.Send(new SetGoal(new(Math.Round(nearest.X, 2), Math.Round(nearest.Y, 2))));
        Assert.Equal(Mode.Choosing, run.State.Mode);
    }

    [Theory]
    [InlineData(7.3)]
    [InlineData(9)]
    public void TheNearestGoalIsOnThisSideOfAWall(double x)
    {
        using var scratch = new Scratch();
        static bool IsSolid(double x, double y) => Yard.IsSolid(x, y) || x is > 6.9 and < 7.1;
        using var run = new SimulatedRun(map: scratch.WriteMap("split", Yard.Width, Yard.Height, IsSolid));
        run.Send(new SetGoal(new(x, 5)));
        Assert.InRange(run.Front.Plan.NearestGoal.Value.DistanceTo(new(6.9 - 0.75, 5)), 0, 0.3);
    }

    [Theory]
    [InlineData(13.5, 0.6, 13.9 - RoomToTurn)]
    [InlineData(13.3, 0.6, 13.9 - RoomToTurn)] // The body fits there, but cannot turn.
    [InlineData(12, 0.6, 12)]
    public void AGoalMovesWithinItsTolerance(double x, double tolerance, double endX)
    {
        using var run = new SimulatedRun(SimulatedRun.Unaided + " simulation:start:x=10");
        run.Send(new SetGoal(new(x, 3), AutoSelect: true, Tolerance: tolerance));
        Assert.Equal((x != endX, null), (run.Front.Plan.MovedGoal is not null, run.Front.Plan.NearestGoal));
        Assert.Equal(Mode.Arrived, run.Finish());
        Assert.InRange(run.World.Pose.Position.DistanceTo(new(endX, 3)), 0, 0.2);
    }

    [Fact]
    public void AGoalInANarrowLaneMakesDoWithoutRoomToTurn()
    {
        using var scratch = new Scratch();
        static bool IsSolid(double x, double y) => x > 7 ? y is < 2.4 or > 3.6 : Yard.IsSolid(x, y);
        string map = scratch.WriteMap("lane", Yard.Width, Yard.Height, IsSolid);
        using var run = new SimulatedRun(SimulatedRun.Unaided, map: map);
        run.Send(new SetGoal(new(11, 3.5), Tolerance: 0.5));
        Assert.InRange(run.Front.Plan.MovedGoal.Value.DistanceTo(new(11, 3.1)), 0, 0.1);
    }

    [Fact]
    public void AJogGoesBackwardOnlyWithAReverseSpeed()
    {
        using var forwardOnly = new SimulatedRun(SimulatedRun.Driving);
        Assert.Equal(RefusalReason.BadCommand, forwardOnly.Send(new Jog(new(-0.2, 0)), token: null));
        Assert.Contains("motion.reverseSpeed", forwardOnly.Last<Reply>().Refusal.Message);

        using var run = new SimulatedRun(SimulatedRun.Unaided);
        double least = 0;
        run.Driven = twist => least = Math.Min(least, twist.Speed);
        for (int press = 0; press < 10; press++)
        {
            Assert.Null(run.Send(new Jog(new(-0.5, 0))));
            run.Run(0.1);
        }

        Assert.InRange(least, -0.3, -0.01);
        Assert.True(run.World.Pose.X < 2, $"{run.World.Pose}");
    }
}
