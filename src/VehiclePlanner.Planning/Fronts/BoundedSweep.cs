using System.Numerics;
using System.Runtime.CompilerServices;

namespace VehiclePlanner.Planning;

/// <summary>
/// The sweep with a guaranteed error; docs/method.md has the argument. Partial routes travel in bundles, which are
/// settled in order of their least secondary cost. A bundle is dropped only if another at its node has lower least
/// costs, or a whole route is within the error of its own.
/// </summary>
internal sealed class BoundedSweep
{
    private const int WorkPerBundle = 32;

    // Far more bundles wait for a later level than are open.
    private const int WaitingPerOpen = 4;

    private readonly Query query;
    private readonly Detours detours;
    private readonly Levels levels = new(Cover.LevelCount);
    private readonly WaitingLabels<Bundle> waiting;
    private readonly OpenBundles open;
    private readonly Cover cover;

    // For each node, the least primary cost of any bundle settled there, and the shortest route kept by one.
    private readonly long[] best;
    private readonly KeptRoute[] kept;
    private readonly int[] promising;

    // The bundles of so many levels are open or done with. The others wait.
    private int levelsOpened;
    private double error;

    public BoundedSweep(Query query, Detours detours, int bundleCapacity, int maxRoutes)
    {
        int nodeCount = query.Graph.NodeCount;
        this.query = query;
        this.detours = detours;
        open = new OpenBundles(nodeCount, bundleCapacity / WaitingPerOpen + 1);
        cover = new Cover(query, levels, maxRoutes);
        best = new long[nodeCount];
        kept = new KeptRoute[nodeCount];
        promising = new int[query.Graph.MaxDegree + 1];
        waiting = new WaitingLabels<Bundle>(bundleCapacity, Cover.LevelCount);
    }

    /// <summary>
    /// Every exact point with less secondary cost than this is covered. It is infinite if the search finished.
    /// </summary>
    public long CoveredBelow { get; private set; }

    public double ShareDone => cover.ShareDone;

    /// <summary>Leaves the routes found in the query.</summary>
    /// <returns>False if time or room ran out.</returns>
    public bool Run(double maxError, Deadline deadline)
    {
        Begin(maxError);
        bool isComplete = SettleAll(deadline);
        if (isComplete)
            CoveredBelow = CostGraph.Infinite;
        cover.Finish();
        return isComplete;
    }

    private void Begin(double maxError)
    {
        error = ErrorBounds.SafelyBelow(maxError);

        // Under a limit, a route that is a little more exposed than its bundle's least may not get through.
        bool isLimited = query.Ceiling < query.ShortestRoute.Secondary;
        open.Begin(error, isLimited ? 0 : error);
        levels.Clear();
        levels.Add(query.SafestRoute.Secondary, leastPositive: 1, query.Ceiling, Cover.LevelCount, tilt: 0);
        levels.Seal(query.Ceiling);
        levelsOpened = 0;
        waiting.Clear();
        cover.Begin(error);
        detours.Clear();
        Array.Fill(best, CostGraph.Infinite);
        Array.Fill(kept, new KeptRoute(long.MaxValue, 0, Trail.Root));
        CoveredBelow = query.SafestRoute.Secondary;
        var start = new Bundle
        {
            LeastPrimary = query.ShortestRoute.Primary,
            LeastSecondary = query.SafestRoute.Secondary,
            Primary = query.ShortestRoute.Primary,
            Secondary = query.SafestRoute.Secondary,
            Node = query.Start,
        };
        waiting.TryAdd(level: 0, start);
    }

    private bool SettleAll(Deadline deadline)
    {
        while (!open.IsEmpty || levelsOpened < levels.Count)
        {
            long nextFloor = levels.Floor(levelsOpened);
            CoveredBelow = open.IsEmpty ? nextFloor : open.LeastSecondary;
            if (query.Trail.IsFull || cover.IsFull || deadline.IsOverAfter(WorkPerBundle + open.TakeSteps()))
                return false;

            // Levels are opened as far ahead as the next bundle could be merged with one of theirs.
            bool isLevelNear = nextFloor <= CoveredBelow + ErrorBounds.Allowance(CoveredBelow, error);
            bool wentWell = isLevelNear ? OpenNextLevel(deadline) : Settle(open.Pop(), deadline);
            if (!wentWell)
                return false;
        }

        return true;
    }

    /// <returns>False if time or room ran out.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Settle(in Bundle bundle, Deadline deadline)
    {
        cover.RiseTo(bundle.LeastSecondary);
        if (bundle.LeastPrimary >= cover.CoveredFrom)
            return true;
        int node = bundle.Node;
        best[node] = bundle.LeastPrimary;

        // If an earlier route to this node is as short, it serves this bundle too. That keeps routes free of loops.
        if (bundle.Primary < kept[node].Primary)
            Keep(node, bundle);
        if (bundle.LeastPrimary >= cover.CoveredFrom)
            return true;

        (int first, int count) = detours.From(node);
        ReadOnlySpan<int> arcs = PickPromising(first, count, bundle.LeastPrimary);
        return Expand(arcs, bundle, kept[node]) && !deadline.IsOverAfter(count);
    }

    /// <returns>False if time or room ran out.</returns>
    private bool OpenNextLevel(Deadline deadline)
    {
        int level = levelsOpened;
        levelsOpened++;
        long coveredFrom = cover.CoveredFrom;
        for (ReadOnlySpan<Bundle> block = waiting.Take(level); !block.IsEmpty; block = waiting.Take(level))
        {
            foreach (ref readonly Bundle bundle in block)
            {
                bool isPromising = (bundle.LeastPrimary < best[bundle.Node]) & (bundle.LeastPrimary < coveredFrom);
                if (isPromising && !open.TryAdd(bundle))
                    return false;
            }

            if (deadline.IsOverAfter(block.Length + open.TakeSteps()))
                return false;
        }

        return true;
    }

    /// <summary>Adds a bundle's route to the trail, and finishes it along each tree.</summary>
    private void Keep(int node, in Bundle bundle)
    {
        int step = node == query.Start ? Trail.Root : query.Trail.Add(node, bundle.Previous);
        kept[node] = new KeptRoute(bundle.Primary, bundle.Secondary, step);
        long lengthBySafest = bundle.Primary - query.Shortest.Least[node] + query.Safest.Other[node];
        long exposureByShortest = bundle.Secondary - query.Safest.Least[node] + query.Shortest.Other[node];
        if (bundle.Secondary <= query.Ceiling)
            cover.Offer(new Candidate(lengthBySafest, bundle.Secondary, step, AlongSafest: true));
        cover.OfferForLater(new Candidate(bundle.Primary, exposureByShortest, step, AlongSafest: false));
    }

    /// <summary>The arcs by which a bundle beats their head and is not covered, picked without branching.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private ReadOnlySpan<int> PickPromising(int first, int count, long primary)
    {
        Detour[] arcs = detours.Arcs;
        long[] bestAt = best;
        int[] picked = promising;
        long coveredFrom = cover.CoveredFrom;
        int pickedCount = 0;
        for (int end = first + count; first < end; first += Detours.BlockSize)
        {
            for (ulong arcBits = detours.MayImprove(first, end, primary); arcBits != 0; arcBits &= arcBits - 1)
            {
                int arc = first + BitOperations.TrailingZeroCount(arcBits);
                long lengthToBeat = Lesser(bestAt[arcs[arc].Head], coveredFrom) - arcs[arc].Primary;
                detours.NoteLengthToBeat(arc, lengthToBeat);
                picked[pickedCount] = arc;
                pickedCount += Unsafe.BitCast<bool, byte>(primary < lengthToBeat);
            }
        }

        return picked.AsSpan(0, pickedCount);
    }

    /// <returns>False if room ran out.</returns>
    private bool Expand(ReadOnlySpan<int> arcs, in Bundle bundle, in KeptRoute route)
    {
        long openBelow = levels.Floor(levelsOpened);
        foreach (int arc in arcs)
        {
            ref readonly Detour detour = ref detours.Arcs[arc];
            long leastSecondary = bundle.LeastSecondary + detour.Secondary;
            if (leastSecondary > query.Ceiling)
                continue;
            bool hadRoom =
                leastSecondary < openBelow
                    ? open.TryAdd(Extended(bundle, route, detour))
                    : waiting.TryAdd(levels.Of(leastSecondary), Extended(bundle, route, detour));
            if (!hadRoom)
                return false;
        }

        return true;
    }

    /// <summary>In a loop, <see cref="Math.Min(long, long)"/> compiles to a branch.</summary>
    private static long Lesser(long first, long second) => second + ((first - second) & ((first - second) >> 63));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Bundle Extended(in Bundle bundle, in KeptRoute route, in Detour detour) =>
        new()
        {
            LeastPrimary = bundle.LeastPrimary + detour.Primary,
            LeastSecondary = bundle.LeastSecondary + detour.Secondary,
            Primary = route.Primary + detour.Primary,
            Secondary = route.Secondary + detour.Secondary,
            Node = detour.Head,
            Previous = route.Step,
        };

    private readonly record struct KeptRoute(long Primary, long Secondary, int Step);
}
