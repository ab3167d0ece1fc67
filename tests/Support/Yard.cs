namespace VehiclePlanner.TestSupport;

/// <summary>
/// A fenced yard of 14 by 10 m, split at x = 7 by a wall with a near gate (y from 2 to 4.4) and a far one (7 to 9.4).
/// </summary>
internal static class Yard
{
    public const double Width = 14;
    public const double Height = 10;

    public static bool IsSolid(double x, double y) =>
        x is < 0.1 or > Width - 0.1
        || y is < 0.1 or > Height - 0.1
        || (x is > 6.9 and < 7.1 && y is not (> 2 and < 4.4 or > 7 and < 9.4));

    public static bool IsSolidWithNearGateShut(double x, double y) => IsSolid(x, y) || (x is > 6.9 and < 7.1 && y < 5);
}
