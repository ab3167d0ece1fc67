using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// Roll and pitch. The gyro follows them from moment to moment, and gravity keeps them from drifting. Gravity is what
/// the accelerometer feels, less the vehicle's own acceleration.
/// </summary>
/// <param name="scannerHeight">Above the ground, in metres.</param>
internal sealed class TiltEstimator(double scannerHeight)
{
    private const double Gravity = 9.81;

    /// <summary>After a longer silence the tilt is unknown, and is found anew.</summary>
    private const double MaxGapSeconds = 0.5;

    // Readings are evenly spaced, but may arrive in bunches. So each counts for the mean time between them.
    private const double UsualPeriodSeconds = 0.02;
    private const int PeriodReadings = 50;

    /// <summary>Gravity corrects the gyro this slowly, since slipping wheels misstate the acceleration.</summary>
    private const double CorrectionSeconds = 4;

    // The first readings are only averaged. The speed must be steady meanwhile, or its errors would pass for a slope.
    private const double SettlingSeconds = 0.5;
    private const double MaxSettlingSpeedChange = 0.05;

    // With less motion than these the vehicle stands, and what the gyro reads is its bias.
    private const double MaxStandingMotion = 0.02;
    private const double MaxBiasRadiansPerSecond = 3 * Angles.Degree;
    private const double StandingBiasSeconds = 1;

    // A slope that is this slight and lasts is taken for level: the IMU's mount is a little off, or the whole site is.
    private const double MaxLevelSlope = 3.5 * Angles.Degree;
    private const double LevelMetres = 10;

    /// <summary>The ground's slope is the vehicle's, averaged over about a wheelbase.</summary>
    private const double GroundMetres = 0.4;

    /// <summary>So that the averages also follow, in a minute or so, a vehicle that was put down elsewhere.</summary>
    private const double MinAveragingSpeed = 0.01;

    // The estimate's own error after a jolt, and how far apart in time a beam and the newest reading may be.
    private const double SteadyDoubt = 1.5 * Angles.Degree;
    private const double DoubtSeconds = 0.03;

    private double readAt = double.NegativeInfinity;
    private double period = UsualPeriodSeconds;
    private int readings;
    private double firstSpeed;
    private double lastSpeed;
    private Point2 bias;
    private Point2 slopeRate;

    // These three are as the IMU has them, with the error of its mount.
    private Point2 slope;
    private Point2 groundSlope;
    private Point2 level;
    private bool hasLevel;

    private bool IsSettled => readings * period >= SettlingSeconds;

    public Tilt At(double time)
    {
        if (!IsSettled || time - readAt > MaxGapSeconds)
            return default;
        return new Tilt(slope - level, groundSlope - level, SteadyDoubt + DoubtSeconds * slopeRate.Length)
        {
            Lean = (level - slope) * scannerHeight,
        };
    }

    /// <param name="inertia">The IMU's reading.</param>
    /// <param name="motion">The vehicle's, as the localizer has it.</param>
    /// <param name="time">When the reading arrived.</param>
    public void Add(in Inertia inertia, Twist motion, double time)
    {
        bool isUnsteady = !IsSettled && Math.Abs(motion.Speed - firstSpeed) > MaxSettlingSpeedChange;
        if (isUnsteady || time - readAt > MaxGapSeconds)
        {
            readings = 0;
            firstSpeed = motion.Speed;
            lastSpeed = motion.Speed;
        }
        else
        {
            period += (time - readAt - period) / Math.Min(readings + 1, PeriodReadings);
        }

        readAt = time;
        var ownAcceleration = new Point2((motion.Speed - lastSpeed) / Period(), motion.Speed * motion.TurnRate);
        lastSpeed = motion.Speed;
        Point2 feltSlope = (inertia.Force - ownAcceleration) * (1 / Gravity);
        if (IsSettled)
            Follow(inertia.Rates, feltSlope, motion);
        else
            Settle(feltSlope);
    }

    /// <summary>Never zero, though the first readings may all arrive at once.</summary>
    private double Period() => Math.Max(period, UsualPeriodSeconds / 20);

    private void Settle(Point2 feltSlope)
    {
        readings++;
        slope = slope.Toward(feltSlope, 1.0 / readings);
        groundSlope = slope;
        if (!IsSettled || hasLevel)
            return;
        hasLevel = true;
        if (slope.Length < MaxLevelSlope)
            level = slope;
    }

    private void Follow(Point2 rates, Point2 feltSlope, Twist motion)
    {
        readings = Math.Min(readings + 1, int.MaxValue / 2);

        // Rolling about x lifts the left side, and pitching about y lowers the nose.
        var measuredRate = new Point2(-rates.Y, rates.X);
        bool isStill = Math.Abs(motion.Speed) + Math.Abs(motion.TurnRate) < MaxStandingMotion;
        bool isStanding = isStill && measuredRate.Length < MaxBiasRadiansPerSecond;
        slopeRate = measuredRate - bias;

        // In a turn the hill stays where it is. The error of the mount turns with the vehicle.
        Point2 turnBack = Point2.Polar(1, -motion.TurnRate * period);
        double upright = Math.Sqrt(Math.Max(1 - slope.LengthSquared, 0));
        slope = level + (slope - level).Rotated(turnBack) + slopeRate * (upright * period);
        groundSlope = level + (groundSlope - level).Rotated(turnBack);

        Point2 error = feltSlope - slope;
        slope += error * (period / CorrectionSeconds);
        if (isStanding)
            bias = bias.Toward(measuredRate, period / StandingBiasSeconds);
        else
            bias -= error * (period / (4 * CorrectionSeconds * CorrectionSeconds));

        double metres = Math.Max(Math.Abs(motion.Speed), MinAveragingSpeed) * period;
        groundSlope = groundSlope.Toward(slope, Math.Min(metres / GroundMetres, 1));
        if (slope.Length < MaxLevelSlope)
            level = level.Toward(slope, metres / LevelMetres);
    }
}
