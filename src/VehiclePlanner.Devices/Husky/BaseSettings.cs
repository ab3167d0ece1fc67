using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Devices;

/// <summary>The <c>base</c> section.</summary>
/// <param name="Address">The base's serial line.</param>
/// <param name="Drive">Whether the daemon turns the wheels. If not, it never sends a motion command.</param>
/// <param name="DistanceScale">True metres for each that the base reports.</param>
internal sealed record BaseSettings(SerialAddress Address, bool Drive = false, double DistanceScale = 1)
{
    public VehicleModel Vehicle { get; init; } = VehicleModel.HuskyA200;

    /// <summary>The track of a vehicle that would turn like this one without skidding, in metres.</summary>
    public double EffectiveTrack { get; init; } = VehicleModel.HuskyA200.EffectiveTrack;

    /// <summary>The most that <see cref="SpeedsFor"/> gives, in the base's own metres a second.</summary>
    public double TopWheelSpeed => Vehicle.TopSpeed / DistanceScale;

    public static BaseSettings Read(Field section, string configPath, VehicleModel vehicle) =>
        new(
            SerialAddress.Read(section, configPath, defaultBaud: 115_200),
            section.Optional("drive")?.Flag() ?? false,
            section.Optional("distanceScale")?.Number(0.2, 5) ?? 1
        )
        {
            Vehicle = vehicle,
            EffectiveTrack = section.Optional("effectiveTrack")?.Number(0.3, 3) ?? vehicle.EffectiveTrack,
        };

    public Twist TwistOf(LeftRight speeds)
    {
        double speed = DistanceScale * (speeds.Left + speeds.Right) / 2;
        double turnRate = DistanceScale * (speeds.Right - speeds.Left) / EffectiveTrack;
        return new Twist(speed, turnRate);
    }

    /// <summary>If one side would pass the top speed, both are slowed alike, which keeps the curve.</summary>
    public LeftRight SpeedsFor(Twist twist)
    {
        double difference = twist.TurnRate * EffectiveTrack / 2;
        double fasterSide = Math.Abs(twist.Speed) + Math.Abs(difference);
        double divisor = DistanceScale * Math.Max(fasterSide / Vehicle.TopSpeed, 1);
        return new LeftRight((twist.Speed - difference) / divisor, (twist.Speed + difference) / divisor);
    }
}
