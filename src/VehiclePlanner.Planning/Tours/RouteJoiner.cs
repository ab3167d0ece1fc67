using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>Joins routes of the legs into whole routes, as indexes into one list that has each point once.</summary>
internal sealed class RouteJoiner(IReadOnlyList<Drive> drives)
{
    private readonly List<Point2> waypoints = [];
    private readonly Dictionary<Point2, int> waypointAt = [];

    // Most whole routes share most of their legs' routes, so each of those is renumbered once.
    private readonly Dictionary<int[], int[]> renumbered = [];

    public Point2[] Waypoints => [.. waypoints];

    /// <param name="costs">Of the whole route.</param>
    /// <param name="options">For each visit, which of its leg's options to take.</param>
    public RouteOption Join(Costs costs, int[] options)
    {
        List<int> route = [];
        var legs = new RouteLeg[drives.Count];
        for (int visit = 0; visit < drives.Count; visit++)
        {
            Plan plan = drives[visit].Leg.Plan;
            RouteOption part = plan.Options[options[visit]];

            // A leg begins with the point that ended the one before.
            if (visit > 0)
                route.RemoveAt(route.Count - 1);
            int begin = route.Count;
            route.AddRange(Renumber(part.Route, plan.Waypoints));
            if (drives[visit].IsBackward)
                route.Reverse(begin, part.Route.Length);
            legs[visit] = new RouteLeg(route.Count - 1, new Costs(part.Distance, part.Exposure));
        }

        Departure? departure = drives[0].Leg.Plan.Options[options[0]].Departure;
        return new RouteOption(costs.Distance, costs.Exposure, [.. route]) { Departure = departure, Legs = legs };
    }

    private int[] Renumber(int[] route, Point2[] points)
    {
        if (!renumbered.TryGetValue(route, out int[]? shared))
        {
            shared = Array.ConvertAll(route, waypoint => WaypointAt(points[waypoint]));
            renumbered[route] = shared;
        }

        return shared;
    }

    private int WaypointAt(Point2 point)
    {
        if (waypointAt.TryAdd(point, waypoints.Count))
            waypoints.Add(point);
        return waypointAt[point];
    }
}
