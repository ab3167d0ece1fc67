using VehiclePlanner.Maps;

namespace VehiclePlanner.Core;

/// <summary>The <c>motion</c> section: how the vehicle may be driven, in metres, radians and seconds.</summary>
internal sealed record MotionLimits
{
    /// <summary>A bend sharper than this at one point is a corner, where the vehicle stops and turns on the spot.</summary>
    public const double CornerAngle = 40 * Angles.Degree;

    // The controller needs some of each limit for its corrections.
    private const double Headroom = 0.7;
    private const double WheelHeadroom = 0.95;

    public double MaxSpeed { get; init; } = Husky.TopSpeed;

    public double MaxTurnRate { get; init; } = 1;

    public double Acceleration { get; init; } = 0.5;

    public double TurnAcceleration { get; init; } = 2.5;

    /// <summary>The deceleration that can be counted on, on the worst ground.</summary>
    public double Braking { get; init; } = 1.5;

    /// <summary>From the control loop's decision until the wheels follow it.</summary>
    public double CommandDelay { get; init; } = 0.1;

    public MotionLimits With(Field? section) =>
        section is null
            ? this
            : this with
            {
                MaxSpeed = section.Optional("maxSpeed")?.Number(0.1, Husky.TopSpeed) ?? MaxSpeed,
                MaxTurnRate = section.Optional("maxTurnRate")?.Number(0.1, 2) ?? MaxTurnRate,
                Acceleration = section.Optional("acceleration")?.Number(0.1, 3) ?? Acceleration,
                TurnAcceleration = section.Optional("turnAcceleration")?.Number(0.5, 6) ?? TurnAcceleration,
                Braking = section.Optional("braking")?.Number(0.2, 3) ?? Braking,
                CommandDelay = section.Optional("commandDelayMs")?.Number(0, 500) / 1000 ?? CommandDelay,
            };

    public static double BendAt(Point2[] points, int at)
    {
        Point2 last = points[at] - points[at - 1];
        Point2 next = points[at + 1] - points[at];
        return Math.Abs(Math.Atan2(last.Cross(next), last.Dot(next)));
    }

    /// <summary>How far the vehicle goes from the decision to stop.</summary>
    public double StoppingDistance(double speed) => Math.Abs(speed) * CommandDelay + speed * speed / (2 * Braking);

    /// <summary>
    /// The speed at each point of a curve: zero at its ends and corners, and between them what the bends and the acceleration allow.
    /// </summary>
    public double[] SpeedProfile(Point2[] points)
    {
        double[] speeds = new double[points.Length];
        double Reachable(int from, int to) =>
            Math.Sqrt(
                speeds[from] * speeds[from] + 2 * Math.Min(Acceleration, Braking) * points[from].DistanceTo(points[to])
            );

        for (int at = 1; at < points.Length - 1; at++)
        {
            double bend = BendAt(points, at);
            double curvature = bend / Math.Max(points[at - 1].DistanceTo(points[at + 1]) / 2, 0.05);
            double byWheels = WheelHeadroom * Husky.TopSpeed / (1 + curvature * Husky.EffectiveTrack / 2);
            speeds[at] =
                bend > CornerAngle
                    ? 0
                    : Math.Min(
                        Math.Min(MaxSpeed, byWheels),
                        Math.Min(Headroom * MaxTurnRate / curvature, Reachable(at - 1, at))
                    );
        }

        for (int at = points.Length - 2; at > 0; at--)
            speeds[at] = Math.Min(speeds[at], Reachable(at + 1, at));
        return speeds;
    }
}
