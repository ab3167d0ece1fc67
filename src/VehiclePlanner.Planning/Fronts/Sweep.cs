using System.Numerics;
using System.Runtime.CompilerServices;

namespace VehiclePlanner.Planning;

/// <summary>
/// The fixed-m sweep of docs/method.md: the levels of secondary cost are swept upward once, and within a level each node is
/// settled at most once, in order of primary cost. Labels carry their true costs; levels only decide which of them compete.
/// </summary>
internal sealed class Sweep
{
    private const int Settled = -1;

    private readonly Query query;
    private readonly Levels levels;
    private readonly WaitingLabels waiting;
    private readonly KeyHeap open;
    private readonly Detours detours;

    // The primary cost to beat at each node, from this level or a lower one.
    private readonly long[] best;
    private readonly NodeState[] nodes;
    private readonly int[] arrivals, promising;

    // The shortest whole route found in each half of each level. Halves cost no search, and lower the front's error.
    private readonly Candidate[] finished;

    // For each level, the shortest whole route of that level or a lower one.
    private readonly long[] bounds;

    private readonly int nodeBits;
    private int keyShift, level;

    public Sweep(Query query, int labelCapacity, int mostLevels)
    {
        int nodeCount = query.Graph.NodeCount;
        this.query = query;
        levels = new(mostLevels);
        waiting = new(labelCapacity, mostLevels);
        open = new(nodeCount + query.Graph.Head.Length);
        detours = new(query);
        (best, nodes, arrivals) = (new long[nodeCount], new NodeState[nodeCount], new int[nodeCount]);
        promising = new int[detours.MostAtOneNode + 1];
        (finished, bounds) = (new Candidate[2 * mostLevels], new long[mostLevels]);
        nodeBits = BitOperations.Log2((uint)nodeCount) + 1;
    }

    /// <summary>Routes in a range of interest start out below it, so some levels go there too.</summary>
    public static int LevelsBelowRange(int levelCount) => levelCount / 2 + 1;

    /// <summary>Leaves the routes found in the query.</summary>
    /// <returns>The levels done, which is all of them unless time or room ran out.</returns>
    public int Run(int levelCount, long from, Deadline deadline)
    {
        SpaceLevels(levelCount, Math.Min(from, query.Ceiling));
        Begin();
        while (level < levels.Count && OpenWaitingLabels(deadline) && SettleOpenLabels(deadline))
            level++;

        query.Keep(query.SafestRoute);
        foreach (Candidate route in finished.AsSpan(0, 2 * levels.Count))
            query.Keep(route);
        return level == levels.Count ? levelCount : Math.Min(level, levelCount - 1);
    }

    private void SpaceLevels(int levelCount, long from)
    {
        long least = query.SafestRoute.Secondary, leastPositive = least == 0 ? LeastPositiveSecondary() : 0;
        levels.Clear();
        if (from > least)
            levels.Add(least, leastPositive, from - 1, LevelsBelowRange(levelCount), tilt: 0);

        // A whole front is steep at its safe end and flat at the other, where a level's width matters less.
        bool isWhole = from <= least && query.Ceiling == query.ShortestRoute.Secondary;
        levels.Add(Math.Max(least, from), leastPositive, query.Ceiling, levelCount, tilt: isWhole ? 0.2 : 0);
        levels.Seal(query.Ceiling);
    }

    private void Begin()
    {
        Candidate safest = query.SafestRoute, shortest = query.ShortestRoute;
        keyShift = Math.Max(BitOperations.Log2((ulong)safest.Primary) + nodeBits - 61, 0);
        level = 0;
        Array.Fill(best, CostGraph.Infinite);
        Array.Fill(nodes, new() { Previous = Settled, WaitingPrimary = CostGraph.Infinite });
        Array.Fill(finished, safest);
        Array.Fill(bounds, safest.Primary);
        detours.Clear();
        open.Clear();
        waiting.Clear();
        waiting.TryAdd(0, new(shortest.Primary, safest.Secondary, query.Start, Trail.Root));
        if (shortest.Secondary <= query.Ceiling)
            Finish(levels.Count - 1, shortest);
    }

    /// <summary>Of the labels that waited for this level, opens the best one at each node.</summary>
    private bool OpenWaitingLabels(Deadline deadline)
    {
        long bound = bounds[level];
        int arrived = 0;
        for (ReadOnlySpan<Label> block = waiting.Take(level); !block.IsEmpty; block = waiting.Take(level))
        {
            foreach (ref readonly Label label in block)
            {
                if (label.Primary >= best[label.Node] || label.Primary >= bound)
                    continue;
                ref NodeState node = ref nodes[label.Node];
                if (node.Previous == Settled)
                    arrivals[arrived++] = label.Node;
                (best[label.Node], node.Secondary, node.Previous) = (label.Primary, label.Secondary, label.Previous);
            }

            if (deadline.IsOverAfter(block.Length))
                return false;
        }

        foreach (int node in arrivals.AsSpan(0, arrived))
            open.TryPush(Key(best[node], node));
        return true;
    }

    private bool SettleOpenLabels(Deadline deadline)
    {
        GoalTree shortest = query.Shortest, safest = query.Safest;
        Trail trail = query.Trail;
        while (!open.IsEmpty)
        {
            int node = (int)(open.Pop() & ((1L << nodeBits) - 1));
            ref NodeState state = ref nodes[node];
            (long primary, long secondary, int previous) = (best[node], state.Secondary, state.Previous);
            state.Previous = Settled;
            if (previous == Settled || primary >= bounds[level])
                continue;
            if (trail.IsFull)
                return false;
            int step = node == query.Start ? Trail.Root : trail.Add(node, previous);

            // Each settled label gives two whole routes, one along each tree.
            long lengthBySafest = primary - shortest.Least[node] + safest.Other[node];
            if (lengthBySafest < bounds[level])
                Finish(level, new(lengthBySafest, secondary, step, AlongSafest: true));
            long exposureByShortest = secondary - safest.Least[node] + shortest.Other[node];
            if (exposureByShortest <= query.Ceiling && levels.Of(exposureByShortest) is int at && primary < bounds[at])
                Finish(at, new(primary, exposureByShortest, step, AlongSafest: false));
            if (primary >= bounds[level])
                continue;

            ReadOnlySpan<Detour> arcs = detours.From(node);
            if (!Expand(arcs, primary, secondary, step) || deadline.IsOverAfter(arcs.Length + 16))
                return false;
        }

        return true;
    }

    private bool Expand(ReadOnlySpan<Detour> arcs, long primary, long secondary, int step)
    {
        // Few arcs improve on their head, and which ones is unpredictable, so they are picked out without branching.
        long[] toBeat = best;
        int[] picked = promising;
        int count = 0;
        for (int arc = 0; arc < arcs.Length; arc++)
        {
            picked[count] = arc;
            count += primary + arcs[arc].Primary < toBeat[arcs[arc].Head] ? 1 : 0;
        }

        long nextFloor = levels.Floor(level + 1), ceiling = query.Ceiling;
        foreach (int arc in picked.AsSpan(0, count))
        {
            var label = new Label(primary + arcs[arc].Primary, secondary + arcs[arc].Secondary, arcs[arc].Head, step);
            if (label.Secondary <= ceiling && !(label.Secondary < nextFloor ? Open(label) : Postpone(label)))
                return false;
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Open(in Label label)
    {
        if (label.Primary >= bounds[level] || label.Primary >= best[label.Node])
            return true;
        ref NodeState node = ref nodes[label.Node];
        (best[label.Node], node.Secondary, node.Previous) = (label.Primary, label.Secondary, label.Previous);
        return open.TryPush(Key(label.Primary, label.Node));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Postpone(in Label label)
    {
        int at = levels.Of(label.Secondary);
        ref NodeState node = ref nodes[label.Node];
        if (label.Primary >= bounds[at] | (label.Primary >= node.WaitingPrimary & at >= node.WaitingLevel))
            return true;
        (node.WaitingPrimary, node.WaitingLevel) = (label.Primary, at);
        return waiting.TryAdd(at, label);
    }

    private void Finish(int at, in Candidate route)
    {
        finished[2 * at + (route.Secondary > (levels.Floor(at) + Math.Min(levels.Floor(at + 1), query.Ceiling)) / 2 ? 1 : 0)] = route;
        for (; at < levels.Count && bounds[at] > route.Primary; at++)
            bounds[at] = route.Primary;
    }

    private long Key(long primary, int node) => (primary >> keyShift << nodeBits) + node;

    private long LeastPositiveSecondary()
    {
        long least = query.Ceiling + 1;
        foreach (long cost in query.Graph.Secondary)
            least = cost > 0 ? Math.Min(least, cost) : least;
        return least;
    }

    private struct NodeState
    {
        /// <summary>With <see cref="Previous"/>, the rest of the node's open label.</summary>
        public long Secondary;

        /// <summary>With <see cref="WaitingLevel"/>, the label that was last postponed here. It often dominates the next.</summary>
        public long WaitingPrimary;
        public int Previous, WaitingLevel;
    }
}
