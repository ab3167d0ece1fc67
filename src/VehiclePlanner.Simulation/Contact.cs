using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Simulation;

/// <summary>The body touched something.</summary>
/// <param name="Time">When, in seconds.</param>
/// <param name="With">What it was, in a word.</param>
/// <param name="Pose">Where the vehicle was.</param>
/// <param name="Motion">How fast it went.</param>
internal sealed record Contact(double Time, string With, Pose2 Pose, Twist Motion)
{
    public override string ToString() =>
        $"touched a {With} at {Time:0.0} s from {Pose.Position}, at {Motion.Speed:0.00} m/s "
        + $"and {Motion.TurnRate:0.00} rad/s";
}
