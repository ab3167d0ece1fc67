namespace VehiclePlanner.Tests;

/// <summary>The rules that keep a late or repeated command from moving the vehicle.</summary>
public sealed class CommandRuleTests : IDisposable
{
    private readonly SimulatedRun run = new();

    [Fact]
    public void SelectingNeedsAFreshTokenOfThisBoot()
    {
        Assert.Null(run.Send(new SetGoal(new(12, 3)), token: null));
        var select = new SelectOption(run.Front.Job.PlanId, 0);
        string old = run.State.Token;
        run.Run(5.1);
        foreach (
            string token in (string[])
                [null, old, run.State.Token.Replace("boot", "other"), "boot-99999999999", "boot", "boot-x"]
        )
            Assert.Equal(RefusalReason.StaleToken, run.Send(select, token));
        Assert.False(run.Path.Active);
        Assert.Null(run.Send(select));
    }

    [Fact]
    public void ATokenFromBeforeAPauseCannotResume()
    {
        run.SetOut();
        string before = run.State.Token;
        Assert.Null(run.Send(new Stop(ForgetsGoal: false), token: null));
        Assert.Equal((Mode.Holding, false), (run.State.Mode, run.Path.Active));
        Assert.Equal(RefusalReason.StaleToken, run.Send(new Resume(), before));
        Assert.Null(run.Send(new Resume()));
        Assert.Equal(
            (Mode.Executing, true, run.Path.Revision),
            (run.State.Mode, run.Path.Active, run.State.Following.Revision)
        );
    }

    [Fact]
    public void WhileExecutingEveryCommandButAStopNeedsAToken()
    {
        run.SetOut();
        foreach (
            Order order in (Order[])[new SetGoal(new(3, 8)), new SetThreats([]), new SetPose(default), new Resume()]
        )
            Assert.Equal(RefusalReason.StaleToken, run.Send(order, token: null));
        Assert.Equal(RefusalReason.Busy, run.Send(new SetPose(default)));
        Assert.Equal(Mode.Executing, run.State.Mode);
        Assert.Null(run.Send(new Stop(ForgetsGoal: true), token: null));
        Assert.Equal((Mode.Idle, false, null, null), (run.State.Mode, run.Path.Active, run.State.Goal, run.Front.Job));
    }

    [Fact]
    public void ARefusedSecondChoiceLeavesTheMissionAlone()
    {
        using var driving = new SimulatedRun(SimulatedRun.Driving);
        driving.SetOut();
        driving.Run(3);
        PathReport path = driving.Path;
        FrontReport front = driving.Front;
        Assert.Equal(RefusalReason.VehicleMoved, driving.Send(new SelectOption(front.Job.PlanId, 0)));
        Assert.Contains("The mission goes on", driving.Last<Reply>().Refusal.Message);
        Assert.Same(path, driving.Path);
        Assert.Same(front, driving.Front);
        Assert.Equal(Mode.Arrived, driving.Finish());
    }

    [Fact]
    public void ARepeatGetsTheSameReplyAndNoSecondEffect()
    {
        Assert.Null(run.Send(new SetGoal(new(12, 3)), null, "same"));
        Assert.False(run.Last<Reply>().IsToRepeat);
        string planId = run.Front.Job.PlanId;
        Assert.Null(run.Send(new SetGoal(new(12, 3)), null, "same"));
        Assert.True(run.Last<Reply>().IsToRepeat);
        Assert.Equal(RefusalReason.IdReused, run.Send(new SetGoal(new(12, 4)), null, "same"));
        Assert.Equal(planId, run.Front.Job.PlanId);
    }

    [Fact]
    public void APauseIsCarriedOutEvenUnderAUsedId()
    {
        Assert.Null(run.Send(new Stop(ForgetsGoal: false), null, "same"));
        run.SetOut();
        Assert.Null(run.Send(new Stop(ForgetsGoal: false), null, "same"));
        Assert.Equal(Mode.Holding, run.State.Mode);
    }

    [Fact]
    public void ANewerGoalSupersedesTheRequestAndThePlan()
    {
        run.Send(new SetGoal(new(12, 3)));
        string first = run.Front.Job.PlanId;
        run.IsPlannerStalled = true;
        run.Send(new SetGoal(new(12, 5)), null, "second");
        run.Send(new SetGoal(new(12, 8)));
        Assert.Equal(("second", null, Mode.Planning), (run.Front.Job.CommandId, run.Front.Plan, run.State.Mode));
        run.IsPlannerStalled = false;
        run.Run(0.1);
        Assert.Equal(RefusalReason.StalePlan, run.Send(new SelectOption(first, 0)));
        Assert.Equal(RefusalReason.BadCommand, run.Send(new SelectOption(run.Front.Job.PlanId, 9999)));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void APauseOrATokenlessChangeDuringPlanningWithdrawsAnAutomaticChoice(bool byPause)
    {
        run.IsPlannerStalled = true;
        Assert.Null(run.Send(new SetGoal(new(12, 3), AutoSelect: true)));
        Assert.Null(run.Send(byPause ? new Stop(ForgetsGoal: false) : new SetThreats([]), token: null));
        run.IsPlannerStalled = false;
        run.Run(0.1);
        Assert.Equal((Mode.Choosing, false), (run.State.Mode, run.Path.Active));
    }

    [Fact]
    public void AFloodIsRefusedButNeverAStop()
    {
        var inbox = new MissionInbox(() => { });
        Assert.Equal(64, Enumerable.Range(0, 1000).Count(_ => inbox.TryPut(new("a", new Resume(), null, "", 0))));
        Assert.True(inbox.TryPut(new("cancel", new Stop(ForgetsGoal: true), null, "", 0)));
        Assert.Equal(
            1000,
            Enumerable.Range(0, 1000).Count(_ => inbox.TryPut(new("pause", new Stop(ForgetsGoal: false), null, "", 0)))
        );
        List<object> taken = inbox.TakeAll();
        Assert.Equal((128, true), (taken.Count, taken.Exists(item => item is Command { Id: "cancel" })));
    }

    public void Dispose() => run.Dispose();
}
