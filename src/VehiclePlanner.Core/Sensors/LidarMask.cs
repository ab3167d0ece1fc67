using VehiclePlanner.Maps;

namespace VehiclePlanner.Core;

/// <summary>A sector in which the scanner sees the vehicle's own fittings, and nothing beyond.</summary>
/// <param name="From">Its clockwise edge, as a bearing from the scanner's forward direction, seen from above.</param>
/// <param name="Width">In radians, counter-clockwise from there.</param>
internal readonly record struct LidarMask(double From, double Width)
{
    /// <summary>To each side of straight ahead. A mask here could hide a post for the whole of an approach.</summary>
    public const double WayAheadDegrees = 15;

    /// <summary>To each side of straight ahead. The vehicle turns into this ground.</summary>
    public const double FrontDegrees = 75;

    private const int MaxMasks = 32;

    /// <summary>So that a beam exactly on an edge is inside, whatever the rounding.</summary>
    private const double EdgeRadians = 1e-9;

    /// <param name="list">The value of <c>lidar.masks</c>.</param>
    /// <param name="scannerYaw">Where the scanner points on the vehicle.</param>
    public static LidarMask[] ReadAll(Field? list, double scannerYaw) =>
        list is null ? [] : [.. list.Items(MaxMasks).Select(item => Read(item, scannerYaw))];

    public bool Covers(double bearing) => Overlaps(bearing, EdgeRadians);

    /// <summary>Whether any of it is within so many degrees of the vehicle's forward direction.</summary>
    public bool IsAhead(double scannerYaw, double degrees) => Overlaps(-scannerYaw, degrees * Angles.Degree);

    private static LidarMask Read(Field item, double scannerYaw)
    {
        double fromDegrees = item["fromDegrees"].Degrees();
        double widthDegrees = item["toDegrees"].Degrees() - fromDegrees;
        if (widthDegrees == 0)
            throw item.Error("has no width: fromDegrees and toDegrees are the same.");
        while (widthDegrees <= 0)
            widthDegrees += 360;

        var mask = new LidarMask(fromDegrees * Angles.Degree, widthDegrees * Angles.Degree);
        if (mask.IsAhead(scannerYaw, WayAheadDegrees))
        {
            throw item.Error(
                $"hides the way ahead, which is {WayAheadDegrees} degrees to each side. A mask runs counter-clockwise "
                    + "from fromDegrees to toDegrees. If a fitting is really there, move it or the scanner."
            );
        }

        return mask;
    }

    private bool Overlaps(double bearing, double halfWidth) =>
        Math.Abs(Angles.Wrap(bearing - From - Width / 2)) <= Width / 2 + halfWidth;
}
