namespace VehiclePlanner.Maps;

/// <summary>The Husky A200's body, from Clearpath's manual. Its frame has x forward and y left, from midway between the wheels.</summary>
internal static class Husky
{
    public const double Length = 0.99, Width = 0.67;

    public static bool Covers(Point2 inBody) => Math.Abs(inBody.X) <= Length / 2 && Math.Abs(inBody.Y) <= Width / 2;
}
