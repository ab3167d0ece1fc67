using VehiclePlanner.Core;

namespace VehiclePlanner.Mission;

/// <summary>
/// Driving by hand. Each <c>jog</c> command lasts a moment, so the vehicle stops when they stop coming.
/// </summary>
internal sealed class JogController
{
    public const double DurationSeconds = 0.3;

    /// <summary>In metres a second.</summary>
    public const double MaxSpeed = 0.5;

    /// <summary>In radians a second.</summary>
    public const double MaxTurnRate = 0.8;

    private double endsAt;

    public Twist Twist { get; private set; }

    public bool IsActive(double now) => now < endsAt;

    public void Start(Twist twist, double now)
    {
        Twist = twist;
        endsAt = now + DurationSeconds;
    }

    public void Stop()
    {
        Twist = default;
        endsAt = 0;
    }
}
