using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// Adds the nodes that random samples miss. The free ground is flooded from all samples at once, so that each owns the patch
/// nearest to it by way of the ground. Where two patches touch but their samples are not joined nearby, the flood has found
/// a door, and its own path through becomes a chain of nodes. Nooks that no node can see get a chain too.
/// </summary>
internal sealed class DoorFinder(FreeSpace space, List<Point2> nodes, List<(int A, int B)> links)
{
    private const int Nobody = -1;
    private const int Impassable = -2;
    private const int RememberedPerSample = 8;

    private readonly int sampleCount = nodes.Count;
    private readonly int[] steps = [1, -1, space.Stride, -space.Stride];
    private readonly int[] owner = GC.AllocateUninitializedArray<int>(space.Corners.Length);
    private readonly int[] joined = new int[nodes.Count * RememberedPerSample];

    // Which of the steps reached each corner, plus one. Zero marks a sample's own corner.
    private readonly byte[] reachedBy = new byte[space.Corners.Length];
    private readonly Dictionary<(int, int), (int Near, int Far)> doors = [];
    private int[] firstNeighbor = [];
    private int[] neighbors = [];

    public void OpenDoors(int[] sampleCorners, int passableCount, int neighborCount)
    {
        ListNeighbors();
        int[] farthest = Flood(sampleCorners, passableCount);
        FindDoors();
        foreach (((int a, int b), (int near, int far)) in doors.OrderBy(door => door.Key))
            AddChain(a, [.. PathToSample(near).Reverse(), .. PathToSample(far), nodes[b]], b);
        for (int sample = 0; sample < sampleCount; sample++)
        {
            if (!IsSeenFromAround(sample, space.PointOf(farthest[sample])))
                AddChain(sample, [.. PathToSample(farthest[sample]).Reverse()], Nobody);
        }

        if (nodes.Count > sampleCount)
            JoinAddedNodes(neighborCount);
    }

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
            (neighbors[--firstNeighbor[a]], neighbors[--firstNeighbor[b]]) = (b, a);
    }

    private ReadOnlySpan<int> NeighborsOf(int sample) =>
        neighbors.AsSpan(firstNeighbor[sample]..firstNeighbor[sample + 1]);

    /// <returns>The last corner that each sample reached.</returns>
    private int[] Flood(int[] sampleCorners, int passableCount)
    {
        ReadOnlySpan<int> squared = space.Corners;
        int[] queue = GC.AllocateUninitializedArray<int>(passableCount + 1);
        int[] farthest = [.. sampleCorners];
        (int[] owners, byte[] ways, int[] offsets) = (owner, reachedBy, steps);
        int queued = 0;
        int least = space.LeastSquaredClearance;
        for (int corner = 0; corner < squared.Length; corner++)
            owners[corner] = Impassable + Unsafe.BitCast<bool, byte>(squared[corner] >= least);
        for (int sample = 0; sample < sampleCount; sample++)
        {
            if (owners[sampleCorners[sample]] == Nobody)
                (owners[sampleCorners[sample]], queue[queued++]) = (sample, sampleCorners[sample]);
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
                int isFree = Unsafe.BitCast<bool, byte>(owners[beside] == Nobody);
                owners[beside] += isFree * (sample - Nobody);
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
                    int near = corner - step * Unsafe.BitCast<bool, byte>(owner[corner] > owner[corner - step]);
                    int far = 2 * corner - step - near;
                    if (!AreJoinedNearby(owner[near], owner[far]))
                        NoteDoor(owner[near], owner[far], near, far);
                }
            }
        }
    }

    /// <summary>The corners of a row whose neighbour a step back belongs to another patch.</summary>
    private ReadOnlySpan<int> PickBorders(int start, int step, int[] picked)
    {
        ReadOnlySpan<int> here = owner.AsSpan(start, picked.Length);
        ReadOnlySpan<int> back = owner.AsSpan(start - step, picked.Length);
        int kept = 0;
        for (int x = 0; x < here.Length; x++)
        {
            picked[kept] = start + x;
            kept += Unsafe.BitCast<bool, byte>(here[x] != back[x] & (here[x] | back[x]) >= 0);
        }

        return picked.AsSpan(0, kept);
    }

    /// <summary>Two patches touch at many corners, so a pair found joined is remembered in a small table.</summary>
    private bool AreJoinedNearby(int a, int b)
    {
        ref int remembered = ref joined[a * RememberedPerSample + b % RememberedPerSample];
        if (remembered != b && (NeighborsOf(a).Contains(b) || NeighborsOf(a).ContainsAny(NeighborsOf(b))))
            remembered = b;
        return remembered == b;
    }

    /// <summary>Keeps the roomiest place where the two patches touch.</summary>
    private void NoteDoor(int a, int b, int near, int far)
    {
        if (
            !doors.TryGetValue((a, b), out (int Near, int Far) known)
            || space.Corners[near] > space.Corners[known.Near]
        )
            doors[(a, b)] = (near, far);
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

    /// <summary>Pulls a path of small steps taut, and adds its bends as nodes. It ends at a node, or else in a new one.</summary>
    private void AddChain(int from, Point2[] path, int to)
    {
        for (int reached = 0; reached < path.Length; )
        {
            int bend = reached;
            while (bend + 1 < path.Length && space.IsClear(nodes[from], path[bend + 1]))
                bend++;
            bool isLast = bend == path.Length - 1;
            if (!isLast || to == Nobody)
                nodes.Add(isLast ? path[bend] : TowardTheMiddle(nodes[from], path[bend], path[bend + 1]));
            links.Add((from, from = isLast && to != Nobody ? to : nodes.Count - 1));
            reached = bend + 1;
        }
    }

    /// <summary>A taut path grazes the door post. This moves its bend to more room, as far as both legs stay clear.</summary>
    private Point2 TowardTheMiddle(Point2 before, Point2 bend, Point2 after)
    {
        const int mostSteps = 8;
        for (int step = 0; step < mostSteps; step++)
        {
            Point2 roomiest = bend;
            for (int direction = 0; direction < 9; direction++)
            {
                Point2 beside = bend + new Point2(direction % 3 - 1, direction / 3 - 1);
                if (
                    space.SquaredClearance(beside) > space.SquaredClearance(roomiest)
                    && space.IsClear(before, beside)
                    && space.IsClear(beside, after)
                )
                    roomiest = beside;
            }

            bend = roomiest;
        }

        return bend;
    }

    private void JoinAddedNodes(int neighborCount)
    {
        var index = new NodeIndex(CollectionsMarshal.AsSpan(nodes));
        HashSet<(int, int)> linked =
        [
            .. links.Where(link => Math.Max(link.A, link.B) >= sampleCount).Select(link => Ordered(link.A, link.B)),
        ];
        for (int node = sampleCount; node < nodes.Count; node++)
        {
            foreach (int other in index.Nearest(nodes[node], neighborCount + 1, out _))
            {
                if (other != node && linked.Add(Ordered(node, other)) && space.IsClear(nodes[node], nodes[other]))
                    links.Add((node, other));
            }
        }
    }

    private static (int, int) Ordered(int a, int b) => (Math.Min(a, b), Math.Max(a, b));
}
