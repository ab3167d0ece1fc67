using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Devices;

/// <summary>The <c>base</c> section.</summary>
/// <param name="Address">The base's serial line.</param>
/// <param name="Drive">Whether the daemon turns the wheels. If not, it never sends a motion command.</param>
/// <param name="EffectiveTrack">The track of a vehicle that would turn like this one without skidding, in metres.</param>
/// <param name="DistanceScale">True metres for each that the base reports.</param>
internal sealed record BaseSettings(
    SerialAddress Address,
    bool Drive = false,
    double EffectiveTrack = Husky.EffectiveTrack,
    double DistanceScale = 1
)
{
    public static BaseSettings Read(Field section, string configPath) =>
        new(
            SerialAddress.Read(section, configPath, 115_200),
            section.Optional("drive")?.Flag() ?? false,
            section.Optional("effectiveTrack")?.Number(0.3, 3) ?? Husky.EffectiveTrack,
            section.Optional("distanceScale")?.Number(0.2, 5) ?? 1
        );

    public Twist TwistOf((double Left, double Right) speeds) =>
        new(
            DistanceScale * (speeds.Left + speeds.Right) / 2,
            DistanceScale * (speeds.Right - speeds.Left) / EffectiveTrack
        );

    /// <summary>If one side would pass the top speed, both are slowed alike, which keeps the curve.</summary>
    public (double Left, double Right) SpeedsFor(Twist twist)
    {
        double difference = twist.TurnRate * EffectiveTrack / 2;
        double scale = DistanceScale * Math.Max((Math.Abs(twist.Speed) + Math.Abs(difference)) / Husky.TopSpeed, 1);
        return ((twist.Speed - difference) / scale, (twist.Speed + difference) / scale);
    }
}

/// <summary>The control loop's newest wish for the wheels. It lapses quickly, so a stalled loop stops the vehicle.</summary>
internal sealed class DriveOrder
{
    public const double LifeSeconds = 0.2;

    private readonly Lock gate = new();
    private (Twist Twist, double Time) newest = (default, double.NegativeInfinity);

    public void Give(Twist twist, double now)
    {
        lock (gate)
            newest = (twist, now);
    }

    public Twist At(double now)
    {
        lock (gate)
            return now - newest.Time <= LifeSeconds && double.IsFinite(newest.Twist.Speed + newest.Twist.TurnRate)
                ? newest.Twist
                : default;
    }
}
