namespace VehiclePlanner.Tests;

/// <summary>The demo's site and mission, on the simulated clock.</summary>
public sealed class DemoCourseTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void APersonCrossesAndTheVehicleArrives(bool isSafest)
    {
        using var demo = new DemoFolder(stationPort: 0);
        using var run = new SimulatedRun(
            $"{SimulatedRun.Unaided} planner:nodes=8000 planner:levels=768 simulation:start:yaw=0",
            map: demo.Config.MapFile,
            furnish: demo.Config.Simulation.Site.Furnish
        );
        run.RunUntil(() => run.State.Tracking == Tracking.Locked, 5);
        Assert.Null(run.Send(new SetThreats([.. demo.Scenario.Threats])));
        Assert.Null(run.Send(new SetGoal(demo.Scenario.Goal)));
        RouteOption[] options = run.Front.Plan.Options;
        int pastTheCliff = Enumerable
            .Range(1, options.Length - 1)
            .MaxBy(option => options[option - 1].Distance - options[option].Distance);
        Assert.Null(run.Send(new SelectOption(run.Front.Job.PlanId, isSafest ? 0 : pastTheCliff)));

        bool IsInFront(Walker walker) =>
            run.World.Pose.ToLocal(walker.Place) is { X: > 0 and < 4, Y: > -0.3 and < 0.3 };
        bool hasCrossed = false;
        var trace = new OutingTrace();
        run.Ticked = () =>
        {
            hasCrossed |= run.World.Walkers.Exists(walker => !walker.HasFinished && IsInFront(walker));
            trace.Note(run);
        };
        Mode end = run.Finish();
        Assert.True(end == Mode.Arrived && hasCrossed && !run.World.HasCollided, $"Crossed: {hasCrossed}\n{trace}");
    }
}
