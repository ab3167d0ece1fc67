namespace VehiclePlanner.Tests;

public sealed class MissionTests
{
    private static readonly Threat ByTheNearGate = new("t", new(7, 0.5), 1);

    [Fact]
    public void TheFrontIsWholeUnlessTheChoiceIsAutomatic()
    {
        using var run = new SimulatedRun();
        run.Send(new SetThreats([ByTheNearGate]));
        run.Send(new SetGoal(new(12, 3)));
        RouteOption[] whole = run.Front.Plan.Options;
        double limit = whole[whole.Length / 2].Exposure;

        run.Send(new SetGoal(new(12, 3), ExposureLimit: limit));
        Assert.Equal((Mode.Choosing, true), (run.State.Mode, run.Front.Plan.Options[^1].Exposure > limit));
        Assert.Equal(
            RefusalReason.StaleToken,
            run.Send(new SetGoal(new(12, 3), ExposureLimit: limit, AutoSelect: true), token: null)
        );
        run.Send(new SetGoal(new(12, 3), ExposureLimit: limit, AutoSelect: true));
        Assert.Equal((Mode.Executing, true), (run.State.Mode, run.Path.Active));
        Assert.InRange(run.Path.Exposure, 0.8 * limit, limit / 1.05);

        run.Send(new SetGoal(new(12, 3), ExposureLimit: limit / 100, AutoSelect: true));
        Assert.Equal(
            (PlanStatus.LimitTooLow, Mode.Idle, false),
            (run.Front.Plan.Status, run.State.Mode, run.Path.Active)
        );
    }

    [Fact]
    public void NewThreatsGiveANewFront()
    {
        using var run = new SimulatedRun();
        run.Send(new SetGoal(null, run.Config.Datum.ToLatLon(new(12, 3))));
        Assert.Equal(10, Assert.Single(run.Front.Plan.Options).Distance, 0.3);
        run.Send(new SetThreats([ByTheNearGate]));
        Assert.Equal((1, true), (run.Front.Job.ThreatsRevision, run.Front.Plan.Options.Length > 5));
    }

    [Fact]
    public void ThreatsOfAnotherMapStopPlanningUntilTheyAreSetAgain()
    {
        using var run = new SimulatedRun(threats: new("another", 4, [ByTheNearGate]));
        Assert.Equal(RefusalReason.NotReady, run.Send(new SetGoal(new(12, 3))));
        Assert.Contains("threatsNotSet", run.Problems);
        run.Send(new SetThreats([]));
        Assert.Equal((null, 6), (run.Send(new SetGoal(new(12, 3))), run.Front.Job.ThreatsRevision));
    }

    [Fact]
    public void ARouteThatHasBecomeBlockedIsRefusedAndANewFrontOffered()
    {
        using var run = new SimulatedRun();
        run.Send(new SetGoal(new(12, 3)));
        run.World.Drums.Add((new(7, 3.2), 0.4));
        run.Run(0.2);
        Assert.Equal(RefusalReason.RouteBlocked, run.Send(new SelectOption(run.Front.Job.PlanId, 0)));
        Assert.Contains(run.Front.Plan.PointsOf(0), point => point.Y > 7);

        run.World.Drums.Clear();
        run.Run(0.5);
        run.Send(new SetGoal(new(12, 3)));
        Assert.Equal((0, true), (run.State.Obstacles, run.Front.Plan.PointsOf(0).All(point => point.Y < 5)));
    }

    [Fact]
    public void ALostPoseHoldsAndOnlyResumeCarriesOn()
    {
        using var run = new SimulatedRun(without: "lidar");
        run.SetOut();
        run["gps"].IsCut = true;
        run.Run(3);
        Assert.Equal((Mode.Holding, false), (run.State.Mode, run.Path.Active));
        Assert.Equal(RefusalReason.NotReady, run.Send(new Resume()));
        run["gps"].IsCut = false;
        run.Run(1);
        Assert.Equal(Mode.Holding, run.State.Mode);
        Assert.Null(run.Send(new Resume()));
    }

    [Fact]
    public void AVehicleThatAnotherControllerDrivesArrives()
    {
        using var run = new SimulatedRun("simulation:start:yaw=0");
        run.SetOut();
        run.Push(0.5, 0, 0);
        run.RunUntil(() => run.State.Mode == Mode.Arrived, 30);
        Assert.Equal((Mode.Arrived, false), (run.State.Mode, run.Path.Active));
    }
}
