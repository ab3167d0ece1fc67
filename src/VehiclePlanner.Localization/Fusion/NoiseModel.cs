using VehiclePlanner.Core;

namespace VehiclePlanner.Localization;

/// <summary>How far <see cref="PoseFilter"/> trusts its sensors, and its model of a skid-steer vehicle.</summary>
internal static class NoiseModel
{
    // What is known before any measurement: the vehicle about stands, and a gyro and the wheels are about right.
    // Skidding makes the wheels far less sure of a turn than of a distance.
    public const double RestingSigmaMetresPerSecond = 0.1;
    public const double RestingSigmaRadiansPerSecond = 0.1;
    public const double InitialBiasSigmaRadiansPerSecond = 0.03;
    public const double InitialSpeedScaleSigma = 0.05;
    public const double InitialTurnScaleSigma = 0.2;

    // The vehicle may change its speeds at any time. These are in (m/s)² and (rad/s)², gained each second.
    public const double SpeedVariancePerSecond = 0.3;
    public const double TurnRateVariancePerSecond = 1.5;

    /// <summary>In (m/s)² or (rad/s)². The vehicle goes only so fast, so the doubt of its speeds stops here.</summary>
    public const double MaxSpeedVariance = 1;

    /// <summary>In (rad/s)². A gyro's bias creeps as it warms.</summary>
    public const double BiasVariancePerSecond = 1e-8;

    // Slip changes with the ground, and so with the way driven and not with time.
    public const double SpeedScaleVariancePerMetre = 2e-5;
    public const double TurnScaleVariancePerRadian = 5e-4;

    /// <summary>In rad², for each metre driven and each radian turned.</summary>
    private const double YawVariancePerMotion = 1e-5;

    // In m². The vehicle slides, most of all when it turns.
    private const double SlideVariancePerSecond = 1e-6;
    private const double SlideVariancePerMetre = 3e-4;
    private const double SlideVariancePerRadian = 1e-3;

    /// <summary>In m². With no heading the position is a random walk, which is at least this fast.</summary>
    private const double HeadinglessVariancePerSecond = 0.05;

    // The wheels' noise is a floor, and shares of the speed and of the turn rate. Turning skids them most.
    private const double WheelSpeedFloorMetresPerSecond = 0.005;
    private const double WheelSpeedShareOfSpeed = 0.03;
    private const double WheelSpeedShareOfTurn = 0.02;
    private const double WheelTurnFloorRadiansPerSecond = 0.005;
    private const double WheelTurnShareOfSpeed = 0.05;
    private const double WheelTurnShareOfTurn = 0.15;

    // A gyro's noise is a floor for vibration, and a share for its scale error.
    private const double GyroFloorRadiansPerSecond = 0.01;
    private const double GyroShareOfTurn = 0.01;

    // A sample's time is known to about one tick, and a stated latency only roughly.
    private const double TimingFloorSeconds = 0.02;
    private const double TimingShareOfAge = 0.3;

    public static double WheelSpeedSigma(Twist wheels) =>
        WheelSpeedFloorMetresPerSecond
        + WheelSpeedShareOfSpeed * Math.Abs(wheels.Speed)
        + WheelSpeedShareOfTurn * Math.Abs(wheels.TurnRate);

    public static double WheelTurnRateSigma(Twist wheels) =>
        WheelTurnFloorRadiansPerSecond
        + WheelTurnShareOfSpeed * Math.Abs(wheels.Speed)
        + WheelTurnShareOfTurn * Math.Abs(wheels.TurnRate);

    public static double GyroSigma(double turnRate) => GyroFloorRadiansPerSecond + GyroShareOfTurn * Math.Abs(turnRate);

    /// <summary>How well the time of a sample of this age is known, in seconds.</summary>
    public static double TimingSigma(double age) => TimingFloorSeconds + TimingShareOfAge * age;

    /// <summary>The variance that each axis of the position gains in a step.</summary>
    public static double SlideVariance(double seconds, double distance, double turn) =>
        SlideVariancePerSecond * seconds
        + SlideVariancePerMetre * Math.Abs(distance)
        + SlideVariancePerRadian * Math.Abs(turn);

    /// <summary>The same when the heading is unknown, so that the step may have gone any way.</summary>
    public static double HeadinglessVariance(double seconds, double speed) =>
        (HeadinglessVariancePerSecond + speed * speed) * seconds;

    /// <summary>The variance that the yaw gains in a step.</summary>
    public static double YawVariance(double distance, double turn) =>
        YawVariancePerMotion * (Math.Abs(turn) + Math.Abs(distance));
}
