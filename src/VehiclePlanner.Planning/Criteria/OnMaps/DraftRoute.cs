using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>A route of a search by more criteria, copied out as points that polishing may still move.</summary>
internal sealed class DraftRoute
{
    public DraftRoute(RoutePlanner planner, in PlanRequest request, ReadOnlySpan<int> nodes, ReadOnlySpan<long> costs)
    {
        Departure = planner.DepartureOf(nodes, request);
        Points = Departure is null ? [request.Start] : [.. Departure.Waypoints.Select(waypoint => waypoint.Position)];
        bool keepsFirstLeg = Departure?.Kind == DepartureEnd.LinedUp;
        FirstMovable = Points.Count + (keepsFirstLeg ? 1 : 0);
        foreach (int node in nodes[1..])
            Points.Add(planner.PositionOf(node, request));

        Costs = new double[costs.Length];
        for (int criterion = 0; criterion < costs.Length; criterion++)
            Costs[criterion] = Units.ToCost(costs[criterion], criterion);
        Saved = new double[costs.Length];
    }

    /// <summary>From the start to the goal, with the points of its departure.</summary>
    public List<Point2> Points { get; }

    public Departure? Departure { get; }

    /// <summary>The points before this one are the start and its manoeuvre.</summary>
    public int FirstMovable { get; }

    /// <summary>By criterion. What is in <see cref="Saved"/> has yet to be taken off.</summary>
    public double[] Costs { get; }

    /// <summary>What moves have saved of each cost, and later ones may spend.</summary>
    public double[] Saved { get; }

    /// <summary>Takes the savings off the costs, in the search's units, so that a limit means the same after.</summary>
    public void Settle()
    {
        for (int criterion = 0; criterion < Costs.Length; criterion++)
        {
            long units = Units.OfLimitOn(criterion, Costs[criterion]) - Units.OfLimitOn(criterion, Saved[criterion]);
            Costs[criterion] = Units.ToCost(Math.Max(units, 0), criterion);
            Saved[criterion] = 0;
        }
    }

    public bool IsWithin(double[] bounds)
    {
        for (int criterion = 0; criterion < Costs.Length; criterion++)
        {
            if (Costs[criterion] > bounds[criterion])
                return false;
        }

        return true;
    }

    /// <summary>The greatest share of any cost that would have to go for the route to keep these limits.</summary>
    public double ShareOver(double[] limits)
    {
        double share = 0;
        for (int criterion = 0; criterion < Costs.Length; criterion++)
        {
            if (Costs[criterion] > limits[criterion])
                share = Math.Max(share, 1 - limits[criterion] / Costs[criterion]);
        }

        return share;
    }
}
