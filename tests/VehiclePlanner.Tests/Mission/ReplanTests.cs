using VehiclePlanner.Hil;

namespace VehiclePlanner.Tests;

public sealed class ReplanTests : IDisposable
{
    private readonly SimulatedRun run = new(SimulatedRun.Driving);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AThreatMovedOntoTheRouteLeadsToAReplanAndArrivalWithinTheAllowance(bool lineOfSight)
    {
        Threat threat = new("t", new(7.5, 3.1), 1, 0.1, LineOfSight: lineOfSight);
        run.SetOut(allowance: 1.2);
        run.Run(1);
        double exposure = 0;
        Point2 last = run.World.Pose.Position;
        run.Ticked = () =>
        {
            exposure += TrueExposure.Along(last, run.World.Pose.Position, [threat], run.Map.Grid);
            last = run.World.Pose.Position;
        };
        Assert.Null(run.Send(new SetThreats([threat])));
        Assert.Equal(
            (null, true, 1),
            (run.Path.Option, run.Path.Points.Any(point => point.Y > 7), run.State.Progress.Value.Replans)
        );
        AssertArrives();
        Assert.InRange(exposure, 0.5, 1.2);
    }

    [Fact]
    public void ABarrierDroppedAcrossTheRouteLeadsToAReplanAndArrival()
    {
        run.SetOut();
        run.Run(2);
        run.World.Drums.AddRange([(new(7, 2.6), 0.4), (new(7, 3.6), 0.4)]);
        run.Run(0.3);
        Assert.Contains(run.Path.Points, point => point.Y > 7);
        AssertArrives();
    }

    [Fact]
    public void WhenNothingFitsItHoldsAndOffersANewFront()
    {
        run.SetOut(allowance: 0.1);
        run.Run(2);
        run.Send(new SetThreats([new("t", new(9, 5), 5)]));
        Assert.Equal((Mode.Holding, "allowanceSpent"), (run.Finish(), run.State.Hold.Code));
        Assert.All(run.Front.Plan.Options, option => Assert.True(option.Exposure > 0.1));
        Assert.Equal(RefusalReason.AllowanceTooLow, run.Send(new SelectOption(run.Front.Job.PlanId, 0, 0.1)));
        Assert.Null(run.Send(new SelectOption(run.Front.Job.PlanId, 0)));
        AssertArrives();
    }

    [Fact]
    public void ARouteThatStillFitsIsKeptUnlessAnotherIsClearlyBetter()
    {
        run.Send(new SetThreats([new("t", new(7, 3), 1)]));
        run.Send(new SetGoal(new(12, 3)));
        run.Send(new SelectOption(run.Front.Job.PlanId, 0));
        int revision = run.Path.Revision;
        run.Send(new SetThreats([new("t", new(7, 2.9), 1)]));
        Assert.Equal((revision, true), (run.Path.Revision, run.Path.Active));
        run.Send(new SetThreats([]));
        Assert.InRange(run.Path.Distance, 9.9, 10.5);
    }

    [Fact]
    public void APauseWhileTheChoiceIsBeingSmoothedHolds()
    {
        run.Send(new SetGoal(new(12, 3)));
        run.IsPlannerStalled = true;
        run.Send(new SelectOption(run.Front.Job.PlanId, 0));
        run.Send(new Stop(ForgetsGoal: false), token: null);
        run.IsPlannerStalled = false;
        run.Run(2);
        Assert.Equal(
            (Mode.Holding, false, new Point2(2, 3)),
            (run.State.Mode, run.Path.Active, run.World.Pose.Position)
        );
        run.Send(new Resume());
        AssertArrives();
    }

    [Fact]
    public void AnOutsideControllerThatStraysGetsANewPathAndOneThatOverspendsIsHeld()
    {
        using var outside = new SimulatedRun("base:device=ports/base simulation:start:yaw=1.2");
        outside.Send(new SetThreats([new("t", new(3.5, 7), 1)]));
        outside.SetOut(allowance: 0.8);
        outside.Push(0.5, 0, 2);
        Assert.Equal((true, null), (outside.Path.Active, outside.Path.Option));
        outside.Push(0.5, 0, 5);
        Assert.Equal("allowanceSpent", outside.State.Hold?.Code);
        Assert.InRange(
            outside
                .Reports.OfType<StateReport>()
                .First(state => state.Mode == Mode.Holding)
                .Progress.Value.ExposureSpent,
            0.05,
            0.8
        );
    }

    [Fact]
    public void AGoalBehindIsReachedWithoutReversingAndMostTicksAllocateNothing()
    {
        run.SetOut(goal: new(0.9, 2.6));
        List<long> bytes = [];
        run.Ticked = () =>
        {
            Assert.True(run.World.Speed > -0.02);
            bytes.Add(
                run.Reports[^1] is StateReport state
                && state.Token.EndsWith($"-{(long)(run.Now * 1e6)}", StringComparison.Ordinal)
                    ? -1
                    : run.BytesAllocated
            );
        };
        Assert.Equal(Mode.Arrived, run.Finish());

        // Only a tick that publishes the state makes anything.
        Assert.Equal([-1, 0], bytes.Skip(20).Distinct().Order());
    }

    [Fact]
    public void AVehicleThatEndsUpBesideTheGoalGoesBackForIt()
    {
        run.SetOut();
        run.RunUntil(() => run.World.Pose.X > 11.8, 30);
        run.Send(new Stop(ForgetsGoal: false));
        while (run.World.Pose.X < 12.25)
            Assert.Null(run.Send(new Jog(new(0.2, 0))));
        run.Run(1);
        run.Send(new Resume());
        AssertArrives();
    }

    [Fact]
    public void AVehicleThatCannotMoveHolds()
    {
        run.SetOut();
        run.Ticked = () => run.World.Pose = new(2, 3, run.World.Pose.Yaw);
        Assert.Equal((Mode.Holding, "wheelsSlip"), (run.Finish(), run.State.Hold?.Code));
    }

    [Fact]
    public void AVehicleWhoseWheelsDoNotTurnHolds()
    {
        run.Ticked = () => run.World.Chassis.Command(0, 0, run.Now);
        run.SetOut();
        Assert.Equal((Mode.Holding, "noProgress"), (run.Finish(), run.State.Hold?.Code));
    }

    public void Dispose() => run.Dispose();

    private void AssertArrives()
    {
        Assert.Equal((Mode.Arrived, null, false), (run.Finish(), run.State.Hold, run.World.HasCollided));
        Assert.InRange(run.World.Pose.Position.DistanceTo(new(12, 3)), 0, 0.25);
    }
}
