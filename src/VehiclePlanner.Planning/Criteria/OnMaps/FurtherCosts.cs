using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// Gives the arcs of a planner's graph their further costs, each in its own direction. Those of the roadmap never
/// change, and are priced here. They are counted in the same units as exposure.
/// </summary>
internal sealed class FurtherCosts
{
    private readonly RoutePlanner planner;
    private readonly IReadOnlyList<Criterion> criteria;

    public FurtherCosts(RoutePlanner planner)
    {
        this.planner = planner;
        criteria = planner.Settings.Criteria;
        Graph = new CriteriaGraph(planner.Graph, Criterion.FirstFurther + criteria.Count);
        CostGraph arcs = planner.Graph;
        ReadOnlySpan<Point2> nodes = planner.Roadmap.Nodes;
        for (int node = 0; node < nodes.Length; node++)
        {
            for (int arc = arcs.First[node]; arc < arcs.End[node]; arc++)
                Price(arc, nodes[node], nodes[arcs.Head[arc]], departure: null);
        }
    }

    public CriteriaGraph Graph { get; }

    /// <summary>Prices the arcs that a query has added. At a roadmap node those are the last ones.</summary>
    /// <returns>False if time ran out.</returns>
    public bool TryPriceQuery(in PlanRequest request, Deadline deadline)
    {
        CostGraph arcs = planner.Graph;
        int roadmapNodes = planner.Roadmap.Nodes.Length;
        for (int node = 0; node < arcs.NodeCount; node++)
        {
            for (int arc = arcs.End[node] - 1; arc >= arcs.First[node]; arc--)
            {
                int head = arcs.Head[arc];
                if (node < roadmapNodes && head < roadmapNodes)
                    break;
                if (deadline.IsOverAfter(criteria.Count * Criterion.WorkPerSegment))
                    return false;
                Departure? departure = node == planner.StartNode ? planner.DepartureOf([node, head], request) : null;
                Point2 from = departure?.End.Position ?? planner.PositionOf(node, request);
                Price(arc, from, planner.PositionOf(head, request), departure);
            }
        }

        return true;
    }

    private void Price(int arc, Point2 from, Point2 to, Departure? departure)
    {
        for (int index = 0; index < criteria.Count; index++)
        {
            double cost = criteria[index].Along(from, to) + (departure?.CostIn(criteria[index]) ?? 0);
            Graph.Costs[Criterion.FirstFurther + index][arc] = Units.OfExposure(cost);
        }
    }
}
