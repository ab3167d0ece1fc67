namespace VehiclePlanner.Tests;

/// <summary>What happens when time or room runs out, and that a query takes no memory.</summary>
public sealed class BudgetTests
{
    private static readonly OccupancyGrid Map = Grids.Of(Yard.Width, Yard.Height, 0.1, Yard.IsSolid);

    [Fact]
    public void WhereverTheClockRunsOutTheAnswerIsValidAndTheNextUnaffected()
    {
        var planner = new RoutePlanner(Map, new() { Nodes = 150, Levels = 24 }, TimeProvider.System);
        (long, long)[] whole = planner.Solve(Request(24), Fronts.NoDeadline).Points();
        var clock = new StepClock();
        var deadline = new Deadline(clock, workPerCheck: 50);
        List<(PlanStatus Status, int LevelsDone)> outcomes = [];
        for (int readings = 1; outcomes is not [.., (PlanStatus.Complete, _)]; readings++)
        {
            // Without this, a search that never completes would hang the test.
            Assert.InRange(readings, 1, 100_000);
            clock.ReadingsLeft = readings;
            PlanRequest request = Request(24);
            Front front = planner.Solve(request, deadline.Start(budgetMs: 10));
            outcomes.Add((front.Status, front.LevelsDone));
            Fronts.AssertSound(front, planner.Graph, planner.Graph.NodeCount - 2, planner.Graph.NodeCount - 1);
            if (front.Status != PlanStatus.TimedOut)
                Assert.Equal((whole[0], whole[^1]), (front.Points()[0], front.Points()[^1]));
            Assert.Equal(whole, planner.Solve(request, Fronts.NoDeadline).Points());
        }

        Assert.Equal(
            [PlanStatus.TimedOut, PlanStatus.Partial, PlanStatus.Complete],
            outcomes.Select(outcome => outcome.Status).Distinct()
        );
        Assert.Equal(
            outcomes.Select(outcome => outcome.LevelsDone).Order(),
            outcomes.Select(outcome => outcome.LevelsDone)
        );
        Assert.True(outcomes.Count > 200, $"The clock was read only {outcomes.Count} times.");
    }

    [Fact]
    public void ACancelledSearchStopsAtItsFirstCheck()
    {
        Deadline deadline = Fronts.NoDeadline;
        deadline.Cancel();
        Assert.Equal(
            PlanStatus.TimedOut,
            new RoutePlanner(Map, new() { Nodes = 150 }, TimeProvider.System).Solve(Request(24), deadline).Status
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(700)]
    public void AFullLabelPoolGivesAPartialFront(int labels)
    {
        var planner = new RoutePlanner(Map, new() { Nodes = 1000, Labels = labels }, TimeProvider.System);
        Front front = planner.Solve(Request(768), Fronts.NoDeadline);
        Assert.Equal((PlanStatus.Partial, true), (front.Status, front.Count >= 2 && front.LevelsDone < 768));
        Fronts.AssertSound(front, planner.Graph, planner.Graph.NodeCount - 2, planner.Graph.NodeCount - 1);
    }

    [Fact]
    public void AfterWarmUpAQueryAllocatesNothing()
    {
        var planner = new RoutePlanner(Map, new() { Nodes = 2000 }, TimeProvider.System);
        var obstacles = new ObstacleSet(1, 0.1);
        obstacles.Add(new(4, 3));
        Deadline deadline = Fronts.NoDeadline;
        planner.Solve(Request(768) with { Obstacles = obstacles }, deadline);
        PlanRequest fresh = Request(768) with { Start = new(2, 8), Obstacles = obstacles };

        long before = GC.GetAllocatedBytesForCurrentThread();
        Front front = planner.Solve(fresh, deadline.Start(budgetMs: 1e6));
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.True(front.Count > 20);
    }

    private static PlanRequest Request(int levels) =>
        new(
            new(2, 3),
            new(12, 3),
            new(Map, [new("a", new(7, 1.5), 1), new("b", new(10, 5), 0.5, 0.2, LineOfSight: true)]),
            ObstacleSet.None,
            new(levels)
        );
}
