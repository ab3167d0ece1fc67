using System.Diagnostics;
using VehiclePlanner.Core;
using VehiclePlanner.Localization;
using VehiclePlanner.Maps;
using VehiclePlanner.Mission;
using VehiclePlanner.Planning;
using VehiclePlanner.Simulation;

namespace VehiclePlanner;

/// <summary>
/// Whole ticks of the control loop, while a Husky with every setting on drives a scenario. Each tick has a scan of
/// 1,081 beams, which is twice what the scanner can send.
/// </summary>
internal sealed class ControlStepBench : IMissionOutput
{
    private const string Group = "the control loop";
    private const int Ticks = 1200;
    private const double ScannerReachMetres = 20;
    private const double RangeSigmaMetres = 0.012;

    /// <summary>The pose is found in these first ticks. The mission then begins.</summary>
    private const int SettlingTicks = 100;

    private static readonly VehicleModel Husky = VehicleModel.HuskyA200;
    private static readonly LidarMount Mount = new(new Pose2(0.337, 0, 0), UpsideDown: false);

    private readonly SensorInbox sensors = new();
    private readonly MissionInbox inbox = new(() => { });
    private readonly SeededRandom noise = new(1);
    private readonly LaserScan scan = new()
    {
        Count = 1081,
        StartAngle = -135 * Angles.Degree,
        Step = 0.25 * Angles.Degree,
    };

    private readonly Scenario scenario;
    private readonly World world;
    private readonly PlanSolver solver;
    private readonly VehicleLoop loop;
    private PlanJob? job;
    private Twist wheels;
    private string? token;
    private bool hasPublished;

    private ControlStepBench(Scenario scenario)
    {
        this.scenario = scenario;
        OccupancyGrid map = MapFile.Load(scenario.MapFile ?? "");
        var settings = new MissionSettings(
            scenario.Planner with
            {
                Body = Husky.Body,
            },
            MotionLimits.Of(Husky) with
            {
                ReverseSpeed = 0.3,
            },
            new SafetySettings { WaitSeconds = 20, FinishWithoutOperator = true },
            new MappingSettings(),
            new SensorLayout(Mount)
        )
        {
            Drives = true,
        };
        world = new World(map, new Pose2(scenario.Start.GetValueOrDefault(), 0));
        var geoMap = new GeoMap(new Lazy<OccupancyGrid>(map), Datum: null, IsSaved: false);
        solver = new PlanSolver(geoMap, settings.Planner, TimeProvider.System);
        var threats = new ThreatSet(map.Id, Revision: 1, scenario.Threats);
        loop = new VehicleLoop(
            "bench",
            settings,
            threats,
            hasMap: true,
            new Perception(settings, sensors, []),
            inbox,
            this
        );
        inbox.Put(solver.Map);
    }

    public static IEnumerable<Measurement> Run(Scenario scenario)
    {
        List<(double Ms, long Bytes, bool HasPublished)> steps = new ControlStepBench(scenario).Drive();
        if (steps.Count == 0)
            throw new InvalidOperationException("The benchmark's vehicle never set out.");
        double medianMs = Statistics.Median(steps.Select(step => step.Ms));
        string remark = $"median of {steps.Count}; the worst took {steps.Max(step => step.Ms):0.00} ms";
        yield return new Measurement(Group, "a whole step, with 1,081 beams", medianMs, "ms", remark);
        long bytes = steps.Where(step => !step.HasPublished).Sum(step => step.Bytes);
        yield return new Measurement(Group, "allocated unless it publishes", bytes, "bytes");
    }

    public void Publish(Report report)
    {
        hasPublished = true;
        if (report is StateReport state)
            token = state.Token;
    }

    public void Plan(PlanJob? job) => this.job = job;

    public void BuildMap(MapJob job) => throw new NotSupportedException("The benchmark does not map.");

    public void Drive(Twist twist, double time) => wheels = twist;

    /// <returns>The steps in which the path was followed.</returns>
    private List<(double Ms, long Bytes, bool HasPublished)> Drive()
    {
        List<(double, long, bool)> steps = [];
        for (int tick = 1; tick <= Ticks; tick++)
        {
            double now = tick * MpcController.Period;
            Simulate(now);
            if (tick == 1)
                Send(new SetPose(world.Pose), now);
            if (tick == SettlingTicks)
                Send(new SetGoal(scenario.Goal, AutoSelect: true), now);

            hasPublished = false;
            long allocatedBefore = GC.GetAllocatedBytesForCurrentThread();
            long began = Stopwatch.GetTimestamp();
            loop.Collect();
            loop.Step(now);
            double milliseconds = Stopwatch.GetElapsedTime(began).TotalMilliseconds;
            long bytes = GC.GetAllocatedBytesForCurrentThread() - allocatedBefore;
            if (loop.Machine.State is Following)
                steps.Add((milliseconds, bytes, hasPublished));

            if (job is not null)
                inbox.Put(solver.Solve(job, new Deadline(TimeProvider.System).Start()));
            job = null;
        }

        return steps;
    }

    private void Send(Order order, double now) => inbox.TryPut(new Command($"at-{now}", order, token, "", now));

    private void Simulate(double now)
    {
        double difference = wheels.TurnRate * Husky.EffectiveTrack / 2;
        world.Chassis.Command(wheels.Speed - difference, wheels.Speed + difference, now);
        world.Advance(now);
        sensors.Put(new Sample(now) { Wheels = new Twist(world.Speed, world.TurnRate) });

        Pose2 scanner = world.Pose.ToParent(Mount.Pose);
        for (int beam = 0; beam < scan.Count; beam++)
        {
            double range = world.Cast(scanner.Position, scanner.Yaw + Mount.BearingOf(scan, beam), ScannerReachMetres);
            scan.Ranges[beam] = (float)(range + noise.Gaussian(RangeSigmaMetres));
        }

        scan.Time = now;
        sensors.Put(scan);
    }
}
