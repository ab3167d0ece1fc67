using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>Turns what <c>select</c> says of limits into a mission's allowances.</summary>
internal static class SelectedLimits
{
    /// <summary>Null if each limit is of a criterion, and the route keeps it.</summary>
    public static Refusal? Check(CostLimits? given, string[] criteria, RouteOption route)
    {
        if (given is null)
            return null;
        if (given.Complaint(criteria) is { } complaint)
            return new(RefusalReason.BadCommand, complaint);
        double[] limits = given.InOrderOf(criteria);
        for (int criterion = 0; criterion < criteria.Length; criterion++)
        {
            double cost = route.CostIn(criterion);
            if (cost > limits[criterion])
            {
                return new(
                    RefusalReason.AllowanceTooLow,
                    $"That route's {criteria[criterion]} is {cost:G6}, above the limit of {limits[criterion]:G6}."
                );
            }
        }

        return null;
    }

    /// <summary>By criterion: what the order gives, or the route's default. Infinite where there is none.</summary>
    public static double[] Allowances(SelectOption order, string[] criteria, RouteOption route)
    {
        double[] totals = order.Limits?.InOrderOf(criteria) ?? CostLimits.None(criteria.Length);
        if (order.Allowance is { } allowance)
            totals[Criterion.Exposure] = Math.Min(totals[Criterion.Exposure], allowance);
        if (double.IsInfinity(totals[Criterion.Exposure]))
            totals[Criterion.Exposure] = route.Allowance ?? route.Exposure;
        for (int criterion = 0; criterion < route.Allowances?.Length; criterion++)
        {
            if (double.IsInfinity(totals[criterion]))
                totals[criterion] = route.Allowances[criterion];
        }

        return totals;
    }
}
