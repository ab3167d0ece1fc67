using VehiclePlanner.Maps;

namespace VehiclePlanner.Core;

/// <summary>The <c>motion</c> section: how the vehicle may be driven, in metres, radians and seconds.</summary>
internal sealed record MotionLimits
{
    /// <summary>A sharper bend at one point is a corner, where the vehicle stops and turns on the spot.</summary>
    public const double CornerAngle = 40 * Angles.Degree;

    /// <summary>In metres a second. The scanner does not see what comes up behind.</summary>
    private const double MaxReverseSpeed = 0.5;

    /// <summary>The controller needs some of the turn rate for its corrections.</summary>
    private const double TurnRateHeadroom = 0.7;

    /// <summary>A bend is spread over at least this, so that points close together do not make it sharp.</summary>
    private const double MinBendMetres = 0.05;

    public VehicleModel Vehicle { get; init; } = VehicleModel.HuskyA200;

    public double MaxSpeed { get; init; } = 1;

    /// <summary>Zero if the vehicle must never reverse.</summary>
    public double ReverseSpeed { get; init; }

    public double MaxTurnRate { get; init; } = 1;

    public double Acceleration { get; init; } = 0.5;

    public double TurnAcceleration { get; init; } = 2.5;

    /// <summary>The deceleration that can be counted on, on the worst ground.</summary>
    public double Braking { get; init; } = 1.5;

    /// <summary>From the control loop's decision until the wheels follow it.</summary>
    public double CommandDelay { get; init; } = 0.1;

    /// <summary>The share of the wheels' top speed that a path is planned with.</summary>
    private double WheelHeadroom { get; init; } = 0.95;

    /// <summary>The defaults for a <c>vehicle</c> section, or for a configuration that has none.</summary>
    public static MotionLimits Of(VehicleModel? vehicle) =>
        vehicle is null
            ? new()
            : new()
            {
                Vehicle = vehicle,
                Acceleration = VehicleModel.Acceleration,
                WheelHeadroom = 1,
            };

    /// <summary>These limits, but for those that the section gives.</summary>
    public MotionLimits With(Field? section)
    {
        if (section is null)
            return this;
        return this with
        {
            MaxSpeed = section.Optional("maxSpeed")?.Number(0.1, Vehicle.TopSpeed) ?? MaxSpeed,
            ReverseSpeed = section.Optional("reverseSpeed")?.Number(0, MaxReverseSpeed) ?? ReverseSpeed,
            MaxTurnRate = section.Optional("maxTurnRate")?.Number(0.1, 2) ?? MaxTurnRate,
            Acceleration = section.Optional("acceleration")?.Number(0.1, 3) ?? Acceleration,
            TurnAcceleration = section.Optional("turnAcceleration")?.Number(0.5, 6) ?? TurnAcceleration,
            Braking = section.Optional("braking")?.Number(0.2, 3) ?? Braking,
            CommandDelay = section.Optional("commandDelayMs") is { } delay ? delay.Number(0, 500) / 1000 : CommandDelay,
        };
    }

    /// <summary>The angle by which a curve turns at one of its inner points, to either side.</summary>
    public static double BendAt(Point2[] points, int at)
    {
        Point2 last = points[at] - points[at - 1];
        Point2 next = points[at + 1] - points[at];
        return Math.Abs(Math.Atan2(last.Cross(next), last.Dot(next)));
    }

    /// <summary>How far the vehicle goes from the decision to stop.</summary>
    public double StoppingDistance(double speed) => Math.Abs(speed) * CommandDelay + speed * speed / (2 * Braking);

    /// <summary>
    /// The speed at each point of a curve: zero at its ends and corners, and between them what the bends and the
    /// acceleration allow.
    /// </summary>
    /// <param name="points">The curve.</param>
    /// <param name="limitAt">A further limit at each point, by its index.</param>
    public double[] SpeedProfile(Point2[] points, Func<int, double> limitAt)
    {
        // The pass forward leaves room to speed up, and the pass backward room to slow down.
        double[] speeds = new double[points.Length];
        for (int at = 1; at < points.Length - 1; at++)
        {
            double bend = BendAt(points, at);
            if (bend > CornerAngle)
                continue;
            double bendMetres = Math.Max(points[at - 1].DistanceTo(points[at + 1]) / 2, MinBendMetres);
            double reachable = SpeedAfter(speeds[at - 1], points[at - 1].DistanceTo(points[at]));
            speeds[at] = Math.Min(Math.Min(SpeedLimitAt(curvature: bend / bendMetres), limitAt(at)), reachable);
        }

        for (int at = points.Length - 2; at > 0; at--)
        {
            double stoppable = SpeedAfter(speeds[at + 1], points[at + 1].DistanceTo(points[at]));
            speeds[at] = Math.Min(speeds[at], stoppable);
        }

        return speeds;
    }

    /// <summary>In a bend the outer wheels run faster than the vehicle, and the turn rate has a limit too.</summary>
    private double SpeedLimitAt(double curvature)
    {
        double byWheels = WheelHeadroom * Vehicle.TopSpeed / (1 + curvature * Vehicle.EffectiveTrack / 2);
        double byTurnRate = TurnRateHeadroom * MaxTurnRate / curvature;
        return Math.Min(Math.Min(MaxSpeed, byWheels), byTurnRate);
    }

    /// <summary>The speed after gaining over a distance, at a rate that is safe for slowing down too.</summary>
    private double SpeedAfter(double speed, double metres) =>
        Math.Sqrt(speed * speed + 2 * Math.Min(Acceleration, Braking) * metres);
}
