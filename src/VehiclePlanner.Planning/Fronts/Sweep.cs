using System.Numerics;
using System.Runtime.CompilerServices;

namespace VehiclePlanner.Planning;

/// <summary>
/// The fixed-m sweep of docs/method.md: the levels of secondary cost are swept upward once, and within a level each
/// node is settled at most once, in order of primary cost. Labels carry their true costs; levels only decide which of
/// them compete.
/// </summary>
internal sealed class Sweep
{
    private const int Settled = -1;
    private const int WorkPerLabel = 16;

    // A whole front is steep at its safe end and flat at the other, where a level's width matters less.
    private const double WholeFrontTilt = 0.2;

    // Of a level's relative width. The front's error stays level up to about four times this, but the routes thin out.
    private const double MinGainShare = 0.2;

    private readonly Query query;
    private readonly Levels levels;
    private readonly WaitingLabels<Label> waiting;
    private readonly OpenNodes open;
    private readonly Detours detours;
    private readonly NodeState[] nodes;
    private readonly int[] arrivals;
    private readonly int[] promising;

    // The shortest whole route found in each half of each level. Halves cost no search, and lower the front's error.
    private readonly Candidate[] finished;

    // For each level, the shortest whole route of that level or a lower one.
    private readonly long[] bounds;

    private int level;

    // How much shorter a label must be than the last one settled at its node, to be worth settling too.
    private long minGain;

    public Sweep(Query query, Detours detours, int labelCapacity, int maxLevels)
    {
        int nodeCount = query.Graph.NodeCount;
        this.query = query;
        levels = new Levels(maxLevels);
        waiting = new WaitingLabels<Label>(labelCapacity, maxLevels);
        open = new OpenNodes(nodeCount + query.Graph.Head.Length);
        this.detours = detours;
        nodes = new NodeState[nodeCount];
        arrivals = new int[nodeCount];
        promising = new int[query.Graph.MaxDegree + 1];
        finished = new Candidate[2 * maxLevels];
        bounds = new long[maxLevels];
    }

    /// <summary>Routes in a range of interest start out below it, so some levels go there too.</summary>
    public static int LevelsBelowRange(int levelCount) => levelCount / 2 + 1;

    /// <summary>Leaves the routes found in the query.</summary>
    /// <returns>The levels done, which is all of them unless time or room ran out.</returns>
    public int Run(int levelCount, long from, Deadline deadline)
    {
        SpaceLevels(levelCount, Math.Min(from, query.Ceiling));
        Begin();
        for (level = 0; level < levels.Count; level++)
        {
            if (!OpenWaitingLabels(deadline) || !SettleOpenLabels(deadline))
                break;
        }

        query.Keep(query.SafestRoute);
        foreach (Candidate route in finished.AsSpan(0, 2 * levels.Count))
            query.Keep(route);
        return level == levels.Count ? levelCount : Math.Min(level, levelCount - 1);
    }

    private void SpaceLevels(int levelCount, long from)
    {
        long least = query.SafestRoute.Secondary;
        long leastPositive = least == 0 ? LeastPositiveSecondary() : 0;
        levels.Clear();
        if (from > least)
            levels.Add(least, leastPositive, from - 1, LevelsBelowRange(levelCount), tilt: 0);

        bool isWhole = from <= least && query.Ceiling == query.ShortestRoute.Secondary;
        levels.Add(Math.Max(least, from), leastPositive, query.Ceiling, levelCount, tilt: isWhole ? WholeFrontTilt : 0);
        levels.Seal(query.Ceiling);

        // A limit or a range asks for the best within it, and levels one unit wide make the sweep exact. Neither gives
        // anything away.
        bool isCoarse = isWhole && least > 0 && levels.Count <= query.Ceiling - least;
        double relativeWidth = isCoarse ? Math.Log((double)query.Ceiling / least) / levelCount : 0;
        minGain = (long)(MinGainShare * Math.Min(relativeWidth, 1) * query.ShortestRoute.Primary);
    }

    private void Begin()
    {
        Candidate safest = query.SafestRoute;
        Candidate shortest = query.ShortestRoute;
        var unreached = new NodeState
        {
            Best = safest.Primary,
            PostponedPrimary = CostGraph.Infinite,
            Previous = Settled,
        };
        Array.Fill(nodes, unreached);
        Array.Fill(finished, safest);
        Array.Fill(bounds, safest.Primary);
        detours.Clear();
        waiting.Clear();
        waiting.TryAdd(level: 0, new Label(shortest.Primary, safest.Secondary, query.Start, Trail.Root));
        if (shortest.Secondary <= query.Ceiling)
            RecordRoute(levels.Count - 1, shortest);
    }

    /// <summary>Of the labels that waited for this level, opens the best one at each node.</summary>
    /// <returns>False if time or room ran out.</returns>
    private bool OpenWaitingLabels(Deadline deadline)
    {
        long bound = bounds[level];
        int arrived = 0;
        for (ReadOnlySpan<Label> block = waiting.Take(level); !block.IsEmpty; block = waiting.Take(level))
        {
            foreach (ref readonly Label label in block)
            {
                ref NodeState node = ref nodes[label.Node];
                if (label.Primary >= node.Best || label.Primary >= bound)
                    continue;
                if (node.Previous == Settled)
                {
                    arrivals[arrived] = label.Node;
                    arrived++;
                }

                node.Hold(label);
            }

            if (deadline.IsOverAfter(block.Length))
                return false;
        }

        open.Begin(query.ShortestRoute.Primary, bound);
        foreach (int node in arrivals.AsSpan(0, arrived))
        {
            detours.PrefetchFor(node);
            if (!open.TryPush(nodes[node].Best, node))
                return false;
            if (deadline.IsOverAfter(1 + open.TakeSteps()))
                return false;
        }

        return true;
    }

    /// <summary>
    /// Dijkstra's search within this level. Its body is not split up, because it is the hottest loop.
    /// </summary>
    /// <returns>False if time or room ran out.</returns>
    private bool SettleOpenLabels(Deadline deadline)
    {
        GoalTree shortest = query.Shortest;
        GoalTree safest = query.Safest;
        Trail trail = query.Trail;
        while (!open.IsEmpty)
        {
            int node = open.Pop();
            ref NodeState state = ref nodes[node];
            long primary = state.Best;
            long secondary = state.Secondary;
            int previous = state.Previous;
            state.Previous = Settled;
            if (previous == Settled || primary >= bounds[level])
                continue;
            if (trail.IsFull)
                return false;
            state.Best -= minGain;
            int step = node == query.Start ? Trail.Root : trail.Add(node, previous);

            // Each settled label gives two whole routes, one along each tree.
            long lengthBySafest = primary - shortest.Least[node] + safest.Other[node];
            if (lengthBySafest < bounds[level])
                RecordRoute(level, new Candidate(lengthBySafest, secondary, step, AlongSafest: true));
            long exposureByShortest = secondary - safest.Least[node] + shortest.Other[node];
            if (exposureByShortest <= query.Ceiling)
            {
                int routeLevel = levels.Of(exposureByShortest);
                if (primary < bounds[routeLevel])
                    RecordRoute(routeLevel, new Candidate(primary, exposureByShortest, step, AlongSafest: false));
            }

            if (primary >= bounds[level])
                continue;

            (int first, int count) = detours.From(node);
            ReadOnlySpan<int> arcs = PickPromising(first, count, primary, secondary);
            if (!Expand(arcs, primary, secondary, step))
                return false;
            if (deadline.IsOverAfter(count + WorkPerLabel + open.TakeSteps()))
                return false;
        }

        return true;
    }

    /// <summary>
    /// Few arcs lead to a label worth having, and which ones is unpredictable, so they are picked out without
    /// branching.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private ReadOnlySpan<int> PickPromising(int first, int count, long primary, long secondary)
    {
        // Locals stay in registers, where fields would be loaded again after every store.
        Detour[] arcs = detours.Arcs;
        int[] picked = promising;
        long bound = bounds[level];
        int kept = 0;
        for (int end = first + count; first < end; first += Detours.BlockSize)
        {
            // Visits each set bit, the lowest first.
            for (ulong arcBits = detours.MayImprove(first, end, primary); arcBits != 0; arcBits &= arcBits - 1)
            {
                int arc = first + BitOperations.TrailingZeroCount(arcBits);
                ref readonly Detour detour = ref arcs[arc];
                ref readonly NodeState head = ref nodes[detour.Head];
                long length = primary + detour.Primary;
                detours.NoteLengthToBeat(arc, head.Best - detour.Primary);
                picked[kept] = arc;
                bool isShorter = (length < head.Best) & (length < bound);
                bool beatsPostponed =
                    (length < head.PostponedPrimary) | (secondary + detour.Secondary < head.PostponedFloor);
                kept += Unsafe.BitCast<bool, byte>(isShorter & beatsPostponed);
            }
        }

        return picked.AsSpan(0, kept);
    }

    /// <summary>
    /// Extends a settled label along arcs. A new label is opened if it stays in this level, and else postponed.
    /// </summary>
    /// <returns>False if room ran out.</returns>
    private bool Expand(ReadOnlySpan<int> arcs, long primary, long secondary, int step)
    {
        long nextFloor = levels.Floor(level + 1);
        long ceiling = query.Ceiling;
        foreach (int arc in arcs)
        {
            ref readonly Detour detour = ref detours.Arcs[arc];
            var label = new Label(primary + detour.Primary, secondary + detour.Secondary, detour.Head, step);
            if (label.Secondary > ceiling)
                continue;
            bool hadRoom = label.Secondary < nextFloor ? Open(label) : Postpone(label);
            if (!hadRoom)
                return false;
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Open(in Label label)
    {
        // Of parallel arcs, an earlier one may have done better.
        ref NodeState node = ref nodes[label.Node];
        if (label.Primary >= node.Best)
            return true;
        node.Hold(label);
        detours.PrefetchFor(label.Node);
        return open.TryPush(label.Primary, label.Node);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Postpone(in Label label)
    {
        int labelLevel = levels.Of(label.Secondary);
        ref NodeState node = ref nodes[label.Node];
        node.PostponedPrimary = label.Primary;
        node.PostponedFloor = levels.Floor(labelLevel);
        if (label.Primary >= bounds[labelLevel])
            return true;
        return waiting.TryAdd(labelLevel, label);
    }

    /// <summary>Keeps a whole route in its half of its level, and lowers the bounds from that level up.</summary>
    private void RecordRoute(int routeLevel, in Candidate route)
    {
        long top = Math.Min(levels.Floor(routeLevel + 1), query.Ceiling);
        long middle = (levels.Floor(routeLevel) + top) / 2;
        int half = route.Secondary > middle ? 1 : 0;
        finished[2 * routeLevel + half] = route;
        for (int above = routeLevel; above < levels.Count && bounds[above] > route.Primary; above++)
            bounds[above] = route.Primary;
    }

    private long LeastPositiveSecondary()
    {
        long least = query.Ceiling + 1;
        foreach (long cost in query.Graph.Secondary)
        {
            if (cost > 0)
                least = Math.Min(least, cost);
        }

        return least;
    }

    private struct NodeState
    {
        /// <summary>The primary cost to beat, from this level or a lower one.</summary>
        public long Best;

        /// <summary>
        /// The label last postponed here, with the least secondary cost of its level. It often dominates the next.
        /// </summary>
        public long PostponedPrimary;
        public long PostponedFloor;

        /// <summary>With <see cref="Previous"/>, the rest of the node's open label.</summary>
        public long Secondary;
        public int Previous;

        /// <summary>Makes a label the node's open one.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Hold(in Label label)
        {
            Best = label.Primary;
            Secondary = label.Secondary;
            Previous = label.Previous;
        }
    }
}
