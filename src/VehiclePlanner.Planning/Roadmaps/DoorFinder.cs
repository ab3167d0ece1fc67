using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// Adds the nodes that random samples miss. The free ground is flooded from all samples at once, so that each owns the
/// patch nearest to it by way of the ground. Where two patches touch but their samples are not joined nearby, the flood
/// has found a door, and its own path through becomes a chain of nodes. Nooks that no node can see get a chain too.
/// </summary>
internal sealed class DoorFinder(FreeSpace space, List<Point2> nodes, List<(int A, int B)> links)
{
    private const int NoNode = -1;

    // One below NoNode, which the flood relies on.
    private const int Impassable = NoNode - 1;
    private const int RememberedPerSample = 8;
    private const int MaxCentringSteps = 8;

    private readonly int sampleCount = nodes.Count;

    // From a corner to each of the four beside it.
    private readonly int[] steps = [1, -1, space.Stride, -space.Stride];

    // The sample whose patch each corner is in.
    private readonly int[] owner = GC.AllocateUninitializedArray<int>(space.Corners.Length);
    private readonly int[] joined = new int[nodes.Count * RememberedPerSample];

    // Which of the steps reached each corner, plus one. Zero marks a sample's own corner.
    private readonly byte[] reachedBy = new byte[space.Corners.Length];
    private readonly Dictionary<(int A, int B), Door> doors = [];

    // The links, grouped by sample.
    private int[] firstNeighbor = [];
    private int[] neighbors = [];

    public void OpenDoors(int[] sampleCorners, int passableCount, int neighborCount)
    {
        ListNeighbors();
        int[] farthest = Flood(sampleCorners, passableCount);
        FindDoors();
        foreach (((int a, int b), Door door) in doors.OrderBy(pair => pair.Key))
        {
            Point2[] path = [.. PathToSample(door.Near).Reverse(), .. PathToSample(door.Far), nodes[b]];
            AddChain(a, path, b);
        }

        for (int sample = 0; sample < sampleCount; sample++)
        {
            int nook = farthest[sample];
            if (!IsSeenFromAround(sample, space.PointOf(nook)))
                AddChain(sample, [.. PathToSample(nook).Reverse()], NoNode);
        }

        if (nodes.Count > sampleCount)
            JoinAddedNodes(neighborCount);
    }

    /// <summary>
    /// A counting sort. Each sample's entry first marks its end, and moves back to its start as it fills.
    /// </summary>
    private void ListNeighbors()
    {
        firstNeighbor = new int[sampleCount + 1];
        foreach ((int a, int b) in links)
        {
            firstNeighbor[a]++;
            firstNeighbor[b]++;
        }

        for (int sample = 1; sample <= sampleCount; sample++)
            firstNeighbor[sample] += firstNeighbor[sample - 1];
        neighbors = new int[2 * links.Count];
        foreach ((int a, int b) in links)
        {
            firstNeighbor[a]--;
            neighbors[firstNeighbor[a]] = b;
            firstNeighbor[b]--;
            neighbors[firstNeighbor[b]] = a;
        }
    }

    private ReadOnlySpan<int> NeighborsOf(int sample) =>
        neighbors.AsSpan(firstNeighbor[sample]..firstNeighbor[sample + 1]);

    /// <returns>The last corner that each sample reached.</returns>
    private int[] Flood(int[] sampleCorners, int passableCount)
    {
        ReadOnlySpan<int> squared = space.Corners;
        int[] queue = GC.AllocateUninitializedArray<int>(passableCount + 1);
        int[] farthest = [.. sampleCorners];

        // Locals stay in registers, where fields would be loaded again after every store.
        int[] owners = owner;
        byte[] ways = reachedBy;
        int[] offsets = steps;
        int queued = 0;
        int minSquared = space.MinSquaredClearance;
        for (int corner = 0; corner < squared.Length; corner++)
            owners[corner] = Impassable + Unsafe.BitCast<bool, byte>(squared[corner] >= minSquared);
        for (int sample = 0; sample < sampleCount; sample++)
        {
            int corner = sampleCorners[sample];
            if (owners[corner] != NoNode)
                continue;
            owners[corner] = sample;
            queue[queued] = corner;
            queued++;
        }

        for (int next = 0; next < queued; next++)
        {
            int corner = queue[next];
            int sample = owners[corner];
            farthest[sample] = corner;
            for (int step = 0; step < offsets.Length; step++)
            {
                // Whether a corner is still free is unpredictable, so it is claimed without branching.
                int beside = corner + offsets[step];
                int isFree = Unsafe.BitCast<bool, byte>(owners[beside] == NoNode);
                owners[beside] += isFree * (sample - NoNode);
                ways[beside] += (byte)(isFree * (step + 1));
                queue[queued] = beside;
                queued += isFree;
            }
        }

        return farthest;
    }

    private void FindDoors()
    {
        int stride = space.Stride;
        int[] borders = new int[stride];
        for (int start = stride; start < owner.Length; start += stride)
        {
            foreach (int step in (ReadOnlySpan<int>)[1, stride])
            {
                foreach (int corner in PickBorders(start, step, borders))
                {
                    // Near belongs to the lower-numbered sample. Which that is, is unpredictable, so it is found
                    // without branching.
                    int swap = step * Unsafe.BitCast<bool, byte>(owner[corner] > owner[corner - step]);
                    int near = corner - swap;
                    int far = corner - step + swap;
                    if (!AreJoinedNearby(owner[near], owner[far]))
                        NoteDoor(owner[near], owner[far], near, far);
                }
            }
        }
    }

    /// <summary>
    /// The corners of a row whose neighbour a step back belongs to another patch, picked out without branching.
    /// </summary>
    private ReadOnlySpan<int> PickBorders(int start, int step, int[] picked)
    {
        ReadOnlySpan<int> here = owner.AsSpan(start, picked.Length);
        ReadOnlySpan<int> back = owner.AsSpan(start - step, picked.Length);
        int kept = 0;
        for (int x = 0; x < here.Length; x++)
        {
            picked[kept] = start + x;
            bool ownersDiffer = here[x] != back[x];
            bool bothAreOwned = (here[x] | back[x]) >= 0;
            kept += Unsafe.BitCast<bool, byte>(ownersDiffer & bothAreOwned);
        }

        return picked.AsSpan(0, kept);
    }

    /// <summary>Two patches touch at many corners, so a pair found joined is remembered in a small table.</summary>
    private bool AreJoinedNearby(int a, int b)
    {
        ref int remembered = ref joined[a * RememberedPerSample + b % RememberedPerSample];
        if (remembered == b)
            return true;
        bool areJoined = NeighborsOf(a).Contains(b) || NeighborsOf(a).ContainsAny(NeighborsOf(b));
        if (areJoined)
            remembered = b;
        return areJoined;
    }

    /// <summary>Keeps the roomiest place where the two patches touch.</summary>
    private void NoteDoor(int a, int b, int near, int far)
    {
        if (!doors.TryGetValue((a, b), out Door known) || space.Corners[near] > space.Corners[known.Near])
            doors[(a, b)] = new Door(near, far);
    }

    private IEnumerable<Point2> PathToSample(int corner)
    {
        for (; reachedBy[corner] != 0; corner -= steps[reachedBy[corner] - 1])
            yield return space.PointOf(corner);
        yield return space.PointOf(corner);
    }

    private bool IsSeenFromAround(int sample, Point2 point)
    {
        if (space.IsClear(nodes[sample], point))
            return true;
        foreach (int neighbor in NeighborsOf(sample))
        {
            if (space.IsClear(nodes[neighbor], point))
                return true;
        }

        return false;
    }

    /// <summary>
    /// Pulls a path of small steps taut, and adds its bends as nodes. It ends at a node, or else in a new one.
    /// </summary>
    private void AddChain(int from, Point2[] path, int to)
    {
        int reached = 0;
        while (reached < path.Length)
        {
            int bend = reached;
            while (bend + 1 < path.Length && space.IsClear(nodes[from], path[bend + 1]))
                bend++;
            bool isLast = bend == path.Length - 1;
            int next = to;
            if (!isLast || to == NoNode)
            {
                next = nodes.Count;
                nodes.Add(isLast ? path[bend] : TowardTheMiddle(nodes[from], path[bend], path[bend + 1]));
            }

            links.Add((from, next));
            from = next;
            reached = bend + 1;
        }
    }

    /// <summary>
    /// A taut path grazes the door post. This moves its bend to more room, as far as both legs stay clear.
    /// </summary>
    private Point2 TowardTheMiddle(Point2 before, Point2 bend, Point2 after)
    {
        for (int step = 0; step < MaxCentringSteps; step++)
            bend = RoomiestBeside(before, bend, after);
        return bend;
    }

    private Point2 RoomiestBeside(Point2 before, Point2 bend, Point2 after)
    {
        Point2 roomiest = bend;
        for (int dy = -1; dy <= 1; dy++)
        {
            for (int dx = -1; dx <= 1; dx++)
            {
                Point2 beside = bend + new Point2(dx, dy);
                bool isRoomier = space.SquaredClearance(beside) > space.SquaredClearance(roomiest);
                if (isRoomier && space.IsClear(before, beside) && space.IsClear(beside, after))
                    roomiest = beside;
            }
        }

        return roomiest;
    }

    private void JoinAddedNodes(int neighborCount)
    {
        var index = new NodeIndex(CollectionsMarshal.AsSpan(nodes));
        HashSet<(int, int)> tried = [];
        foreach ((int a, int b) in links)
        {
            if (Math.Max(a, b) >= sampleCount)
                tried.Add(Ordered(a, b));
        }

        for (int node = sampleCount; node < nodes.Count; node++)
        {
            foreach (int other in index.Nearest(nodes[node], neighborCount + 1, out _))
            {
                if (other == node)
                    continue;
                bool isNewPair = tried.Add(Ordered(node, other));
                if (isNewPair && space.IsClear(nodes[node], nodes[other]))
                    links.Add((node, other));
            }
        }
    }

    private static (int, int) Ordered(int a, int b) => (Math.Min(a, b), Math.Max(a, b));

    /// <summary>Two corners side by side, one in each patch.</summary>
    private readonly record struct Door(int Near, int Far);
}
