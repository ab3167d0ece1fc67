using VehiclePlanner.Core;

namespace VehiclePlanner.Devices;

/// <summary>
/// The control loop's newest command for the wheels. It lapses quickly, so a stalled loop stops the vehicle.
/// </summary>
internal sealed class DriveSetpoint
{
    public const double LifeSeconds = 0.2;

    private readonly Lock gate = new();
    private Twist newest;
    private double givenAt = double.NegativeInfinity;

    public void Give(Twist twist, double now)
    {
        lock (gate)
        {
            newest = twist;
            givenAt = now;
        }
    }

    /// <summary>The command in force, which is a stop if the newest has lapsed or is not a number.</summary>
    public Twist At(double now)
    {
        lock (gate)
        {
            bool isFresh = now - givenAt <= LifeSeconds;
            bool isFinite = double.IsFinite(newest.Speed + newest.TurnRate);
            return isFresh && isFinite ? newest : default;
        }
    }
}
