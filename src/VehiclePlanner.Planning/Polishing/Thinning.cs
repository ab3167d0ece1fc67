using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>Leaves out polished routes until the rest fit a message, each time the one that is missed least.</summary>
internal sealed class Thinning(PolishedRoutes polished)
{
    private readonly Member[] members = new Member[PolishedRoutes.MaxRoutes];

    // For each stored point, how many of the kept routes have it.
    private readonly short[] uses = GC.AllocateUninitializedArray<short>(PolishedRoutes.MaxPoints);

    /// <summary>By its place on the polished front.</summary>
    public bool IsKept(int route) => members[route].IsKept;

    /// <param name="first">The place on the polished front of the first route to choose from.</param>
    /// <param name="end">The place after the last.</param>
    /// <param name="rough">Costs by rising exposure. Whichever of them a polished route beats stays beaten.</param>
    /// <param name="allowedBytes">For the polished routes together.</param>
    public void Run(int first, int end, ReadOnlySpan<Costs> rough, long allowedBytes)
    {
        Array.Clear(uses, 0, polished.PointCount);
        long bytes = 0;
        for (int route = first; route < end; route++)
        {
            members[route] = new Member(route - 1, route + 1, IsKept: true, Loss: double.PositiveInfinity);
            bytes += Count(route, change: 1);
        }

        if (bytes <= allowedBytes)
            return;
        for (int route = first + 1; route < end - 1; route++)
            members[route].Loss = LossOf(route, rough);
        while (bytes > allowedBytes && LeastMissed(first, end) is { } route)
        {
            Member gone = members[route];
            members[route] = gone with { IsKept = false, Loss = double.PositiveInfinity };
            bytes -= Count(route, change: -1);
            members[gone.Previous].Next = gone.Next;
            members[gone.Next].Previous = gone.Previous;
            if (gone.Previous != first)
                members[gone.Previous].Loss = LossOf(gone.Previous, rough);
            if (gone.Next != end - 1)
                members[gone.Next].Loss = LossOf(gone.Next, rough);
        }
    }

    /// <summary>Counts a route's points in or out.</summary>
    /// <returns>The bytes that this adds or frees.</returns>
    private int Count(int route, short change)
    {
        ReadOnlySpan<Point2> points = polished.PointsAt(polished.Front[route].Points);
        ReadOnlySpan<int> origins = polished.OriginsAt(polished.Front[route].Points);

        // All routes share their ends, which have low numbers.
        int bytes = MessageSize.OfOption + MessageSize.OfPolishedIndex * (points.Length - 1);
        for (int step = 1; step < points.Length - 1; step++)
        {
            bool wasUsed = uses[origins[step]] > 0;
            uses[origins[step]] += change;
            if (wasUsed != uses[origins[step]] > 0)
                bytes += MessageSize.OfPoint(points[step]);
        }

        return bytes;
    }

    private int? LeastMissed(int first, int end)
    {
        int least = first;
        for (int route = first + 1; route < end; route++)
        {
            if (members[route].Loss < members[least].Loss)
                least = route;
        }

        return double.IsFinite(members[least].Loss) ? least : null;
    }

    /// <summary>The error that leaving a route out adds, for each byte freed; infinite if it alone beats a rough route.</summary>
    private double LossOf(int route, ReadOnlySpan<Costs> rough)
    {
        Costs safer = polished.Front[members[route].Previous].Costs;
        Costs own = polished.Front[route].Costs;
        Costs shorter = polished.Front[members[route].Next].Costs;
        foreach (Costs costs in rough)
        {
            if (costs.Exposure >= shorter.Exposure)
                break;
            if (own.IsNoWorseThan(costs) && !safer.IsNoWorseThan(costs))
                return double.PositiveInfinity;
        }

        // Twice the gap is twice the error for twice the share of the front. Next to no exposure at all it is infinite,
        // and such a route goes after all the others.
        double gap = Math.Min(safer.GapTo(shorter), 1);
        double loss = gap * gap;
        int bytes = Count(route, change: -1);
        Count(route, change: 1);
        return loss / bytes;
    }

    private record struct Member(int Previous, int Next, bool IsKept, double Loss);
}
