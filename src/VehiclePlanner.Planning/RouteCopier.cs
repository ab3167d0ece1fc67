using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>Copies routes out of the planner, as indexes into one list of waypoints that has each node once.</summary>
internal sealed class RouteCopier(RoutePlanner planner, PlanRequest request)
{
    private readonly List<Point2> waypoints = [];
    private readonly Dictionary<Departure, int[]> waypointsOfDeparture = [];

    // Each entry is a waypoint's index plus one, so that zero means none yet.
    private readonly int[] waypointOfNode = new int[planner.Graph.NodeCount];
    private int[]? waypointOfOrigin;

    public Point2[] Waypoints => [.. waypoints];

    public RouteOption Copy(Costs costs, ReadOnlySpan<int> nodes)
    {
        int[] route = new int[nodes.Length];
        for (int step = 0; step < nodes.Length; step++)
            route[step] = WaypointOf(nodes[step]);
        return OptionFor(costs, route, planner.DepartureOf(nodes, request));
    }

    public RouteOption Copy(in PolishedRoute polished, PolishedRoutes store)
    {
        ReadOnlySpan<Point2> points = store.PointsAt(polished.Points);
        ReadOnlySpan<int> origins = store.OriginsAt(polished.Points);
        waypointOfOrigin ??= new int[store.PointCount];

        // The first point is the start or the departure's end, unless a leg that was kept leads to it.
        int firstOwn = polished.Lead.HasFirstLeg ? 0 : 1;
        int[] route = new int[points.Length - firstOwn + 1];
        route[0] = WaypointOf(planner.StartNode);
        for (int step = firstOwn; step < points.Length - 1; step++)
            route[step - firstOwn + 1] = WaypointOf(points[step], ref waypointOfOrigin[origins[step]]);
        route[^1] = WaypointOf(planner.GoalNode);
        return OptionFor(polished.Costs, route, polished.Lead.Departure);
    }

    private int WaypointOf(int node) => WaypointOf(planner.PositionOf(node, request), ref waypointOfNode[node]);

    private int WaypointOf(Point2 point, ref int entry)
    {
        if (entry == 0)
        {
            waypoints.Add(point);
            entry = waypoints.Count;
        }

        return entry - 1;
    }

    private RouteOption OptionFor(Costs costs, int[] route, Departure? departure)
    {
        if (departure is null)
            return new RouteOption(costs.Distance, costs.Exposure, route);
        if (!waypointsOfDeparture.TryGetValue(departure, out int[]? manoeuvre))
        {
            manoeuvre = [.. Enumerable.Range(waypoints.Count, departure.Waypoints.Length - 1)];
            waypoints.AddRange(departure.Waypoints.Skip(1).Select(waypoint => waypoint.Position));
            waypointsOfDeparture[departure] = manoeuvre;
        }

        int[] whole = [route[0], .. manoeuvre, .. route.AsSpan(1)];
        return new RouteOption(costs.Distance, costs.Exposure, whole) { Departure = departure };
    }
}
