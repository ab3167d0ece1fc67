using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>Moves a route to its best place for a weight of exposure, prices it exactly, and offers it to the front.</summary>
internal sealed class Settler(PolishedRoutes polished)
{
    private readonly ElasticBand band = new();
    private readonly Trellis trellis = new();
    private Ground ground;

    // The route that an improver still holds, which then needs no loading.
    private (IRouteImprover Improver, Range Points)? held;

    public void Begin(in Ground newGround)
    {
        ground = newGround;
        held = null;
    }

    /// <summary>Settles a route that may be far from its best place.</summary>
    /// <returns>Null if it could not be done, or the effort is spent.</returns>
    public PolishedRoute? SettleAfresh(ReadOnlySpan<Point2> points, Lead lead, double weight, int seed) =>
        LoadAndSettle(points, new PolishedRoute(default, lead, default, weight, seed), isRough: true);

    /// <summary>Settles a polished route at a weight near its own.</summary>
    /// <returns>Null if it could not be done, or the effort is spent.</returns>
    public PolishedRoute? Shift(in PolishedRoute route, double weight)
    {
        PolishedRoute wanted = route with { Weight = weight };
        if (held is var (improver, points) && points.Equals(route.Points) && Settle(improver, wanted) is { } shifted)
            return shifted;
        return LoadAndSettle(polished.PointsAt(route.Points), wanted, isRough: false);
    }

    /// <summary>The band is far faster, but needs a smooth cost and a little room to spare.</summary>
    private PolishedRoute? LoadAndSettle(ReadOnlySpan<Point2> points, in PolishedRoute wanted, bool isRough)
    {
        held = null;
        if (ground.Effort.IsSpent)
            return null;
        if (!ground.Field.HasEdges && band.TryLoad(ground, points, isRough) && Settle(band, wanted) is { } route)
            return route;
        return trellis.TryLoad(ground, points, isRough) ? Settle(trellis, wanted) : null;
    }

    private PolishedRoute? Settle(IRouteImprover improver, in PolishedRoute wanted)
    {
        held = null;
        if (ground.Effort.IsSpent || !improver.TrySettle(wanted.Weight))
            return null;
        ReadOnlySpan<Point2> points = improver.Outline();
        Costs costs = wanted.Lead.Costs + ground.CostsOf(points);
        if (points.IsEmpty || !costs.IsUsable)
            return null;
        if (polished.TryStore(points) is not { } stored)
            return null;

        PolishedRoute route = wanted with { Costs = costs.Rounded(), Points = stored };
        polished.Offer(route);
        held = (improver, stored);
        return route;
    }
}
