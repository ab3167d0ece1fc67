using VehiclePlanner.Maps;

namespace VehiclePlanner.Core;

/// <summary>
/// The Husky A200's body, from Clearpath's manual, in metres and seconds. Its frame has x forward and y left, from
/// midway between the wheels.
/// </summary>
internal static class Husky
{
    public const double Length = 0.99;
    public const double Width = 0.67;
    public const double TopSpeed = 1;

    /// <summary>The 0.555 m between the wheels, times the 1.875 by which skidding slows a turn.</summary>
    public const double EffectiveTrack = 1.04;

    public static bool Covers(Point2 inBody) => Math.Abs(inBody.X) <= Length / 2 && Math.Abs(inBody.Y) <= Width / 2;
}
