using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// How the plane of the scan lies. A slope is a vector in the vehicle's frame that points uphill, and whose length is
/// the rise in a metre. The default is level, which is all that is known without an IMU.
/// </summary>
/// <param name="Slope">Of the vehicle.</param>
/// <param name="GroundSlope">Of the ground just driven over, which a bump hardly changes.</param>
/// <param name="Doubt">How far off the vehicle's slope may be for any one beam of a scan.</param>
internal readonly record struct Tilt(Point2 Slope, Point2 GroundSlope, double Doubt)
{
    private const double MinRockingSlope = 1 * Angles.Degree;

    /// <summary>How far the tilt has moved the scanner over the ground, since it stands above the wheels.</summary>
    public Point2 Lean { get; init; }

    /// <summary>Whether the vehicle is on a bump, or where a slope begins or ends.</summary>
    public bool IsRocking => (Slope - GroundSlope).Length > MinRockingSlope;

    /// <summary>Where a point of the scan's plane lies as seen from above, in the vehicle's frame.</summary>
    public Point2 FromAbove(Point2 point) => point + Lean - Slope * (RiseAt(point) / 2);

    /// <summary>How much higher a beam is at this point of the vehicle's frame than it would be on the level.</summary>
    public double RiseAt(Point2 point) => Slope.Dot(point);

    /// <summary>The same above the ground, if that goes on as it has been.</summary>
    public double RiseOverGroundAt(Point2 point) => (Slope - GroundSlope).Dot(point);
}
