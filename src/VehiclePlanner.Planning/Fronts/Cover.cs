namespace VehiclePlanner.Planning;

/// <summary>
/// The whole routes that a <see cref="BoundedSweep"/> has found, and which partial routes they make needless. A route
/// covers another if it is within the allowed error of it in both costs.
/// </summary>
internal sealed class Cover(Query query, Levels levels, int maxRoutes)
{
    /// <summary>Only the speed depends on this, and the routes of a search that is cut short.</summary>
    public const int LevelCount = 1024;

    /// <summary>How many routes may still be added once it <see cref="IsFull"/>.</summary>
    public const int SpareRoutes = LevelCount + 4;

    // Routes that are too exposed to cover anything yet: the shortest of each level. For each level, the bound is the
    // least length in it or below it.
    private readonly Candidate[] later = new Candidate[LevelCount];
    private readonly long[] bounds = new long[LevelCount];
    private int level;
    private double error;

    // The most secondary cost that a route may have, to cover what is still open.
    private long reach;

    // The reach when the last route was added. A shorter route within it covers all that the last one did.
    private long reachOfLast;

    /// <summary>An open route that is at least this long is covered.</summary>
    public long CoveredFrom { get; private set; }

    public bool IsFull => query.Found.Count >= maxRoutes;

    /// <summary>The share of the range of secondary cost that is behind it, on a logarithmic scale.</summary>
    public double ShareDone => (double)level / levels.Count;

    public void Begin(double allowedError)
    {
        Candidate safest = query.SafestRoute;
        error = allowedError;
        level = 0;
        Array.Fill(later, safest);
        Array.Fill(bounds, safest.Primary);
        query.Keep(safest);
        CoveredFrom = LeastCoveredBy(safest.Primary);

        // Nothing takes the place of the safest route.
        reachOfLast = -1;
        reach = -1;
    }

    /// <summary>Says that no open route can end with less secondary cost than this.</summary>
    public void RiseTo(long leastSecondary)
    {
        reach = Math.Min(leastSecondary + ErrorBounds.Allowance(leastSecondary, error), query.Ceiling);
        for (; levels.Floor(level + 1) <= reach; level++)
            Offer(later[level]);
        if (later[level].Secondary <= reach)
            Offer(later[level]);
    }

    /// <summary>Takes a route that is within reach, if it is the shortest yet.</summary>
    public void Offer(in Candidate route)
    {
        List<Candidate> found = query.Found;
        if (route.Primary >= found[^1].Primary)
            return;
        if (route.Secondary <= reachOfLast)
            found.RemoveAt(found.Count - 1);
        else
            reachOfLast = reach;

        // It takes over what the routes that it dominates have covered, and that leaves it no room to spare.
        while (found[^1].Secondary >= route.Secondary)
        {
            found.RemoveAt(found.Count - 1);
            reachOfLast = route.Secondary;
        }

        found.Add(route);
        CoveredFrom = LeastCoveredBy(route.Primary);
    }

    /// <summary>Takes a route of any secondary cost, to be used when it comes within reach.</summary>
    public void OfferForLater(in Candidate route)
    {
        if (route.Secondary > query.Ceiling)
            return;
        int routeLevel = levels.Of(route.Secondary);
        if (route.Primary >= bounds[routeLevel])
            return;
        later[routeLevel] = route;
        for (int above = routeLevel; above < levels.Count && bounds[above] > route.Primary; above++)
            bounds[above] = route.Primary;
        if (route.Secondary <= reach)
            Offer(route);
    }

    /// <summary>Adds the routes that never came within reach, and the shortest of all if the limit allows it.</summary>
    public void Finish()
    {
        foreach (Candidate route in later.AsSpan(level..levels.Count))
        {
            if (route.Secondary > reach)
                query.Keep(route);
        }

        if (query.ShortestRoute.Secondary <= query.Ceiling)
            query.Keep(query.ShortestRoute);
    }

    private long LeastCoveredBy(long primary) => primary - ErrorBounds.Allowance(primary, error / (1 + error));
}
