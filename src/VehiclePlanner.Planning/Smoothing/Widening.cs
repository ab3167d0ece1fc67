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
    private const double LeastCostShare = 0.02;
    private const double MostCostShare = 0.04;

    /// <summary>Of what a hard limit leaves. Evening out the points before the widening takes a little too.</summary>
    private const double HeadroomShare = 0.8;

    // The push is a share of the room that is lacking. Any stronger, it would overshoot the middle of a gap.
    private const double PushShare = 0.25;
    private const double MaxLackMetres = 0.3;

    /// <summary>The room is compared this far to each side.</summary>
    private const double ProbeMetres = 0.08;

    /// <summary>What the wider curve may add to the route's costs, as a share of each.</summary>
    public double MaxCostShare { get; init; } = LeastCostShare;

    /// <summary>A polished route has no slack to pay for the berth, so it gets more if its allowance leaves room.</summary>
    /// <param name="cost">Of the route, in one criterion.</param>
    /// <param name="plannedLimit">What a search would keep within. The least share may pass it, into the reserve.</param>
    /// <param name="hardLimit">The operator's, which the curve never passes.</param>
    public static double CostShareFor(double cost, double plannedLimit, double hardLimit)
    {
        if (cost == 0)
            return MostCostShare;
        double share = Math.Clamp(plannedLimit / cost - 1, LeastCostShare, MostCostShare);
        return Math.Clamp(HeadroomShare * (hardLimit / cost - 1), 0, share);
    }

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
