using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Simulation;

/// <summary>A skid-steer drive: commands act late, the wheels have limited acceleration, and they slip on the ground.</summary>
internal sealed class Chassis(SeededRandom random)
{
    private const double Delay = 0.06;
    private const double Acceleration = 2.5;
    private const double SlipSeconds = 1;

    private readonly Queue<(double Time, double Left, double Right)> commands = [];
    private (double Left, double Right) target;
    private double wander;

    /// <summary>The share of the wheels' motion that is lost, on average. Twice that share of a turn is lost.</summary>
    public double Slip { get; set; } = 0.03;

    /// <summary>Of the tyres' surfaces, in metres a second.</summary>
    public (double Left, double Right) WheelSpeeds { get; private set; }

    public (double Left, double Right) WheelTravel { get; private set; } = (12.3, -4.5);

    public void Command(double left, double right, double now) =>
        commands.Enqueue(
            (
                now + Delay,
                Math.Clamp(left, -Husky.TopSpeed, Husky.TopSpeed),
                Math.Clamp(right, -Husky.TopSpeed, Husky.TopSpeed)
            )
        );

    /// <returns>The speed and turn rate over the ground.</returns>
    public (double Speed, double TurnRate) Advance(double now, double seconds)
    {
        while (commands.TryPeek(out (double Time, double Left, double Right) next) && next.Time <= now)
            (_, target.Left, target.Right) = commands.Dequeue();
        double Toward(double speed, double wanted) =>
            speed + Math.Clamp(wanted - speed, -Acceleration * seconds, Acceleration * seconds);
        (double left, double right) = WheelSpeeds = (
            Toward(WheelSpeeds.Left, target.Left),
            Toward(WheelSpeeds.Right, target.Right)
        );
        WheelTravel = (WheelTravel.Left + left * seconds, WheelTravel.Right + right * seconds);

        wander += -wander * seconds / SlipSeconds + random.Gaussian(0.4 * Math.Sqrt(2 * seconds / SlipSeconds));
        double slip = Math.Clamp(Slip * (1 + wander), 0, 0.45);
        return ((1 - slip) * (left + right) / 2, (1 - 2 * slip) * (right - left) / Husky.EffectiveTrack);
    }
}
