using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// Picks the rough routes that are worth polishing, one of each way. Each is settled into a seed, from which a walk goes
/// out to both sides.
/// </summary>
internal sealed class Sower(RoughFront rough, Settler settler, WeightWalker walker, PolishedRoutes polished)
{
    /// <summary>Of a larger front, only evenly spaced routes are looked at.</summary>
    private const int MaxRoutesRead = 512;

    /// <summary>A rough route lies in a hole if polishing has gained less than this share of the usual there.</summary>
    private const double HoleShare = 0.6;

    private const int MaxHoles = 8;

    private readonly Ways ways = new();
    private readonly List<(PolishedRoute Route, Costs Rough)> seeds = new(Ways.Capacity);
    private Ground ground;
    private int seedsMade;

    public void Begin(in Ground newGround)
    {
        ground = newGround;
        seedsMade = 0;
        seeds.Clear();
        ways.Clear();
    }

    /// <summary>
    /// Sows the rough routes from one to the shortest. The two ends come first, then ever finer steps between them, so
    /// that time can run out at any point.
    /// </summary>
    public void SowFrom(int first)
    {
        int last = rough.Count - 1;
        Sow(last);
        if (first < last)
            Sow(first);
        int count = rough.Count - first;
        int finestStride = Math.Max(count / MaxRoutesRead, 1);
        for (int stride = 1 << int.Log2(count); stride >= finestStride; stride /= 2)
        {
            for (int option = first + stride; option < last && !ground.Effort.IsSpent; option += 2 * stride)
                Sow(option);
        }
    }

    public void WalkFromSeeds()
    {
        foreach ((PolishedRoute seed, Costs from) in seeds)
        {
            if (HasBeenPassed(seed))
                continue;
            walker.Walk(seed, from, isTowardSafety: true);
            walker.Walk(seed, from, isTowardSafety: false);
        }

        seeds.Clear();
    }

    /// <summary>
    /// Polishing gains about as much on every rough route. Where it has gained far less, that route took a way of its
    /// own after all, or a walk went astray.
    /// </summary>
    public void MendHoles()
    {
        int stride = 1 + rough.Count / MaxRoutesRead;
        Span<double> gains = stackalloc double[(rough.Count + stride - 1) / stride];
        Span<int> options = stackalloc int[gains.Length];
        for (int index = 0; index < gains.Length; index++)
        {
            options[index] = index * stride;
            gains[index] = GainAt(options[index]);
        }

        gains.Sort(options);
        double wanted = Math.Max(HoleShare * gains[gains.Length / 2] - walker.Spacing, 0);
        int mended = 0;
        for (int index = 0; index < gains.Length && gains[index] < wanted; index++)
        {
            if (mended == MaxHoles || ground.Effort.IsSpent)
                return;
            if (GainAt(options[index]) >= wanted)
                continue;
            ways.Clear();
            Sow(options[index]);
            WalkFromSeeds();
            mended++;
        }
    }

    private double GainAt(int option) => -polished.ErrorFor(rough.CostsOf(option));

    private void Sow(int option)
    {
        ReadOnlySpan<Point2> route = rough.Read(option, ground, out Lead lead);
        if (route.IsEmpty || ground.Effort.IsSpentAfter(route.Length))
            return;
        Costs costs = rough.CostsOf(option);
        if (!ways.TryAdd(route, costs.Distance - lead.Costs.Distance, ground))
            return;
        seedsMade++;
        if (settler.SettleRough(route, costs, lead, WeightFor(option), seedsMade) is { } seed)
            seeds.Add((seed, costs));
    }

    private double WeightFor(int option)
    {
        if (option == rough.Count - 1)
            return walker.Weights.Min;
        return option == 0 ? walker.Weights.Max : walker.Weights.Clamp(rough.WeightAt(option));
    }

    /// <summary>Whether a walk from another seed has come by on both sides, so that this is the same way.</summary>
    private bool HasBeenPassed(in PolishedRoute seed)
    {
        int safer = polished.CountWithin(Math.BitDecrement(seed.Costs.Exposure)) - 1;
        int shorter = polished.CountWithin(seed.Costs.Exposure);
        if (safer < 0 || shorter == polished.Front.Length)
            return false;
        ReadOnlySpan<Point2> points = polished.PointsAt(seed.Points);
        return Ways.AreOne(points, polished.PointsAt(polished.Front[safer].Points), ground)
            && Ways.AreOne(points, polished.PointsAt(polished.Front[shorter].Points), ground);
    }
}
