namespace VehiclePlanner.Tests;

/// <summary>Missions in the yard that between them take every row of the table of states.</summary>
internal static class ScriptedMissions
{
    private static readonly Point2 Goal = new(12, 3);
    private static readonly Threat ByTheNearGate = new("t", new(7, 0.5), 1);
    private static readonly Stop Pause = new(ForgetsGoal: false);
    private static readonly Stop Cancel = new(ForgetsGoal: true);

    public static Dictionary<string, (Func<SimulatedRun> Start, Action<SimulatedRun> Play)> All { get; } =
        new()
        {
            ["starting"] = (() => new(SimulatedRun.Driving, isPlannerStalled: true), CommandsWhileStarting),
            ["choosing"] = (Driving, ChoosingAndArriving),
            ["automatic"] = (Driving, AutomaticChoices),
            ["outdated"] = (Driving, OutdatedChoices),
            ["second-choice"] = (Driving, SecondChoices),
            ["replanning"] = (Driving, Replanning),
            ["holding"] = (Driving, CommandsWhileHolding),
            ["failsafes"] = (Driving, Failsafes),
            ["obstacle"] = (Driving, Obstacle),
            ["dead-end"] = (() => BlockageTests.Waiting(SimulatedRun.Unaided), DeadEnd),
            ["stuck"] = (Driving, Stuck),
            ["no-pose"] = (() => new(without: "lidar"), LosingThePose),
            ["outside-controller"] = (() => new("base:device=ports/base simulation:start:yaw=1.2"), OutsideController),
            ["finding-heading"] = (WithOneAntenna, FindingTheHeading),
            ["mapping"] = (() => new(SimulatedRun.Driving, without: "map.file"), Mapping),
        };

    private static SimulatedRun Driving() => new(SimulatedRun.Driving);

    private static SimulatedRun WithOneAntenna() =>
        new(
            $"{SimulatedRun.Unaided} safety:maxPositionSigma=1 localization:trust=gps simulation:gps:heading=false "
                + "simulation:start:x=3.7 simulation:start:y=4.5 simulation:start:yaw=1.57"
        );

    private static void FindingTheHeading(SimulatedRun run)
    {
        run.Send(new SetGoal(new(4, 8), AutoSelect: true));
        run.Run(1);
        run.Send(Pause);
        run.Send(new Resume());
        run.Finish();
    }

    private static void Select(SimulatedRun run, int option = 0) =>
        run.Send(new SelectOption(run.Front.Job.PlanId, option));

    private static void WithPlannerStalled(SimulatedRun run, Action meanwhile)
    {
        run.IsPlannerStalled = true;
        meanwhile();
        run.IsPlannerStalled = false;
        run.Run(0.2);
    }

    private static void For(SimulatedRun run, double seconds, Action<bool> fault)
    {
        fault(true);
        run.Run(seconds);
        fault(false);
    }

    private static void CommandsWhileStarting(SimulatedRun run)
    {
        Order[] orders =
        [
            new SetGoal(Goal),
            new SetThreats([]),
            new SelectOption("boot1", 0),
            new Refine("boot1", 0, 1),
            new Resume(),
            new SetPose(run.World.Pose),
            new Jog(new(0.2, 0.1)),
            new StartMapping(),
            new SaveMap(),
            Pause,
            Cancel,
        ];
        foreach (Order order in orders)
            run.Send(order);
        run.IsPlannerStalled = false;
        run.Run(0.5);
        foreach (Order order in orders)
            run.Send(order);
    }

    private static void ChoosingAndArriving(SimulatedRun run)
    {
        run.Send(new SetGoal(new(7, 6)));
        run.Send(new SetThreats([ByTheNearGate]));
        run.Send(Cancel);
        run.Send(new SetGoal(Goal));
        run.Send(new SetPose(run.World.Pose));
        run.Send(new Refine(run.Front.Job.PlanId, 0.3, 0.5));
        run.Send(new Refine(run.Front.Job.PlanId, 0, 0.001));
        run.Send(new Refine(run.Front.Job.PlanId, 0, 100));
        run.Send(new SelectOption(run.Front.Job.PlanId, 0, Allowance: 0.001));
        Select(run, 9999);
        run.Run(1);
        Select(run, run.Front.Plan.Options.Length - 1);
        run.Finish();
        run.Send(Pause);
        run.Send(new SetThreats([]));
        run.Send(Cancel);
    }

    private static void AutomaticChoices(SimulatedRun run)
    {
        var automatic = new SetGoal(Goal, ExposureLimit: 0.6, AutoSelect: true);
        Action[] interruptions =
        [
            () => run.Send(Pause),
            () => run.Send(new Jog(new(0, 0.1))),
            () => run.Send(new SetThreats([ByTheNearGate]), token: null),
            () => For(run, 0.4, on => run.Device<SimulatedHusky>().IsStopped = on),
            () => run.Send(new SetThreats([ByTheNearGate])),
        ];
        foreach (Action interrupt in interruptions)
        {
            run.IsPlannerStalled = true;
            run.Send(automatic);
            WithPlannerStalled(run, interrupt);
            run.Run(1);
        }

        run.Send(automatic with { ExposureLimit = 0.001 });
        run.Send(automatic with { ExposureLimit = null });
        run.Run(2);
        run.Shutdown();
        run.Run(1);
    }

    private static void OutdatedChoices(SimulatedRun run)
    {
        run.Send(new SetGoal(Goal));
        run.World.Drums.Add((new(7, 3.2), 0.4));
        run.Run(0.3);
        Select(run);
        Select(run);
        run.Run(3);
        run.Send(Pause);
        run.Run(1);
        Select(run);
        Select(run);
        run.Run(2);
        run.Send(Cancel);
    }

    private static void SecondChoices(SimulatedRun run)
    {
        run.Send(new SetThreats([ByTheNearGate]));
        run.SetOut();
        Select(run);
        run.Run(3);
        Select(run);
        run.Run(2);
    }

    private static void Replanning(SimulatedRun run)
    {
        run.SetOut(allowance: 1.5);
        run.Run(1);
        run.Send(new SetThreats([new("far", new(13, 9), 0.1)]));
        run.Send(new SetThreats([new("t", new(7.5, 3.1), 1, 0.1, LineOfSight: true)]));
        run.Run(1);
        run.Send(new SetThreats([]));
        run.Run(1);

        // The barrier goes again before the planner has answered, so the old path is taken up again.
        WithPlannerStalled(run, () =>
        {
            run.World.Drums.AddRange([(new(7, 2.6), 0.4), (new(7, 3.6), 0.4)]);
            run.Run(0.5);
            run.Send(new SetThreats([]));
            run.World.Drums.Clear();
            run.Run(1);
        });
        run.World.Drums.AddRange([(new(7, 2.6), 0.4), (new(7, 3.6), 0.4)]);
        run.Run(2);
        run.Send(new SetThreats([new("t", new(9, 5), 20)]));
        run.Run(1);
        run.Send(new Resume());
        run.Run(0.5);
        Select(run);
        run.Finish();
    }

    private static void CommandsWhileHolding(SimulatedRun run)
    {
        run.Send(new SetThreats([ByTheNearGate]));
        run.Send(new SetGoal(Goal));
        WithPlannerStalled(run, () =>
        {
            Select(run);
            run.Send(Pause);
            run.Send(new Resume());
            run.Send(Pause);
        });
        run.Send(new Resume());
        run.Run(2);
        foreach (Order busy in (Order[])[new SetPose(default), new Jog(new(0.1, 0)), new StartMapping(), new Resume()])
            run.Send(busy);
        run.Send(Pause);
        run.Send(new SetThreats([ByTheNearGate with { Severity = 0.5 }]));
        run.Send(new Refine(run.Front.Job.PlanId, 0.1, 0.2));
        run.Send(new SetPose(run.World.Pose));
        for (int presses = 0; presses < 100; presses++)
            run.Send(new Jog(new(0.5, -0.6)));
        run.Run(1);
        run.Send(new Resume());
        run.Run(3);
        run.Send(new SetGoal(new(3, 8)));
        run.Run(1);
        Select(run);
        run.Send(Pause);
        run.Send(new StartMapping());
    }

    private static void Failsafes(SimulatedRun run)
    {
        SimulatedHusky husky = run.Device<SimulatedHusky>();
        Action<bool>[] faults =
        [
            on => husky.IsStopped = on,
            on => husky.IsLockedOut = on,
            on => husky.Volts = on ? 17.5 : 25,
            on => run["base"].IsCut = on,
            on => run["lidar"].IsCut = on,
            on => run.Device<SimulatedLms>().IsFrozen = on,
            on => run.IsLoopStalled = on,
        ];
        run.SetOut();
        foreach (Action<bool> fault in faults)
        {
            run.Run(0.6);
            fault(true);
            run.Run(1.2);
            if (!run.IsLoopStalled)
                run.Send(new Resume());
            fault(false);
            run.Run(3);
            run.Send(new Resume());
        }

        For(run, 6, on => run.IsWatched = !on);
        run.Send(new Resume());
        run.Finish();
    }

    private static void Obstacle(SimulatedRun run)
    {
        run.SetOut();
        run.Run(3);
        run.World.Drums.Add((run.World.Pose.ToParent(new Point2(1.1, 0)), 0.1));
        run.Run(2);
        run.Send(new Resume());
        for (int presses = 0; presses < 30; presses++)
            run.Send(new Jog(new(0.1 + 0.1 * (presses % 5), 0)));
        run.Send(new Resume());
        run.World.Drums.Clear();
        run.Run(0.5);
        run.Send(new Resume());
        run.World.Drums.AddRange([(new(7, 3.2), 0.7), (new(7, 8.2), 0.7)]);
        run.Finish();
    }

    /// <summary>The lane opens, and shuts again for good once the vehicle has moved off.</summary>
    private static void DeadEnd(SimulatedRun run)
    {
        (Point2, double) drum = run.World.Drums[0];
        run.World.Drums.Clear();
        run.RunUntil(() => run.State.Phase == Phase.Following, 5);
        run.World.Drums.Add(drum);
        run.Finish();
    }

    private static void Stuck(SimulatedRun run)
    {
        run.SetOut();
        run.Ticked += () => run.World.Pose = new(2, 3, run.World.Pose.Yaw);
        run.Finish();
    }

    private static void LosingThePose(SimulatedRun run)
    {
        run.Send(new SetGoal(Goal));
        For(run, 3, on => run["gps"].IsCut = on);
        run.Send(new SetThreats([]));
        run.Run(3);
        run.SetOut();
        For(run, 3, on => run["gps"].IsCut = on);
        run.Run(2);
        run.Send(new Resume());
    }

    private static void OutsideController(SimulatedRun run)
    {
        run.Send(new Jog(new(0.2, 0)));
        run.Send(new SetThreats([new("t", new(3.5, 7), 1)]));
        run.SetOut(allowance: 0.8);
        run.Push(0.5, 0, 7);
        run.Push(0, 0, 1);
        run.Send(new SetGoal(run.World.Pose.ToParent(new Point2(1.5, 0))));
        Select(run);
        run.Push(0.3, 0, 6);
    }

    private static void Mapping(SimulatedRun run)
    {
        run.Send(new SetGoal(Goal));
        run.Send(new SaveMap());
        run.Send(new DiscardMap());
        run.Send(new StartMapping());
        run.Send(new DiscardMap());
        run.Run(1);
        run.Send(new StartMapping());
        run.Send(new SetGoal(Goal));
        run.Send(new SetThreats([]));
        for (int presses = 0; presses < 80; presses++)
            run.Send(new Jog(new(0.4, 0.1)));
        run.Send(Cancel);
        WithPlannerStalled(run, () =>
        {
            run.Send(new SaveMap());
            run.Send(new SaveMap());
        });
        run.Run(2);
        run.Send(new SetGoal(run.Perception.Pose.Value.Pose.ToParent(new Point2(1.5, 0.5)), AutoSelect: true));
        run.Finish();
    }
}
