namespace VehiclePlanner.Core;

/// <summary>Forward speed in metres a second, and turn rate in radians a second.</summary>
internal readonly record struct Twist(double Speed, double TurnRate)
{
    /// <summary>The same curve, driven faster or slower.</summary>
    public static Twist operator *(Twist twist, double factor) => new(twist.Speed * factor, twist.TurnRate * factor);
}
