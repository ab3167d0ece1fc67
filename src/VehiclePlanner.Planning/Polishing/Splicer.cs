using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// Fills the gaps of a front with routes that begin like one neighbour and end like the other, or run between them. That costs far less than
/// settling a route, and also finds ways that the search passed over.
/// </summary>
internal sealed class Splicer(PolishedRoutes polished)
{
    private const int MaxSplices = 400;
    private const int WorkPerLeg = 16;

    /// <summary>A leg from one route to the other is this many times as long as they are apart.</summary>
    private const double MinLinkSlant = 6;

    private readonly Part head = new();
    private readonly Part tail = new();
    private readonly Point2[] blended = GC.AllocateUninitializedArray<Point2>(IRouteImprover.MaxPoints);

    /// <param name="ground">What the routes were polished against.</param>
    /// <param name="maxGap">The front error between neighbours that needs no filling.</param>
    public void FillGaps(in Ground ground, double maxGap)
    {
        int index = 0;
        for (int splice = 0; splice < MaxSplices && !ground.Effort.IsSpent; splice++)
        {
            ReadOnlySpan<PolishedRoute> front = polished.Front;
            while (index < front.Length - 1 && front[index].Costs.GapTo(front[index + 1].Costs) <= maxGap)
                index++;
            if (index >= front.Length - 1)
                return;

            PolishedRoute safer = front[index];
            PolishedRoute shorter = front[index + 1];
            head.Measure(safer, polished, ground);
            tail.Measure(shorter, polished, ground);
            bool hasGained =
                TrySplice(head, tail, ground, maxGap / 2)
                || TrySplice(tail, head, ground, maxGap / 2)
                || TryBlend(safer, shorter, ground, maxGap / 2);
            index = hasGained ? polished.CountWithin(safer.Costs.Exposure) - 1 : index + 1;
        }
    }

    /// <summary>Tries a leg from each point of the first route to the second, and keeps the one that adds most.</summary>
    private bool TrySplice(Part first, Part second, in Ground ground, double minGain)
    {
        ReadOnlySpan<Point2> from = polished.PointsAt(first.Route.Points);
        ReadOnlySpan<Point2> to = polished.PointsAt(second.Route.Points);
        if (ground.Effort.IsSpentAfter(2 * from.Length * (WorkPerLeg + ground.Field.WorkPerSegment)))
            return false;

        (int Leave, int Join, Costs Costs)? best = null;
        double bestGain = minGain;
        for (int leave = 1; leave < from.Length - 1; leave++)
        {
            int join = PointAhead(from[leave], to);
            Costs link = ground.CostsOf([from[leave], to[join]]);
            Costs costs = first.Route.Lead.Costs + first.UpTo[leave] + link + second.From(join);
            double gain = polished.ErrorFor(costs);
            if (gain <= bestGain || !costs.IsUsable || !ground.IsShortcut(from[leave], to[join]))
                continue;
            best = (leave, join, costs);
            bestGain = gain;
        }

        if (best is not { } splice)
            return false;
        Range beginning = first.Route.Points.Start..(first.Route.Points.Start.Value + splice.Leave + 1);
        Range ending = (second.Route.Points.Start.Value + splice.Join)..second.Route.Points.End;
        if (polished.TryJoin(beginning, ending) is not { } stored)
            return false;
        polished.Offer(first.Route with { Costs = splice.Costs.Rounded(), Points = stored });
        return true;
    }

    /// <summary>For neighbours that differ in one bulge, which a splice could only put a kink in.</summary>
    private bool TryBlend(in PolishedRoute safer, in PolishedRoute shorter, in Ground ground, double minGain)
    {
        ReadOnlySpan<Point2> from = polished.PointsAt(safer.Points);
        ReadOnlySpan<Point2> toward = polished.PointsAt(shorter.Points);
        if (ground.Effort.IsSpentAfter(2 * from.Length * (WorkPerLeg + ground.Field.WorkPerSegment)))
            return false;

        Span<Point2> route = blended.AsSpan(0, from.Length);
        from.CopyTo(route);
        for (int index = 1; index < route.Length - 1; index++)
        {
            int leg = NearestLeg(from[index], toward);
            Point2 opposite = toward[leg - 1]
                .Toward(toward[leg], from[index].FractionAlong(toward[leg - 1], toward[leg]));
            Point2 between = ground.Snap((from[index] + opposite) * 0.5);
            if (ground.IsShortcut(route[index - 1], between) && ground.IsShortcut(between, route[index + 1]))
                route[index] = between;
        }

        Costs costs = safer.Lead.Costs + ground.CostsOf(route);
        if (!IsWorthHaving(costs, minGain) || polished.TryStore(route) is not { } stored)
            return false;
        double weight = Math.Sqrt(safer.Weight * shorter.Weight);
        polished.Offer(safer with { Costs = costs.Rounded(), Points = stored, Weight = weight });
        return true;
    }

    private bool IsWorthHaving(Costs costs, double minGain) => costs.IsUsable && polished.ErrorFor(costs) > minGain;

    /// <summary>The end of the route's nearest leg, or the point after if that end lies more aside than ahead.</summary>
    private static int PointAhead(Point2 point, ReadOnlySpan<Point2> route)
    {
        int leg = NearestLeg(point, route);
        double aside = Math.Sqrt(point.SquaredDistanceToSegment(route[leg - 1], route[leg]));
        return point.DistanceTo(route[leg]) > MinLinkSlant * aside ? leg : Math.Min(leg + 1, route.Length - 1);
    }

    /// <returns>The number of the point at which that leg ends.</returns>
    private static int NearestLeg(Point2 point, ReadOnlySpan<Point2> route)
    {
        int nearest = 1;
        double least = double.PositiveInfinity;
        for (int index = 1; index < route.Length; index++)
        {
            double squared = point.SquaredDistanceToSegment(route[index - 1], route[index]);
            if (squared >= least)
                continue;
            least = squared;
            nearest = index;
        }

        return nearest;
    }

    /// <summary>A route, with its costs up to each of its points.</summary>
    private sealed class Part
    {
        private int count;

        public PolishedRoute Route { get; private set; }

        public Costs[] UpTo { get; } = GC.AllocateUninitializedArray<Costs>(IRouteImprover.MaxPoints);

        public Costs From(int point) => UpTo[count - 1] - UpTo[point];

        public void Measure(in PolishedRoute route, PolishedRoutes polished, in Ground ground)
        {
            Route = route;
            ReadOnlySpan<Point2> points = polished.PointsAt(route.Points);
            count = points.Length;
            UpTo[0] = default;
            for (int index = 1; index < count; index++)
                UpTo[index] = UpTo[index - 1] + ground.CostsOf(points.Slice(index - 1, 2));
        }
    }
}
