namespace VehiclePlanner.Planning;

/// <summary>The steps that turn a rough front into polished routes. docs/polishing.md explains them.</summary>
internal sealed class Polisher
{
    // Front errors between neighbouring routes: what a walk aims at, and what is filled by splicing. Where the cost has
    // edges a route takes some twenty times as long to settle, so more is left to splicing.
    private const double WalkGap = 0.0018;
    private const double WalkGapWithEdges = 0.008;
    private const double SpliceGap = 0.0028;

    /// <summary>A refined range is meant to offer about this many routes, however narrow it is.</summary>
    private const double RoutesInARange = 60;

    private const double MinRefinement = 0.1;

    /// <summary>A rough route may turn out the shortest if it is within this share of the shortest now.</summary>
    private const double ContenderShare = 0.02;

    // In the units of Deadline. Both together are about half of the default budget on a laptop.
    private const long WorkForWalks = 8_000_000;
    private const long WorkForFinishing = 3_500_000;

    private readonly RoughFront rough;
    private readonly PolishedRoutes polished;
    private readonly Settler settler;
    private readonly WeightWalker walker;
    private readonly Sower sower;
    private readonly Splicer splicer;
    private Ground ground;

    public Polisher(RoughFront rough, PolishedRoutes polished)
    {
        this.rough = rough;
        this.polished = polished;
        settler = new Settler(polished);
        walker = new WeightWalker(settler, polished);
        sower = new Sower(rough, settler, walker, polished);
        splicer = new Splicer(polished);
    }

    /// <summary>The rough front must have a route.</summary>
    public void Begin(in Ground newGround)
    {
        ground = newGround;
        ground.Effort.Allow(WorkForWalks);
        settler.Begin(ground);
        sower.Begin(ground);
        walker.Weights = WeightRange.Between(rough.CostsOf(0), rough.CostsOf(rough.Count - 1));
        walker.Spacing = ground.Field.HasEdges ? WalkGapWithEdges : WalkGap;
        walker.Range = (0, double.PositiveInfinity);
    }

    public void PolishAll() => Polish(gapFactor: 1);

    /// <summary>Polishes a range of exposure, more finely if it is narrow.</summary>
    public void PolishRange(double from, double to)
    {
        double extent = rough.CostsOf(0).GapTo(rough.CostsOf(rough.Count - 1));
        walker.Range = (from, to);
        Polish(gapFactor: Math.Clamp(extent / RoutesInARange / WalkGap, MinRefinement, 1));
        if (from > 0)
            Approach(from);
    }

    /// <summary>Polishes only the routes that may turn out the shortest within a limit.</summary>
    public void PolishShortest(double limit)
    {
        double maxDistance = (1 + ContenderShare) * rough.CostsOf(rough.Count - 1).Distance;
        int first = rough.Count - 1;
        while (first > 0 && rough.CostsOf(first - 1).Distance <= maxDistance)
            first--;
        walker.Range = (limit, limit);
        sower.SowFrom(first);
        sower.WalkFromSeeds();
    }

    public void Approach(double limit)
    {
        ground.Effort.Allow(WorkForFinishing);
        walker.Approach(limit);
    }

    private void Polish(double gapFactor)
    {
        double spliceGap = gapFactor * SpliceGap;
        walker.Spacing *= gapFactor;
        sower.SowFrom(0);
        sower.WalkFromSeeds();
        sower.MendHoles();
        ground.Effort.Allow(WorkForFinishing);
        splicer.FillGaps(ground, spliceGap);
        if (!ground.Field.HasEdges)
            return;
        Shake();
        splicer.FillGaps(ground, spliceGap);
    }

    /// <summary>
    /// Edges leave many shallow hollows for a route to rest in. So routes all along the front, the spliced ones too, are
    /// settled once more with long steps.
    /// </summary>
    private void Shake()
    {
        int index = 0;
        while (index < polished.Front.Length && !ground.Effort.IsSpent)
        {
            PolishedRoute route = polished.Front[index];
            settler.SettleAgain(route);
            ReadOnlySpan<PolishedRoute> front = polished.Front;
            index = polished.CountWithin(route.Costs.Exposure);
            while (index < front.Length && route.Costs.GapTo(front[index].Costs) < walker.Spacing / 2)
                index++;
        }
    }
}
