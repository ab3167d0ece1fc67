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

    public static IEnumerable<Measurement> Run(Scenario scenario)
    {
        var trial = new Trial(scenario, 16);
        Point2[] curve = Smoother.Smooth(
            trial.Solve(new(16)).PointsOf(0),
            new(trial.Planner.Clearance, ObstacleSet.None),
            trial.Field,
            scenario.Planner.Radius,
            new Deadline(TimeProvider.System).Start()
        );
        (Trajectory course, MpcController follower) = (new(curve, new(), trial.Field), new(new()));
        var world = new World(trial.Map, new(trial.Start, (curve[1] - curve[0]).Bearing));
        var localizer = new Localizer(new(LidarMount.Centred));
        localizer.Use(new KnownWalls(trial.Map), null);
        localizer.SetPose(world.Pose, 0);
        var scan = new LaserScan
        {
            Count = 541,
            StartAngle = -135 * Angles.Degree,
            Step = 0.5 * Angles.Degree,
            RateHz = 50,
        };
        var noise = new SeededRandom(1);
        (double[] matching, double[] steering, long bytes) = (new double[Ticks], new double[Ticks], 0);
        for (int tick = 0; tick < Ticks; tick++)
        {
            world.Advance(scan.Time = tick * MpcController.Period);
            for (int beam = 0; beam < scan.Count; beam++)
                scan.Ranges[beam] = (float)(
                    world.Cast(world.Pose.Position, world.Pose.Yaw + scan.StartAngle + beam * scan.Step, 20)
                    + noise.Gaussian(0.012)
                );

            (long allocated, long began) = (GC.GetAllocatedBytesForCurrentThread(), Stopwatch.GetTimestamp());
            localizer.Add(scan);
            Pose2 pose = localizer.Estimate(scan.Time).GetValueOrDefault().Pose;
            (matching[tick], began) = (Stopwatch.GetElapsedTime(began).TotalMilliseconds, Stopwatch.GetTimestamp());
            course.Follow(pose.Position);
            follower.Send(follower.Steer(course, pose));
            steering[tick] = Stopwatch.GetElapsedTime(began).TotalMilliseconds;
            bytes += tick < Ticks / 10 ? 0 : GC.GetAllocatedBytesForCurrentThread() - allocated;
            double difference = follower.LastSent.TurnRate * Husky.EffectiveTrack / 2;
            world.Chassis.Command(
                follower.LastSent.Speed - difference,
                follower.LastSent.Speed + difference,
                scan.Time
            );
        }

        double error = localizer.Estimate(scan.Time)?.Position.DistanceTo(world.Pose.Position) ?? double.NaN;
        yield return new(
            Group,
            "match and fuse 541 beams",
            matching.Order().ElementAt(Ticks / 2),
            "ms",
            $"median; {error:0.000} m off after {course.DistanceDone:0} m"
        );
        yield return new(Group, "one step of the controller", steering.Order().ElementAt(Ticks / 2), "ms", "median");
        yield return new(Group, "allocated by both", bytes, "bytes");
    }
}
