using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// Adds up the steps of RTK fixes that the vehicle did not make. Without scans nothing tells whether the fixes were
/// wrong before such a step or after it, so the sum stays as a doubt.
/// </summary>
internal sealed class FixJumps(PoseFilter filter, WheelAiding wheels, SensorLayout layout)
{
    // A step is a jump beyond these: a mast that sways on a bump, and the noise of two fixes.
    private const double MinJumpMetres = 0.15;
    private const double MinJumpSigmas = 7;

    /// <summary>The way driven between two fixes is known to this many sigmas of time and heading.</summary>
    private const double DrivenSigmas = 3;

    /// <summary>Fixes farther apart than this are not compared. A 1 Hz receiver may miss one.</summary>
    private const double MaxGapSeconds = 2.5;

    /// <summary>Fixes that come back to the pose this soon were only late or shaken, however they come back.</summary>
    private const double ReturnSeconds = 3;

    private Point2 lastAntenna;
    private Pose2 lastOdometry;
    private double lastAt = double.NegativeInfinity;
    private Point2 sumBefore;
    private double jumpedAt;

    public Point2 Sum { get; private set; }

    /// <summary>Whether the pose has stayed behind after a jump. The fixes are not used meanwhile.</summary>
    public bool IsPending { get; private set; }

    public double PendingSeconds => IsPending ? filter.Time - jumpedAt : 0;

    /// <summary>Something else has settled where the vehicle is.</summary>
    public void Clear()
    {
        Sum = default;
        IsPending = false;
    }

    /// <summary>The pose goes over to the fixes, with at least this doubt.</summary>
    public void Follow(Point2 doubt)
    {
        IsPending = false;
        if (doubt.Length > Sum.Length)
            Sum = doubt;
    }

    /// <summary>The heading was wrong, so the way driven was too.</summary>
    public void Retract()
    {
        if (IsPending)
            Sum = sumBefore;
        IsPending = false;
    }

    /// <param name="antenna">The fix, in the map frame.</param>
    /// <param name="miss">From the pose's antenna to the fix.</param>
    /// <param name="sigma">Of the fix.</param>
    public void Add(Point2 antenna, Point2 miss, double sigma)
    {
        bool knowsTheWay = filter.HasYaw && filter.Time - wheels.HeardAt < MaxGapSeconds;
        if (sigma >= GpsAiding.RtkSigmaMetres || !knowsTheWay || wheels.IsSuspect)
        {
            lastAt = double.NegativeInfinity;
            return;
        }

        double noise = Math.Max(MinJumpMetres, MinJumpSigmas * sigma);
        bool isComparable = filter.Time - lastAt < MaxGapSeconds && !wheels.IsCarried;
        Point2? jump = isComparable ? FindJump(antenna, noise) : null;
        if (jump is { } step)
            Count(step, hasLeftThePose: miss.Length > noise / 2);
        else if (IsPending && PendingSeconds < ReturnSeconds && miss.Length < noise / 2)
            Retract();

        // While the vehicle stands, all fixes are compared with the first, so that a slow drift shows too.
        lastAt = filter.Time;
        if (isComparable && jump is null && wheels.IsStanding)
            return;
        lastAntenna = antenna;
        lastOdometry = filter.Odometry;
    }

    private Point2? FindJump(Point2 antenna, double noise)
    {
        Point2 intoMap = Point2.Polar(1, filter.Pose.Yaw - filter.Odometry.Yaw);
        Point2 inOdometry = filter.Odometry.ToParent(layout.Antenna) - lastOdometry.ToParent(layout.Antenna);
        Point2 driven = inOdometry.Rotated(intoMap);
        Point2 step = antenna - lastAntenna;

        // Wheels that slip make any part of their way.
        Point2 least = wheels.IsSpeedConfirmed ? driven : default;
        double unexplained =
            least == driven ? step.DistanceTo(driven) : Math.Sqrt(step.SquaredDistanceToSegment(least, driven));
        double timingError = NoiseModel.TimingSigma(layout.GpsLatency) * Math.Abs(filter.Twist.Speed);
        double headingError = Math.Sqrt(filter.PoseCovariance.Yaw.Yaw) * driven.Length;
        return unexplained > noise + DrivenSigmas * (timingError + headingError) ? step - driven : null;
    }

    private void Count(Point2 jump, bool hasLeftThePose)
    {
        if (!IsPending)
        {
            sumBefore = Sum;
            jumpedAt = filter.Time;
        }

        Sum += jump;
        IsPending = hasLeftThePose;
        if (Sum.Length < MinJumpMetres)
            Sum = default;
    }
}
