namespace VehiclePlanner.Tests;

/// <summary>
/// Whole missions on the estimated pose, judged by the simulator's truth. PLANNER_MISSION_SEED repeats one.
/// </summary>
public sealed class SeededMissionTests
{
    private static readonly (string Map, bool IsReal)[] Maps =
    [
        ("config/maps/course.yaml", false),
        ("maps/husky-playpen/playpen_map.yaml", true),
        ("config/maps/course.yaml", false),
        ("maps/stata-basement/stata_basement.yaml", true),
        ("maps/aws-warehouse/map.yaml", true),
    ];

    [Fact]
    public void MissionsOnTheDemoCourseArrive() => Judge([5, 7, 10]);

    [Fact]
    public void MissionsOnRealMapsArrive() => Judge([1, 3, 4, 6]);

    [Fact(Explicit = true)]
    public void TwoHundredMissions() =>
        Judge(
            Environment.GetEnvironmentVariable("PLANNER_MISSION_SEED") is { } seed
                ? [JsonNode.Parse(seed).GetValue<int>()]
                : [.. Enumerable.Range(1, 200)]
        );

    private static void Judge(int[] seeds)
    {
        string[] paths =
        [
            .. seeds
                .Select(seed => Maps[seed % Maps.Length])
                .Select(map => map.IsReal ? Repository.Data(map.Map) : Repository.PathOf(map.Map)),
        ];
        Outcome[] outcomes =
        [
            .. seeds.Zip(paths).AsParallel().AsOrdered().Select(mission => Fly(mission.First, mission.Second)),
        ];
        double[] offsets = [.. outcomes.SelectMany(outcome => outcome.Offsets).Order()];
        Outcome[] held = [.. outcomes.Where(outcome => outcome.Hold is not null)];
        TestContext.Current.TestOutputHelper.WriteLine(
            $"{outcomes.Length - held.Length} of {outcomes.Length} arrived, "
                + $"at worst {outcomes.Except(held).Max(outcome => outcome.Miss):0.000} m off; "
                + $"cross-track {offsets[offsets.Length * 95 / 100]:0.000} m at 95 %, {offsets[^1]:0.000} m at worst; "
                + $"at most {outcomes.Max(outcome => outcome.AllowanceUsed):P1} "
                + $"of an allowance used; {outcomes.Sum(outcome => outcome.Metres):0} m in {outcomes.Sum(outcome => outcome.Seconds):0} s. "
                + $"{string.Join(' ', held.AsEnumerable())}"
        );

        Assert.Empty(
            outcomes
                .Where(outcome =>
                    outcome.HasCollided || outcome.AllowanceUsed > 1 || (outcome.Hold is null && outcome.Miss > 0.25)
                )
                .Select(outcome => $"{outcome}")
        );
        Assert.True(held.Length <= outcomes.Length / 100, string.Join('\n', held.AsEnumerable()));
        Assert.InRange(offsets[offsets.Length * 95 / 100], 0, 0.1);
    }

    /// <summary>
    /// Random ends, heading, threats and choice of route, with slip, a gyro bias and, every other time, only a plain
    /// GPS.
    /// </summary>
    private static Outcome Fly(int seed, string path)
    {
        var random = new SeededRandom(seed);
        OccupancyGrid map = MapFile.Load(path);
        var scout = new RoutePlanner(
            map,
            new()
            {
                Nodes = 2000,
                Levels = 1,
                ClearanceMargin = 0.25,
            },
            TimeProvider.System
        );
        Point2 Anywhere() => scout.Roadmap.Nodes[(int)random.Between(0, scout.Roadmap.Nodes.Length)];
        (Point2 start, Point2 goal) = Enumerable
            .Range(0, 1000)
            .Select(_ => (Anywhere(), Anywhere()))
            .First(ends =>
                scout.Solve(new(ends.Item1, ends.Item2, new(map, []), ObstacleSet.None, new(1)), Fronts.NoDeadline)
                    is { Count: 1 } front
                && front.Primary(0) is > 8_000_000 and < 45_000_000
            );
        double yaw = random.Between(-3, 3);
        using var run = new SimulatedRun(
            $"{SimulatedRun.Driving} {(seed % 2 == 0 ? "" : SimulatedRun.PlainGps)} planner:nodes=8000 planner:levels=256 "
                + $"simulation:seed={seed} simulation:start:x={start.X} "
                + $"simulation:start:y={start.Y} simulation:start:yaw={yaw} simulation:slip={random.Between(0.01, 0.08)} "
                + $"simulation:gyroBias={random.Between(-0.02, 0.02)}",
            map: path
        );
        run.Send(new SetPose(new(start + Point2.Polar(0.4, random.Between(0, 7)), yaw + 0.2)));
        run.Run(3);

        Threat[] threats =
        [
            .. Enumerable
                .Range(0, 1 + seed % 3)
                .Select(index => new Threat(
                    $"t{index}",
                    start.Toward(goal, random.Between(0.2, 0.8))
                        + Point2.Polar(random.Between(0, 6), random.Between(0, 7)),
                    random.Between(0.5, 3),
                    index * 0.5,
                    LineOfSight: index == 2
                )),
        ];
        run.Send(new SetThreats(threats));
        run.Send(new SetGoal(goal));
        if (
            run.Front.Plan is not { Options.Length: > 0 and int options }
            || run.Send(new SelectOption(run.Front.Job.PlanId, (int)random.Between(0, options))) is not null
        )
            return new(seed, run.Last<Reply>().Refusal?.Message ?? run.Front.Plan.Message, 0, 0, false, [0], 0, 0);
        return Drive(run, seed, goal, new(map, threats));
    }

    private static Outcome Drive(SimulatedRun run, int seed, Point2 goal, ExposureField field)
    {
        field.Prepare(Fronts.NoDeadline);
        (double allowance, double began, double exposure, double metres, Point2 last) = (
            run.State.Progress.Value.Allowance,
            run.Now,
            0,
            0,
            run.World.Pose.Position
        );
        List<double> offsets = [];
        run.Ticked = () =>
        {
            Point2 at = run.World.Pose.Position;
            (exposure, metres, last) = (exposure + field.Along(last, at), metres + last.DistanceTo(at), at);
            if (run.Path is { Active: true, Points: var points })
                offsets.Add(
                    Math.Sqrt(
                        Enumerable
                            .Range(1, points.Length - 1)
                            .Min(point => at.SquaredDistanceToSegment(points[point - 1], points[point]))
                    )
                );
        };
        Mode mode = run.Finish(400);
        Assert.True(mode is Mode.Arrived or Mode.Holding, $"Seed {seed} ended {mode}.");
        return new(
            seed,
            run.State.Hold?.Message,
            last.DistanceTo(goal),
            exposure / allowance,
            run.World.HasCollided,
            offsets,
            metres,
            run.Now - began
        );
    }

    private sealed record Outcome(
        int Seed,
        string Hold,
        double Miss,
        double AllowanceUsed,
        bool HasCollided,
        List<double> Offsets,
        double Metres,
        double Seconds
    )
    {
        public override string ToString() =>
            $"Seed {Seed}: {Miss:0.00} m off, {AllowanceUsed:P0} of the allowance{(HasCollided ? ", collided" : "")}. {Hold}";
    }
}
