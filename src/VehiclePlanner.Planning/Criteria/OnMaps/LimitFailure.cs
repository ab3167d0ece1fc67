namespace VehiclePlanner.Planning;

/// <summary>Tells the operator which limits leave no route.</summary>
internal static class LimitFailure
{
    /// <param name="plan">One with no routes.</param>
    /// <param name="names">Of the criteria.</param>
    /// <param name="least">The least of each cost that any route has.</param>
    /// <param name="limits">Infinite where there is none.</param>
    public static Plan Explain(Plan plan, string[] names, double[] least, double[] limits)
    {
        for (int criterion = 0; criterion < names.Length; criterion++)
        {
            if (least[criterion] > limits[criterion])
                return OfOne(plan, criterion, names[criterion], least[criterion], limits[criterion]);
        }

        string limited = string.Join(" and ", names.Where((_, criterion) => double.IsFinite(limits[criterion])));
        return plan with
        {
            Message = $"Each limit alone can be kept, but no route keeps those of {limited} together.",
            LimitsPassed = limited,
        };
    }

    /// <summary>Cuts a front of two costs, whose routes grow ever shorter, to a limit on the distance.</summary>
    public static Plan WithinDistance(Plan plan, double limit)
    {
        RouteOption[] within = Array.FindAll(plan.Options, option => option.Distance <= limit);
        if (within.Length == plan.Options.Length)
            return plan;

        // A route that is cut may have been the one that stood for a shorter one within the bound.
        if (within.Length > 0)
            return plan with { Options = within, ErrorBound = null };
        double least = plan.Options.Min(option => option.Distance);
        Plan failed = plan with { Status = PlanStatus.LimitTooLow, Options = [], Waypoints = [], ErrorBound = null };
        return OfOne(failed, Criterion.Distance, Criterion.DistanceName, least, limit);
    }

    private static Plan OfOne(Plan plan, int criterion, string name, double least, double limit) =>
        plan with
        {
            Message = $"The least {name} of the routes found is {least:G6}, above the limit of {limit:G6}.",
            LimitsPassed = name,
            LeastDistance = criterion == Criterion.Distance ? least : null,
            LeastExposure = criterion == Criterion.Exposure ? least : null,
        };
}
