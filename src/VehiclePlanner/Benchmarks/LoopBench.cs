using System.Diagnostics;
using VehiclePlanner.Core;
using VehiclePlanner.Localization;
using VehiclePlanner.Maps;
using VehiclePlanner.Mission;
using VehiclePlanner.Planning;
using VehiclePlanner.Simulation;

namespace VehiclePlanner;

/// <summary>The control loop's two heavy steps, while a simulated vehicle follows the course's safest route.</summary>
internal static class LoopBench
{
    private const string Group = "the control loop";
    private const int Ticks = 1500;
    private const int Levels = 16;
    private const double ScannerReachMetres = 20;
    private const double RangeSigmaMetres = 0.012;

    /// <summary>What is allocated in these first ticks is not counted.</summary>
    private const int WarmUpTicks = Ticks / 10;

    public static IEnumerable<Measurement> Run(Scenario scenario)
    {
        var trial = new Trial(scenario, Levels);
        Point2[] curve = SafestCurve(trial);
        var trajectory = new Trajectory(Curve.Through(curve), new MotionLimits(), trial.Field);
        var controller = new MpcController(new MotionLimits());
        var world = new World(trial.Map, new Pose2(trial.Start, (curve[1] - curve[0]).Bearing));
        var localizer = new Localizer(new SensorLayout(LidarMount.Centred));
        localizer.UseMap(new KnownWalls(trial.Map), null);
        localizer.SetPose(world.Pose, 0);
        var scan = new LaserScan
        {
            Count = 541,
            StartAngle = -135 * Angles.Degree,
            Step = 0.5 * Angles.Degree,
            RateHz = 50,
        };
        var noise = new SeededRandom(1);

        double[] matchingMs = new double[Ticks];
        double[] steeringMs = new double[Ticks];
        long allocatedBytes = 0;
        for (int tick = 0; tick < Ticks; tick++)
        {
            scan.Time = tick * MpcController.Period;
            world.Advance(scan.Time);
            SimulateRanges(scan, world, noise);

            long allocatedBefore = GC.GetAllocatedBytesForCurrentThread();
            long matchingBegan = Stopwatch.GetTimestamp();
            localizer.Add(scan);
            Pose2 pose = localizer.Estimate(scan.Time).GetValueOrDefault().Pose;
            matchingMs[tick] = Stopwatch.GetElapsedTime(matchingBegan).TotalMilliseconds;

            long steeringBegan = Stopwatch.GetTimestamp();
            trajectory.Follow(pose.Position);
            controller.Send(controller.Steer(trajectory, pose));
            steeringMs[tick] = Stopwatch.GetElapsedTime(steeringBegan).TotalMilliseconds;

            if (tick >= WarmUpTicks)
                allocatedBytes += GC.GetAllocatedBytesForCurrentThread() - allocatedBefore;
            TurnWheels(world, controller.LastSent, scan.Time);
        }

        double error = localizer.Estimate(scan.Time)?.Position.DistanceTo(world.Pose.Position) ?? double.NaN;
        string accuracy = $"median; {error:0.000} m off after {trajectory.DistanceDone:0} m";
        yield return new Measurement(Group, "match and fuse 541 beams", Statistics.Median(matchingMs), "ms", accuracy);
        yield return new Measurement(
            Group,
            "one step of the controller",
            Statistics.Median(steeringMs),
            "ms",
            "median"
        );
        yield return new Measurement(Group, "allocated by both", allocatedBytes, "bytes");
    }

    private static Point2[] SafestCurve(Trial trial)
    {
        Point2[] route = trial.Solve(new SearchOptions(Levels)).PointsOf(0);
        return Smoother.Smooth(
            route,
            new Surroundings(trial.Planner.Clearance, ObstacleSet.None),
            trial.Field,
            trial.Scenario.Planner.Radius,
            new Deadline(TimeProvider.System).Start()
        );
    }

    private static void SimulateRanges(LaserScan scan, World world, SeededRandom noise)
    {
        for (int beam = 0; beam < scan.Count; beam++)
        {
            double bearing = world.Pose.Yaw + scan.StartAngle + beam * scan.Step;
            double range = world.Cast(world.Pose.Position, bearing, ScannerReachMetres);
            scan.Ranges[beam] = (float)(range + noise.Gaussian(RangeSigmaMetres));
        }
    }

    private static void TurnWheels(World world, Twist twist, double time)
    {
        double difference = twist.TurnRate * world.Chassis.Vehicle.EffectiveTrack / 2;
        world.Chassis.Command(twist.Speed - difference, twist.Speed + difference, time);
    }
}
