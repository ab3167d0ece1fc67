using System.Runtime.InteropServices;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// Adds the nodes that random samples miss. Where two <see cref="Patches"/> touch but their samples are not joined
/// nearby, the flood has found a door, and its own path through becomes a chain of nodes. Nooks that no node can see
/// get a chain too.
/// </summary>
/// <param name="space">Where the disc fits.</param>
/// <param name="patches">Of the samples.</param>
/// <param name="joined">The samples' own links.</param>
/// <param name="nodes">The samples, which the new nodes are added to.</param>
/// <param name="links">Their links, which the new ones are added to.</param>
internal sealed class DoorFinder(
    FreeSpace space,
    Patches patches,
    Adjacency joined,
    List<Point2> nodes,
    List<(int A, int B)> links
)
{
    private const int NoNode = -1;
    private const int MaxCentringSteps = 8;

    private readonly int sampleCount = nodes.Count;

    // Null until a place has been found for it.
    private readonly Dictionary<(int A, int B), Door?> doors = [];

    public void OpenDoors(int neighborCount)
    {
        FindDoors();
        foreach (((int a, int b), Door? placed) in doors.OrderBy(pair => pair.Key))
        {
            Door door = placed!.Value;
            Point2[] path = [.. patches.PathToSample(door.Near).Reverse(), .. patches.PathToSample(door.Far), nodes[b]];
            AddChain(a, path, b);
        }

        for (int sample = 0; sample < sampleCount; sample++)
        {
            int nook = patches.Farthest[sample];
            if (!IsSeenFromAround(sample, space.PointOf(nook)))
                AddChain(sample, [.. patches.PathToSample(nook).Reverse()], NoNode);
        }

        if (nodes.Count > sampleCount)
            JoinAddedNodes(neighborCount);
    }

    private void FindDoors()
    {
        bool[] hasDoor = new bool[sampleCount];
        foreach ((int a, int b) in patches.Touching)
        {
            if (joined.AreWithinTwoLinks(a, b))
                continue;
            doors[(a, b)] = null;
            hasDoor[a] = true;
            hasDoor[b] = true;
        }

        if (doors.Count == 0)
            return;
        int stride = space.Stride;
        int[] borders = new int[stride];
        for (int start = stride; start < space.Corners.Length; start += stride)
        {
            foreach (int step in (ReadOnlySpan<int>)[1, stride])
            {
                foreach (int corner in patches.BordersInRow(start, step, borders))
                {
                    if (hasDoor[patches.OwnerOf(corner)])
                        PlaceDoor(corner, corner - step);
                }
            }
        }
    }

    /// <summary>If these corners' patches need a door, keeps the roomiest place where they touch.</summary>
    private void PlaceDoor(int corner, int beside)
    {
        bool isNear = patches.OwnerOf(corner) < patches.OwnerOf(beside);
        Door door = isNear ? new Door(corner, beside) : new Door(beside, corner);
        (int, int) pair = (patches.OwnerOf(door.Near), patches.OwnerOf(door.Far));
        if (!doors.TryGetValue(pair, out Door? known))
            return;
        if (known is null || space.Corners[door.Near] > space.Corners[known.Value.Near])
            doors[pair] = door;
    }

    private bool IsSeenFromAround(int sample, Point2 point)
    {
        if (space.IsClear(nodes[sample], point))
            return true;
        foreach (int neighbor in joined.NeighborsOf(sample))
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

    /// <summary>Two corners side by side, one in each patch. Near belongs to the lower-numbered sample.</summary>
    private readonly record struct Door(int Near, int Far);
}
