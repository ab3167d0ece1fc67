using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>Reads the routes of a search as points on the ground.</summary>
internal sealed class RoughFront(RoutePlanner planner)
{
    /// <summary>The front's slope is taken between routes that differ by at least this front error.</summary>
    private const double SlopeSpan = 0.004;

    private readonly Point2[] points = GC.AllocateUninitializedArray<Point2>(IRouteImprover.MaxPoints);
    private Front? front;
    private PlanRequest request;

    public int Count => front!.Count;

    public void Begin(Front newFront, in PlanRequest newRequest)
    {
        front = newFront;
        request = newRequest;
    }

    public Costs CostsOf(int option) => Costs.Of(front!, option);

    /// <summary>The metres that a unit of exposure buys near an option that is not at an end.</summary>
    public double WeightAt(int option)
    {
        int safer = option - 1;
        while (safer > 0 && CostsOf(safer).GapTo(CostsOf(option)) < SlopeSpan)
            safer--;
        int shorter = option + 1;
        while (shorter < Count - 1 && CostsOf(shorter).GapTo(CostsOf(option)) < SlopeSpan)
            shorter++;
        double saved = CostsOf(safer).Distance - CostsOf(shorter).Distance;
        return saved / (CostsOf(shorter).Exposure - CostsOf(safer).Exposure);
    }

    /// <summary>The part of a route that may move, until the next call. Empty if there is none.</summary>
    public ReadOnlySpan<Point2> Read(int option, in Ground ground, out Lead lead)
    {
        ReadOnlySpan<int> nodes = front!.Route(option);
        Departure? departure = planner.DepartureOf(nodes, request);
        lead = new Lead(departure, HasFirstLeg: false, default);
        if (nodes.Length > points.Length || departure?.Kind == DepartureEnd.AtTheGoal)
            return [];

        for (int step = 0; step < nodes.Length; step++)
            points[step] = planner.PositionOf(nodes[step], request);
        if (departure is not null)
        {
            points[0] = departure.End.Position;
            lead = lead with { Costs = new Costs(departure.Length, departure.ExposureIn(ground.Field)) };
        }

        if (departure?.Kind != DepartureEnd.LinedUp && ground.IsClear(points[0], points[1]))
            return points.AsSpan(0, nodes.Length);
        lead = lead with { HasFirstLeg = true, Costs = lead.Costs + ground.CostsOf(points.AsSpan(0, 2)) };
        return nodes.Length > 2 ? points.AsSpan(1..nodes.Length) : [];
    }
}
