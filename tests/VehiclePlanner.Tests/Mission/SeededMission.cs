using VehiclePlanner.Hil;

namespace VehiclePlanner.Tests;

/// <summary>
/// One mission with random ends, heading, threats and choice of route, with slip, a gyro bias and, every other time,
/// only a plain GPS. It is judged by the simulator's truth alone.
/// </summary>
internal static class SeededMission
{
    /// <summary>What docs/safety.md adds to the chosen route's exposure.</summary>
    private const double AllowanceMargin = 0.1;

    /// <summary>A step this long in one tick was not driven.</summary>
    private const double CarriedMetres = 0.5;

    public static MissionOutcome Run(int seed, string mapPath, SeededFaults faults = null)
    {
        var random = new SeededRandom(seed);
        OccupancyGrid map = MapFile.Load(mapPath);
        (Point2 start, Point2 goal) = ChooseEnds(map, random);
        double yaw = random.Between(-3, 3);
        string[] settings =
        [
            SimulatedRun.Driving,
            faults?.Settings,
            seed % 2 == 0 ? "" : SimulatedRun.PlainGps,
            $"planner:nodes=8000 planner:levels=256 simulation:seed={seed}",
            $"simulation:start:x={start.X} simulation:start:y={start.Y} simulation:start:yaw={yaw}",
            $"simulation:slip={random.Between(0.01, 0.08)} simulation:gyroBias={random.Between(-0.02, 0.02)}",
        ];
        using var run = new SimulatedRun(string.Join(' ', settings), map: mapPath);
        faults?.Begin(run, goal);
        run.Send(new SetPose(new(start + Point2.Polar(0.4, random.Between(0, 7)), yaw + 0.2)));
        run.Run(3);
        if (faults is not null)
            run.RunUntil(() => run.State.Problems.All(problem => problem.Level != ProblemLevel.Error), 30);

        Threat[] threats =
        [
            .. Enumerable.Range(0, 1 + seed % 3).Select(index => ThreatBetween(start, goal, index, random)),
        ];
        Assert.Null(run.Send(new SetThreats(threats)));
        if (run.Send(new SetGoal(goal)) is not null)
            return new(seed) { Hold = run.Last<Reply>().Refusal.Message };
        RouteOption[] options = run.Front.Plan.Options;
        if (options.Length == 0)
            return new(seed) { Hold = run.Front.Plan.Message };
        int option = (int)random.Between(0, options.Length);
        if (run.Send(new SelectOption(run.Front.Job.PlanId, option)) is not null)
            return new(seed) { Hold = run.Last<Reply>().Refusal.Message };

        double allowance = options[option].Exposure * (1 + AllowanceMargin);
        var outcome = new MissionOutcome(seed);
        Watch(run, outcome, (from, to) => TrueExposure.Along(from, to, threats, map) / allowance);
        if (faults is not null)
        {
            faults.Strike(run, threats);
            ResumeUntilTheEnd(run);
        }

        Mode mode = run.Finish(400);
        Assert.True(mode is Mode.Arrived or Mode.Holding, $"Seed {seed} ended {mode}.");
        outcome.Hold = run.State.Hold?.Message;
        outcome.Miss = run.World.Pose.Position.DistanceTo(goal);
        outcome.HasCollided = run.World.HasCollided;
        return outcome;
    }

    /// <summary>Two points that a route of 8 to 45 m joins.</summary>
    private static (Point2 Start, Point2 Goal) ChooseEnds(OccupancyGrid map, SeededRandom random)
    {
        var settings = new PlannerSettings
        {
            Nodes = 2000,
            Levels = 1,
            ClearanceMargin = 0.25,
        };
        var scout = new RoutePlanner(map, settings, TimeProvider.System);
        Point2 Anywhere() => scout.Roadmap.Nodes[(int)random.Between(0, scout.Roadmap.Nodes.Length)];
        for (int tries = 0; tries < 1000; tries++)
        {
            var request = new PlanRequest(Anywhere(), Anywhere(), new(map, []), ObstacleSet.None, new(1));
            Front front = scout.Solve(request, Fronts.NoDeadline);
            if (front.Count == 1 && front.Primary(0) is > 8_000_000 and < 45_000_000)
                return (request.Start, request.Goal);
        }

        throw new InvalidOperationException("The map has no route of a suitable length.");
    }

    private static Threat ThreatBetween(Point2 start, Point2 goal, int index, SeededRandom random)
    {
        Point2 onTheWay = start.Toward(goal, random.Between(0.2, 0.8));
        Point2 aside = Point2.Polar(random.Between(0, 6), random.Between(0, 7));
        return new($"t{index}", onTheWay + aside, random.Between(0.5, 3), index * 0.5, LineOfSight: index == 2);
    }

    private static void Watch(SimulatedRun run, MissionOutcome outcome, Func<Point2, Point2, double> shareOfAllowance)
    {
        Point2 last = run.World.Pose.Position;
        run.Ticked = () =>
        {
            Point2 position = run.World.Pose.Position;
            if (last.DistanceTo(position) < CarriedMetres)
            {
                outcome.AllowanceUsed += shareOfAllowance(last, position);
                outcome.Metres += last.DistanceTo(position);
            }

            outcome.Seconds += SimulatedRun.Tick;
            last = position;
            if (run.Path.Active)
                outcome.Offsets.Add(DistanceTo(run.Path.Points, position));
            if (run.Perception.Pose is { } pose)
                outcome.ErrorsInSigmas.Add(run.PositionError / pose.PositionSigma);
        };
    }

    /// <summary>An operator who presses Resume whenever it holds, and never allows more exposure.</summary>
    private static void ResumeUntilTheEnd(SimulatedRun run)
    {
        for (int presses = 0; presses < 20 && run.Finish(400) == Mode.Holding; presses++)
            run.Send(new Resume());
    }

    private static double DistanceTo(Point2[] path, Point2 position) =>
        Math.Sqrt(path.Zip(path.Skip(1), position.SquaredDistanceToSegment).Min());
}

internal sealed class MissionOutcome(int seed)
{
    /// <summary>Why it did not arrive; null if it says that it did.</summary>
    public string Hold { get; set; }

    /// <summary>How far from the goal it truly ended.</summary>
    public double Miss { get; set; }

    public double AllowanceUsed { get; set; }

    public bool HasCollided { get; set; }

    /// <summary>The true distance from the path, in each tick.</summary>
    public List<double> Offsets { get; } = [];

    /// <summary>The true error over the stated sigma, in each tick that has a pose.</summary>
    public List<double> ErrorsInSigmas { get; } = [];

    public double Metres { get; set; }

    public double Seconds { get; set; }

    public override string ToString()
    {
        string contact = HasCollided ? ", collided" : "";
        return $"Seed {seed}: {Miss:0.00} m off, {AllowanceUsed:P0} of the allowance{contact}. {Hold}";
    }
}
