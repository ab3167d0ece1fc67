using VehiclePlanner.Hil;

namespace VehiclePlanner.Tests;

/// <summary>The allowance is charged for driving, and for nothing else.</summary>
public sealed class AllowanceTests : IDisposable
{
    /// <summary>Strong, and behind the yard's wall from all of the way to <see cref="InCover"/>.</summary>
    private static readonly Threat Observer = new("eye", new(7.6, 5.7), 20, 1, LineOfSight: true);
    private static readonly Point2 InCover = new(2, 7.5);

    private readonly SimulatedRun run = new($"{SimulatedRun.Driving} simulation:start:y=4 simulation:start:yaw=1.57");

    private double Spent => run.State.Progress.Value.ExposureSpent;

    [Theory]
    [InlineData(12, 8)]
    [InlineData(691_000, 5_334_000)]
    public void APoseThatJumpsAwayAndBackCostsNothing(double x, double y)
    {
        run.Send(new SetThreats([new("t", new(9, 6), 1, 1), Observer]));
        run.SetOut(goal: InCover);
        run.Run(2);
        run.Send(new Stop(ForgetsGoal: false));
        run.Run(2);
        double before = Spent;
        Assert.Null(run.Send(new SetPose(new(x, y, 0))));
        Assert.True(run.RunUntil(() => run.Perception.Pose is not null && run.PositionError < 0.1, 30));
        run.Run(3);
        Assert.Equal(before, Spent, 0.002);
        Assert.Null(run.Send(new Resume()));
        Assert.Equal(Mode.Arrived, run.Finish());
    }

    [Fact]
    public void AWayOutAndBackIsChargedThoughThePoseIsTooCoarseToShowIt()
    {
        var field = new ExposureField(Grids.Of(10, 10, 1, (_, _) => false), [new Threat("far", new(2, 1000), 1e6)]);
        var allowance = new ExposureAllowance(100);
        for (int step = 0; step <= 400; step++)
        {
            var place = new Point2(4 - Math.Abs(step - 200) * 0.02, 0);
            allowance.Charge(new PoseEstimate(new Pose2(place, 0), PositionSigma: 1.5, YawSigma: 0.1), place, field);
        }

        // The level is one all along these 8 m.
        Assert.Equal(92, allowance.Remaining, 0.2);
    }

    [Fact]
    public void WhatIsDrivenWithoutAPoseIsStillCharged()
    {
        var field = new ExposureField(run.Map.Grid, [new("even", default, 0.5, 1, 1)]);
        var allowance = new ExposureAllowance(10);
        allowance.Charge(new(new(2, 2, 0), 0.01, 0.01), odometry: new(0, 0), field);
        allowance.Charge(new(new(9, 9, 0), 0.01, 0.01) { Epoch = 1 }, odometry: new(3, 0), field);
        Assert.Equal(3 * 0.5, allowance.Spent, 9);
    }

    [Fact]
    public void ThreatsThatAreSentAgainKeepTheirCover()
    {
        run.Send(new SetThreats([Observer]));
        run.SetOut(goal: InCover);
        run.IsPlannerStalled = true;
        for (int repeats = 0; repeats < 100 && run.State.Mode == Mode.Executing; repeats++)
        {
            Threat moving = new("other", new(13, 1 + repeats * 0.01), 0.001);
            Assert.Null(run.Send(new SetThreats([moving, Observer with { Severity = 20 + repeats }])));
            run.Run(0.1);
        }

        Assert.Equal(Mode.Arrived, run.State.Mode);
    }

    [Fact]
    public void WhatIsOverchargedWhileAMovedObserversCoverIsWorkedOutIsGivenBack()
    {
        run.Send(new SetThreats([Observer]));
        run.SetOut(allowance: 0.06, goal: InCover);
        run.Run(2);
        run.IsPlannerStalled = true;
        Threat moved = Observer with { Position = new(7.5, 5.7) };
        run.Send(new SetThreats([moved]));
        run.Run(2);
        Assert.True(Spent > 0.06, "The braking was not charged as if in plain sight.");

        run.IsPlannerStalled = false;
        run.Run(0.1);
        double truth = TrueExposure.Along(new(2, 4), run.World.Pose.Position, [moved], run.Map.Grid);
        Assert.Equal(truth, Spent, 0.002);
        Assert.Equal(Mode.Arrived, run.Finish());
    }

    [Fact]
    public void TheControlLoopAllocatesNoViewshed()
    {
        using var scratch = new Scratch();
        using var large = new SimulatedRun(map: scratch.WriteMap("open", 60, 60, (_, _) => false));
        Threat[] observers = [.. Enumerable.Range(0, 8).Select(index => Observer with { Position = new(index, 9) })];
        large.Post(new SetThreats(observers), large.State.Token);
        large.Run(SimulatedRun.Tick);
        Assert.Equal(8, large.Last<ThreatSet>().Threats.Length);

        // One viewshed has a bit for each cell.
        Assert.InRange(large.BytesAllocated, 0, large.Map.Grid.Cells.Length / 8);
    }

    public void Dispose() => run.Dispose();
}
