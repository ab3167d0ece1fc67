using VehiclePlanner.Core;
using VehiclePlanner.Localization;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>Every reason to stop, most urgent first. docs/safety.md has them as a table. This only judges; holding is the mission's.</summary>
internal sealed class Failsafes(MissionSettings settings, Perception perception)
{
    private const double FlatVolts = 18;
    private const double FlatCharge = 0.2;
    private const double Gap = 0.1;
    private const double SideGap = 0.03;
    private const int LeastEchoes = 2;
    private const int Poses = 6;

    private double lastTick = double.NaN;
    private double operatorAt = double.NegativeInfinity;
    private bool hasStalled;
    private Twist lastBlocked;

    public void Tick(double now) => (hasStalled, lastTick) = (now - lastTick > settings.BlindSeconds, now);

    /// <summary>An operator had the state of this moment in front of them.</summary>
    public void NoteOperator(double tokenTime) => operatorAt = Math.Max(operatorAt, tokenTime);

    /// <summary>What forbids any motion.</summary>
    public Problem? OfVehicle(double now) =>
        perception.Base is { IsStopped: true } ? Problems.EmergencyStop
        : perception.Base is { IsLockedOut: true } ? Problems.Lockout
        : settings.HasBase && now - perception.BaseAt > settings.BlindSeconds ? Problems.BaseLost
        : perception.Base is { Volts: < FlatVolts } or { Charge: < FlatCharge } ? Problems.BatteryFlat
        : settings.Layout.Lidar is not null && now - perception.ScanAt > settings.BlindSeconds + settings.ScanSeconds
            ? Problems.NoScans
        : perception.FrozenSeconds > settings.BlindSeconds ? Problems.LidarFrozen
        : null;

    /// <summary>What forbids following a route.</summary>
    public Problem? OfPose(OccupancyGrid map) =>
        perception.Pose is not { } pose ? perception.WhyNoPose
        : pose.PositionSigma > settings.MaxPositionSigma || (settings.Drives && pose.YawSigma > 5 * Angles.Degree)
            ? Problems.PoseUncertain
        : !map.Contains(pose.Position) ? Problems.OffMap
        : null;

    /// <param name="now">The time.</param>
    /// <param name="map">Null when driving by hand, which needs no pose.</param>
    /// <param name="wanted">The command about to be sent.</param>
    public Problem? WhileMoving(double now, OccupancyGrid? map, Twist wanted) =>
        hasStalled
            ? Problems.LoopStalled
            : OfVehicle(now)
                ?? (map is null ? null : OfPose(map))
                ?? (
                    IsInTheWay(wanted, now) || (IsMoving(perception.Twist) && IsInTheWay(perception.Twist, now))
                        ? Problems.ObstacleAhead
                    : now - operatorAt > settings.Safety.HeartbeatSeconds && !settings.Safety.FinishWithoutOperator
                        ? Problems.NoHeartbeat
                    : null
                );

    /// <summary>Whether the motion that an obstacle last forbade is still forbidden.</summary>
    public bool IsStillInTheWay(double now) => IsInTheWay(lastBlocked, now);

    /// <summary>A measured motion is never quite zero.</summary>
    private static bool IsMoving(Twist measured) => measured.Speed > 0.05 || Math.Abs(measured.TurnRate) > 0.1;

    /// <summary>Whether the body would touch echoes of the raw scan before it could stop from this motion. No map or pose is involved.</summary>
    private bool IsInTheWay(Twist motion, double now)
    {
        double speed = Math.Max(motion.Speed, 0);
        double age = Math.Min(now - perception.ScanAt, settings.BlindSeconds + settings.ScanSeconds);
        if (motion == default)
            return false;
        double seconds =
            age + MpcController.Period + settings.Motion.CommandDelay + speed / (2 * settings.Motion.Braking);
        double distance = speed * seconds + Math.Min(Gap, 10 * speed);
        double turn = motion.TurnRate * (seconds + Math.Abs(motion.TurnRate) / (2 * settings.Motion.TurnAcceleration));
        Span<(Point2 Position, Point2 Unturn)> bodies = stackalloc (Point2, Point2)[Poses];
        for (int index = 0; index < Poses; index++)
        {
            Pose2 pose = default(Pose2).Advanced(distance * (index + 1) / Poses, turn * (index + 1) / Poses);
            bodies[index] = (pose.Position, Point2.Polar(1, -pose.Yaw));
        }

        int touched = 0;
        foreach (Echo echo in perception.Cloud.Echoes)
        {
            bool isTouched = false;
            for (
                int index = 0;
                index < Poses && echo.Point.LengthSquared < (distance + Husky.Length) * (distance + Husky.Length);
                index++
            )
            {
                Point2 seen = (echo.Point - bodies[index].Position).Rotated(bodies[index].Unturn);
                isTouched |=
                    Math.Abs(seen.X) < Husky.Length / 2 + SideGap && Math.Abs(seen.Y) < Husky.Width / 2 + SideGap;
            }

            // One stray echo is rain or dust; a thin post gives one too, but in scan after scan, so the obstacle layer has it.
            touched += isTouched ? 1 : 0;
        }

        lastBlocked = touched >= LeastEchoes ? motion : lastBlocked;
        return touched >= LeastEchoes;
    }
}
