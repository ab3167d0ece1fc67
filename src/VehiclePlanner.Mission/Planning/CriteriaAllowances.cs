using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>
/// Gives each route of a front its default allowance in every criterion: the operator's limit, or else what
/// <see cref="CriterionAllowance"/> will charge for it, with the margin. Distance has one only if it is limited.
/// </summary>
internal sealed class CriteriaAllowances(PlanJob job, Plan plan, Deadline deadline)
{
    /// <summary>Even with a perfect pose the wheels run beside the route, which may skirt dear ground.</summary>
    private const double TrackingSigmaMetres = 0.05;

    /// <summary>The route itself, and a line to each side.</summary>
    private const int SegmentsPerLeg = 3;

    private readonly IReadOnlyList<Criterion> further = job.Exposure.Sources.Criteria;

    /// <summary>The plan, which has its allowances of exposure already, with the others too.</summary>
    public Plan Apply()
    {
        if (further.Count == 0 && job.Limits is null)
            return plan;
        return plan with { Options = Array.ConvertAll(plan.Options, WithAllowances) };
    }

    private RouteOption WithAllowances(RouteOption route)
    {
        double[] totals = job.Limits is { } limits
            ? [.. limits]
            : CostLimits.None(Criterion.FirstFurther + further.Count);
        if (double.IsInfinity(totals[Criterion.Exposure]))
            totals[Criterion.Exposure] = route.Allowance ?? route.Exposure;
        for (int place = Criterion.FirstFurther; place < totals.Length; place++)
        {
            if (double.IsFinite(totals[place]))
                continue;
            Criterion criterion = further[place - Criterion.FirstFurther];
            double charge = Math.Max(route.CostIn(place), ChargeAlong(route.Route, criterion));
            charge += 2 * job.Terms.HeadingMetres * criterion.MostPerMetreAt(job.Start);
            totals[place] = charge + Math.Max(job.Terms.Margin * charge, criterion.LeastMargin);
        }

        return route with
        {
            Allowance = totals[Criterion.Exposure],
            Allowances = totals,
        };
    }

    /// <summary>Zero once time has run out. The margin alone must then do.</summary>
    private double ChargeAlong(int[] route, Criterion criterion)
    {
        if (deadline.IsTracingOverAfter(route.Length * SegmentsPerLeg * Criterion.WorkPerSegment))
            return 0;
        double sigma = Math.Max(job.Terms.PositionSigma, TrackingSigmaMetres);
        double charge = 0;
        for (int step = 1; step < route.Length; step++)
        {
            Point2 from = plan.Waypoints[route[step - 1]];
            charge += CriterionAllowance.WorstCase(criterion, from, plan.Waypoints[route[step]], sigma);
        }

        return charge;
    }
}
