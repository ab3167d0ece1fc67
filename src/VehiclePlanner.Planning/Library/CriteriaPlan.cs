namespace VehiclePlanner.Planning;

/// <summary>A Pareto front of several costs.</summary>
public sealed class CriteriaPlan
{
    internal CriteriaPlan(CriteriaFront front, OrderedGraph nodes)
    {
        var routes = new CriteriaRoute[front.Count];
        for (int option = 0; option < routes.Length; option++)
            routes[option] = new CriteriaRoute(front.Costs(option).ToArray(), nodes.Numbers(front.Route(option)));
        Status = front.Status;
        Routes = routes;
        ErrorBound = front.ErrorBound;
    }

    /// <summary>Whether the search finished, or why there is no route.</summary>
    public PlanStatus Status { get; }

    /// <summary>By rising second cost.</summary>
    public IReadOnlyList<CriteriaRoute> Routes { get; }

    /// <summary>The front error that is proved, as a fraction. Null if the search ended too soon for any.</summary>
    public double? ErrorBound { get; }
}
