namespace VehiclePlanner.Planning;

/// <summary>
/// Traces one way's stretch of the front, by raising or lowering the weight of exposure in small steps. Each route is a
/// good first guess for the next.
/// </summary>
internal sealed class WeightWalker(Settler settler, PolishedRoutes polished)
{
    // Steps of the weight, as shares of it.
    private const double FirstStep = 0.08;
    private const double MinStep = 0.01;
    private const double MaxStep = 3;
    private const double MaxStepGrowth = 2.5;

    /// <summary>A step that leaves this many times the wanted gap is taken again, shorter.</summary>
    private const double MaxOvershoot = 1.25;

    /// <summary>A walk ends after so many routes in a row that add nothing.</summary>
    private const int MaxMisses = 2;

    private const int MaxSteps = 400;
    private const int StepsToALimit = 8;

    /// <summary>The front error to leave between neighbouring routes.</summary>
    public double Spacing { get; set; }

    /// <summary>The range of exposure that is of interest.</summary>
    public (double From, double To) Range { get; set; }

    public WeightRange Weights { get; set; }

    /// <summary>Goes on while the routes add to the front, and at least as far as the seed's rough route lay.</summary>
    public void Walk(PolishedRoute route, Costs rough, bool isTowardSafety)
    {
        double step = FirstStep;
        int misses = 0;
        for (int taken = 0; taken < MaxSteps && misses < MaxMisses && HasFurther(route, isTowardSafety); taken++)
        {
            if (Step(route, step, isTowardSafety) is not { } next)
                return;
            double gap = route.Costs.GapTo(next.Costs);
            bool leavesAHole =
                gap > MaxOvershoot * Spacing && polished.ErrorFor(route.Costs.HalfwayTo(next.Costs)) > Spacing;
            if (leavesAHole && step > MinStep)
            {
                step = Math.Max(step * Spacing / gap, MinStep);
                continue;
            }

            route = next;
            bool adds = polished.ErrorFor(route.Costs, exceptSeed: route.Seed) > Spacing / 2;
            bool isOnTheSafeSide = route.Costs.Exposure * rough.Distance < rough.Exposure * route.Costs.Distance;
            bool hasPassedRough = isOnTheSafeSide == isTowardSafety;
            misses = adds || !hasPassedRough ? 0 : misses + 1;
            double wantedGap = adds ? Spacing : 2 * Spacing;
            step = Math.Clamp(step * Math.Min(wantedGap / gap, MaxStepGrowth), MinStep, MaxStep);
        }
    }

    /// <summary>Adds the shortest route that keeps within a limit, from the routes on either side of it.</summary>
    public void Approach(double limit)
    {
        int within = polished.CountWithin(limit);
        if (within == polished.Front.Length)
            return;
        PolishedRoute beyond = polished.Front[within];
        if (within > 0)
            Approach(polished.Front[within - 1], limit);
        Approach(beyond, limit);
    }

    /// <summary>Longer steps until the limit is crossed, and then ever shorter ones.</summary>
    private void Approach(PolishedRoute route, double limit)
    {
        double step = FirstStep;
        bool hasCrossed = false;
        for (int taken = 0; taken < StepsToALimit; taken++)
        {
            bool wasBeyond = route.Costs.Exposure > limit;
            if (Step(route, step, isTowardSafety: wasBeyond) is not { } next)
                return;
            route = next;
            bool isBeyond = route.Costs.Exposure > limit;
            hasCrossed |= isBeyond != wasBeyond;
            step *= hasCrossed ? 0.5 : 2;
        }
    }

    private PolishedRoute? Step(in PolishedRoute route, double step, bool isTowardSafety)
    {
        double weight = isTowardSafety ? route.Weight * (1 + step) : route.Weight / (1 + step);
        return settler.Shift(route, Weights.Clamp(weight));
    }

    private bool HasFurther(in PolishedRoute route, bool isTowardSafety) =>
        isTowardSafety
            ? route.Weight < Weights.Max && route.Costs.Exposure > Range.From
            : route.Weight > Weights.Min && route.Costs.Exposure <= Range.To;
}
