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

    // Of a level's relative width. The front's error stays level up to about four times this, but the routes thin out.
    private const double LeastGainShare = 0.2;

    private readonly Query query;
    private readonly Levels levels;
    private readonly WaitingLabels waiting;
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
    private long leastGain;

    public Sweep(Query query, int labelCapacity, int mostLevels)
    {
        int nodeCount = query.Graph.NodeCount;
        this.query = query;
        levels = new(mostLevels);
        waiting = new(labelCapacity, mostLevels);
        open = new(nodeCount + query.Graph.Head.Length);
        detours = new(query);
        (nodes, arrivals) = (new NodeState[nodeCount], new int[nodeCount]);
        promising = new int[query.Graph.MostAtOneNode + 1];
        (finished, bounds) = (new Candidate[2 * mostLevels], new long[mostLevels]);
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
        long least = query.SafestRoute.Secondary;
        long leastPositive = least == 0 ? LeastPositiveSecondary() : 0;
        levels.Clear();
        if (from > least)
            levels.Add(least, leastPositive, from - 1, LevelsBelowRange(levelCount), tilt: 0);

        // A whole front is steep at its safe end and flat at the other, where a level's width matters less.
        bool isWhole = from <= least && query.Ceiling == query.ShortestRoute.Secondary;
        levels.Add(Math.Max(least, from), leastPositive, query.Ceiling, levelCount, tilt: isWhole ? 0.2 : 0);
        levels.Seal(query.Ceiling);

        // A limit or a range asks for the best within it, and levels one unit wide make the sweep exact. Neither gives anything away.
        bool isCoarse = isWhole && least > 0 && levels.Count <= query.Ceiling - least;
        double relativeWidth = isCoarse ? Math.Log((double)query.Ceiling / least) / levelCount : 0;
        leastGain = (long)(LeastGainShare * Math.Min(relativeWidth, 1) * query.ShortestRoute.Primary);
    }

    private void Begin()
    {
        Candidate safest = query.SafestRoute;
        Candidate shortest = query.ShortestRoute;
        level = 0;
        Array.Fill(
            nodes,
            new()
            {
                Best = query.SafestRoute.Primary,
                RivalPrimary = CostGraph.Infinite,
                Previous = Settled,
            }
        );
        Array.Fill(finished, safest);
        Array.Fill(bounds, safest.Primary);
        detours.Clear();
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
                ref NodeState node = ref nodes[label.Node];
                if (label.Primary >= node.Best || label.Primary >= bound)
                    continue;
                if (node.Previous == Settled)
                    arrivals[arrived++] = label.Node;
                (node.Best, node.Secondary, node.Previous) = (label.Primary, label.Secondary, label.Previous);
            }

            if (deadline.IsOverAfter(block.Length))
                return false;
        }

        open.Begin(query.ShortestRoute.Primary, bound);
        foreach (int node in arrivals.AsSpan(0, arrived))
        {
            detours.Expect(node);
            if (!open.TryPush(nodes[node].Best, node) || deadline.IsOverAfter(1 + open.TakeSteps()))
                return false;
        }

        return true;
    }

    private bool SettleOpenLabels(Deadline deadline)
    {
        GoalTree shortest = query.Shortest;
        GoalTree safest = query.Safest;
        Trail trail = query.Trail;
        while (!open.IsEmpty)
        {
            int node = open.Pop();
            ref NodeState state = ref nodes[node];
            (long primary, long secondary, int previous) = (state.Best, state.Secondary, state.Previous);
            state.Previous = Settled;
            if (previous == Settled || primary >= bounds[level])
                continue;
            if (trail.IsFull)
                return false;
            state.Best -= leastGain;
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

            (int first, int count) = detours.From(node);
            if (
                !Expand(PickPromising(first, count, primary, secondary), primary, secondary, step)
                || deadline.IsOverAfter(count + 16 + open.TakeSteps())
            )
                return false;
        }

        return true;
    }

    /// <summary>Few arcs lead to a label worth having, and which ones is unpredictable, so they are picked out without branching.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private ReadOnlySpan<int> PickPromising(int first, int count, long primary, long secondary)
    {
        (Detour[] arcs, int[] picked, long bound) = (detours.Arcs, promising, bounds[level]);
        int kept = 0;
        for (int end = first + count; first < end; first += Detours.BlockSize)
        {
            for (ulong hopeful = detours.Hopeful(first, end, primary); hopeful != 0; hopeful &= hopeful - 1)
            {
                int arc = first + BitOperations.TrailingZeroCount(hopeful);
                ref readonly Detour detour = ref arcs[arc];
                ref readonly NodeState head = ref nodes[detour.Head];
                long length = primary + detour.Primary;
                detours.NoteLengthToBeat(arc, head.Best - detour.Primary);
                picked[kept] = arc;
                kept += Unsafe.BitCast<bool, byte>(
                    length < head.Best
                        & length < bound
                        & (length < head.RivalPrimary | secondary + detour.Secondary < head.RivalFloor)
                );
            }
        }

        return picked.AsSpan(0, kept);
    }

    private bool Expand(ReadOnlySpan<int> arcs, long primary, long secondary, int step)
    {
        (long nextFloor, long ceiling) = (levels.Floor(level + 1), query.Ceiling);
        foreach (int arc in arcs)
        {
            ref readonly Detour detour = ref detours.Arcs[arc];
            var label = new Label(primary + detour.Primary, secondary + detour.Secondary, detour.Head, step);
            if (label.Secondary <= ceiling && !(label.Secondary < nextFloor ? Open(label) : Postpone(label)))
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
        (node.Best, node.Secondary, node.Previous) = (label.Primary, label.Secondary, label.Previous);
        detours.Expect(label.Node);
        return open.TryPush(label.Primary, label.Node);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Postpone(in Label label)
    {
        int at = levels.Of(label.Secondary);
        ref NodeState node = ref nodes[label.Node];
        (node.RivalPrimary, node.RivalFloor) = (label.Primary, levels.Floor(at));
        return label.Primary >= bounds[at] || waiting.TryAdd(at, label);
    }

    private void Finish(int at, in Candidate route)
    {
        finished[
            2 * at + (route.Secondary > (levels.Floor(at) + Math.Min(levels.Floor(at + 1), query.Ceiling)) / 2 ? 1 : 0)
        ] = route;
        for (; at < levels.Count && bounds[at] > route.Primary; at++)
            bounds[at] = route.Primary;
    }

    private long LeastPositiveSecondary()
    {
        long least = query.Ceiling + 1;
        foreach (long cost in query.Graph.Secondary)
            least = cost > 0 ? Math.Min(least, cost) : least;
        return least;
    }

    private struct NodeState
    {
        /// <summary>The primary cost to beat, from this level or a lower one.</summary>
        public long Best;

        /// <summary>The label last postponed here, with the least secondary cost of its level. It often dominates the next.</summary>
        public long RivalPrimary;
        public long RivalFloor;

        /// <summary>With <see cref="Previous"/>, the rest of the node's open label.</summary>
        public long Secondary;
        public int Previous;
    }
}
