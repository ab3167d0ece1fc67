using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// Pushes a curve away from what it passes. A route keeps only the room that the body's sides need. Given more, the
/// vehicle can bend and go fast, and where there is no more it ends up in the middle of the gap, lined up with it.
/// </summary>
/// <param name="Space">What to keep away from.</param>
/// <param name="WantedRoom">In metres. With this much there is no push.</param>
internal sealed record Widening(BodySpace Space, double WantedRoom)
{
    /// <summary>What the wider curve may add to the route's distance and exposure, as a share of each.</summary>
    public const double MaxCostShare = 0.02;

    // The push is a share of the room that is lacking. Any stronger, it would overshoot the middle of a gap.
    private const double PushShare = 0.25;
    private const double MaxLackMetres = 0.3;

    /// <summary>The room is compared this far to each side.</summary>
    private const double ProbeMetres = 0.08;

    /// <param name="point">A point of the curve.</param>
    /// <param name="direction">The curve's direction there, of any length.</param>
    public Point2 PushAt(Point2 point, Point2 direction)
    {
        double lack = Math.Min(WantedRoom - Space.RoomAt(point, WantedRoom), MaxLackMetres);
        if (lack <= 0 || direction == default)
            return default;

        Point2 left = direction.Rotated(new Point2(0, 1 / direction.Length));
        double onTheLeft = Space.RoomAt(point + left * ProbeMetres, WantedRoom + ProbeMetres);
        double onTheRight = Space.RoomAt(point - left * ProbeMetres, WantedRoom + ProbeMetres);
        return left * (PushShare * lack * (onTheLeft - onTheRight) / (2 * ProbeMetres));
    }
}
