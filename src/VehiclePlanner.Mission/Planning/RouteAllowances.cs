using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>
/// Works out what <see cref="ExposureAllowance"/> will charge for each route of a front, and from that the route's
/// default allowance.
/// </summary>
internal sealed class RouteAllowances(PlanJob job, Plan plan, Deadline deadline)
{
    /// <summary>The charge for uncertainty is added only if it would take more than this share of the margin.</summary>
    private const double RealShareOfMargin = 0.25;

    // The drive for a heading is priced in so many directions, and all but the worst few are covered. To cover those
    // too would let the vehicle drive blindly over a threat.
    private const int Directions = 16;
    private const int DirectionsNotCovered = 3;

    /// <summary>What <see cref="ChargeFor"/> integrates.</summary>
    private const int SegmentsPerLeg = 6;

    /// <summary>Routes share most of their legs, so each is priced once.</summary>
    private readonly Dictionary<long, double> legCharges = [];

    /// <summary>The plan with its allowances. Short routes whose charge passes the limit are dropped.</summary>
    public Plan Apply()
    {
        if (plan.Options.Length == 0)
            return plan;
        double[] charges = Charges();
        var options = new RouteOption[CountToKeep(charges)];
        for (int option = 0; option < options.Length; option++)
        {
            double exposure = plan.Options[option].Exposure;
            bool isChargeReal = charges[option] > exposure * (1 + RealShareOfMargin * job.Terms.Margin);
            double covered = isChargeReal ? charges[option] : exposure;
            options[option] = plan.Options[option] with { Allowance = covered * (1 + job.Terms.Margin) };
        }

        return plan with
        {
            Options = options,
            ErrorBound = options.Length == plan.Options.Length ? plan.ErrorBound : null,
        };
    }

    /// <summary>If no route fits, the one that is charged least is still tried, as this is an estimate.</summary>
    private int CountToKeep(double[] charges)
    {
        if (job.Terms is { PositionSigma: 0, HeadingMetres: 0 })
            return charges.Length;
        double limit = Math.Max(job.SearchLimit, charges.Min());
        return Array.FindLastIndex(charges, charge => charge <= limit) + 1;
    }

    /// <summary>If time runs out, the routes that are left are taken to be charged like the worst so far.</summary>
    private double[] Charges()
    {
        double forHeading = job.Terms.HeadingMetres > 0 ? ChargeForHeading() : 0;
        double[] charges = new double[plan.Options.Length];
        double worstRatio = 1;
        bool hasTime = job.Terms.PositionSigma > 0;
        for (int option = charges.Length - 1; option >= 0; option--)
        {
            RouteOption route = plan.Options[option];
            double charge = route.Exposure * worstRatio;
            if (hasTime)
            {
                int legsBefore = legCharges.Count;
                charge = ChargeAlong(route.Route);
                if (route.Exposure > 0)
                    worstRatio = Math.Max(worstRatio, charge / route.Exposure);
                int segments = SegmentsPerLeg * (legCharges.Count - legsBefore);
                hasTime = !deadline.IsTracingOverAfter(route.Route.Length + segments * job.Exposure.WorkPerSegment);
            }

            charges[option] = charge + forHeading;
        }

        return charges;
    }

    private double ChargeAlong(int[] route)
    {
        double sum = 0;
        for (int step = 1; step < route.Length; step++)
        {
            long leg = (long)route[step - 1] * plan.Waypoints.Length + route[step];
            if (!legCharges.TryGetValue(leg, out double charge))
            {
                charge = ChargeFor(plan.Waypoints[route[step - 1]], plan.Waypoints[route[step]]);
                legCharges[leg] = charge;
            }

            sum += charge;
        }

        return sum;
    }

    /// <summary>Out, and back again.</summary>
    private double ChargeForHeading()
    {
        double[] charges = new double[Directions];
        for (int direction = 0; direction < Directions; direction++)
        {
            Point2 end = job.Start + Point2.Polar(job.Terms.HeadingMetres, direction * Math.Tau / Directions);
            charges[direction] = ChargeFor(job.Start, end);
        }

        Array.Sort(charges);
        return 2 * charges[^(DirectionsNotCovered + 1)];
    }

    /// <summary>
    /// Close to a threat a smaller sigma can cost more, since the larger one reaches past it. No allowance can cover a
    /// line through a threat with no minRadius, so that is left out.
    /// </summary>
    private double ChargeFor(Point2 from, Point2 to)
    {
        static double Finite(double charge) => double.IsFinite(charge) ? charge : 0;

        double atFullSigma = ExposureAllowance.WorstCase(job.Exposure, from, to, job.Terms.PositionSigma);
        double atHalfSigma = ExposureAllowance.WorstCase(job.Exposure, from, to, job.Terms.PositionSigma / 2);
        return Math.Max(Finite(atFullSigma), Finite(atHalfSigma));
    }
}
