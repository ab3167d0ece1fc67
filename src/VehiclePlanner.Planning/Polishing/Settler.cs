using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>Moves a route to its best place for a weight of exposure, prices it exactly, and offers it to the front.</summary>
internal sealed class Settler(PolishedRoutes polished)
{
    /// <summary>A wide berth must leave this much gain, so that the rough routes nearby are beaten too.</summary>
    private const double MinGainShare = 0.003;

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

    /// <summary>Settles a polished route once more, with long steps.</summary>
    /// <returns>Null if it could not be done, or the effort is spent.</returns>
    public PolishedRoute? SettleAgain(in PolishedRoute route) =>
        Offer(LoadAndSettle(polished.PointsAt(route.Points), route, isRough: true));

    /// <summary>Settles a rough route, with the widest berth that still leaves it better than it was.</summary>
    /// <returns>Null if it could not be done, or the effort is spent.</returns>
    public PolishedRoute? SettleRough(ReadOnlySpan<Point2> points, Costs rough, Lead lead, double weight, int seed)
    {
        double toBeat = (1 - MinGainShare) * (rough.Distance + weight * rough.Exposure);
        var wanted = new PolishedRoute(default, lead, default, weight, seed, ground.Berth);
        PolishedRoute? settled = LoadAndSettle(points, wanted, isRough: true);
        while (wanted.Berth.Surcharge > 0 && !(settled?.Costs.Distance + weight * settled?.Costs.Exposure <= toBeat))
        {
            wanted = wanted with { Berth = wanted.Berth.Narrower() };
            settled = LoadAndSettle(points, wanted, isRough: true);
        }

        return Offer(settled);
    }

    /// <summary>Settles a polished route at a weight near its own.</summary>
    /// <returns>Null if it could not be done, or the effort is spent.</returns>
    public PolishedRoute? Shift(in PolishedRoute route, double weight)
    {
        PolishedRoute wanted = route with { Weight = weight };
        if (held is var (improver, points) && points.Equals(route.Points) && Settle(improver, wanted) is { } shifted)
            return Offer(shifted);
        return Offer(LoadAndSettle(polished.PointsAt(route.Points), wanted, isRough: false));
    }

    private PolishedRoute? Offer(PolishedRoute? route)
    {
        if (route is not null)
            polished.Offer(route.Value);
        return route;
    }

    /// <summary>The band is far faster, but needs a smooth cost and a little room to spare.</summary>
    private PolishedRoute? LoadAndSettle(ReadOnlySpan<Point2> points, in PolishedRoute wanted, bool isRough)
    {
        held = null;
        if (ground.Effort.IsSpent)
            return null;
        Ground own = ground with { Berth = wanted.Berth };
        if (!ground.Field.HasEdges && band.TryLoad(own, points, isRough) && Settle(band, wanted) is { } route)
            return route;
        return trellis.TryLoad(own, points, isRough) ? Settle(trellis, wanted) : null;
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

        held = (improver, stored);
        return wanted with { Costs = costs.Rounded(), Points = stored };
    }
}
