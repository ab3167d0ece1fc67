using System.Runtime.InteropServices;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <param name="Costs">Of the whole route, with its lead.</param>
/// <param name="Lead">What comes before its points.</param>
/// <param name="Points">Where they are among those of <see cref="PolishedRoutes"/>.</param>
/// <param name="Weight">What it is the best route of its way for.</param>
/// <param name="Seed">The number of the search's route that it came from.</param>
/// <param name="Berth">How wide it passes things.</param>
internal readonly record struct PolishedRoute(
    Costs Costs,
    Lead Lead,
    Range Points,
    double Weight,
    int Seed,
    Berth Berth
);

/// <summary>The routes that polishing has made for one query, and the front of them.</summary>
internal sealed class PolishedRoutes
{
    public const int MaxRoutes = 1024;
    public const int MaxPoints = 1 << 18;

    private readonly Point2[] points = GC.AllocateUninitializedArray<Point2>(MaxPoints);
    private readonly int[] origins = GC.AllocateUninitializedArray<int>(MaxPoints);
    private readonly List<PolishedRoute> front = new(MaxRoutes);

    public int PointCount { get; private set; }

    /// <summary>By rising exposure. None dominates another.</summary>
    public ReadOnlySpan<PolishedRoute> Front => CollectionsMarshal.AsSpan(front);

    public void Clear()
    {
        front.Clear();
        PointCount = 0;
    }

    public ReadOnlySpan<Point2> PointsAt(Range range) => points.AsSpan(range);

    /// <summary>For each point, the place where it was first stored. Routes that share a point have the same.</summary>
    public ReadOnlySpan<int> OriginsAt(Range range) => origins.AsSpan(range);

    /// <returns>Null if there is no room.</returns>
    public Range? TryStore(ReadOnlySpan<Point2> route)
    {
        if (!HasRoomFor(route.Length))
            return null;
        int start = PointCount;
        foreach (Point2 point in route)
            Append(point, origin: PointCount);
        return start..PointCount;
    }

    /// <summary>Stores a route made of two runs of stored points.</summary>
    /// <returns>Null if there is no room.</returns>
    public Range? TryJoin(Range head, Range tail)
    {
        if (!HasRoomFor(PointsAt(head).Length + PointsAt(tail).Length))
            return null;
        int start = PointCount;
        foreach (int origin in OriginsAt(head))
            Append(points[origin], origin);
        foreach (int origin in OriginsAt(tail))
            Append(points[origin], origin);
        return start..PointCount;
    }

    /// <summary>Puts a route on the front in place of those that it dominates, unless one there dominates it.</summary>
    public void Offer(in PolishedRoute route)
    {
        int place = CountWithin(route.Costs.Exposure);
        if (place > 0 && front[place - 1].Costs.IsNoWorseThan(route.Costs))
            return;
        if (place > 0 && front[place - 1].Costs.Exposure == route.Costs.Exposure)
            place--;
        int end = place;
        while (end < front.Count && route.Costs.IsNoWorseThan(front[end].Costs))
            end++;
        front.RemoveRange(place, end - place);
        front.Insert(place, route);
    }

    /// <summary>How many routes of the front have no more than this exposure.</summary>
    public int CountWithin(double exposure)
    {
        ReadOnlySpan<PolishedRoute> routes = Front;
        int low = 0;
        int high = routes.Length;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (routes[middle].Costs.Exposure <= exposure)
                low = middle + 1;
            else
                high = middle;
        }

        return low;
    }

    /// <summary>The front error for these costs of the routes that came from other seeds.</summary>
    public double ErrorFor(Costs costs, int exceptSeed = -1)
    {
        ReadOnlySpan<PolishedRoute> routes = Front;
        int place = CountWithin(costs.Exposure);
        double error = double.PositiveInfinity;

        // Each way from here one cost only rises, so the walk ends once that alone is too high.
        for (int index = place - 1; index >= 0; index--)
        {
            if (routes[index].Costs.Distance > costs.Distance * (1 + error))
                break;
            if (routes[index].Seed != exceptSeed)
                error = Math.Min(error, routes[index].Costs.ErrorFor(costs));
        }

        for (int index = place; index < routes.Length; index++)
        {
            if (routes[index].Costs.Exposure > costs.Exposure * (1 + error))
                break;
            if (routes[index].Seed != exceptSeed)
                error = Math.Min(error, routes[index].Costs.ErrorFor(costs));
        }

        return error;
    }

    private bool HasRoomFor(int count) =>
        front.Count < MaxRoutes && count <= IRouteImprover.MaxPoints && PointCount + count <= MaxPoints;

    private void Append(Point2 point, int origin)
    {
        points[PointCount] = point;
        origins[PointCount] = origin;
        PointCount++;
    }
}
