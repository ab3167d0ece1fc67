namespace VehiclePlanner.Maps;

internal static class Angles
{
    public const double Degree = Math.PI / 180;

    /// <summary>The same direction between -π and π.</summary>
    public static double Wrap(double radians) => radians - Math.Tau * Math.Round(radians / Math.Tau);
}
