using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// Which of a roadmap's links the obstacles close. Only the blocks of links near a disc that has come or gone are
/// checked again, and those near a zone if the zones have changed.
/// </summary>
internal sealed class ClosedLinks(Roadmap roadmap, int blockCount)
{
    private const int WorkPerCheck = 16;

    private readonly ObstacleChanges changes = new(roadmap.Clearance.Grid);
    private readonly bool[] isClosed = new bool[roadmap.Links.Length];
    private readonly bool[] wasNearZone = new bool[blockCount];
    private readonly bool[] isStale = new bool[blockCount];

    // The box round each block, from when it is first checked against any obstacle. Until then its links are all open.
    private readonly Box?[] boxes = new Box?[blockCount];

    // Of the last obstacles seen.
    private ZoneSet zones = ZoneSet.None;
    private double discRadius;
    private bool wereEmpty = true;

    /// <summary>How far to each side of a link a disc's centre may be, and still close it.</summary>
    private Point2 DiscReach => new(roadmap.Radius + discRadius, roadmap.Radius + discRadius);

    public bool IsStale(int block) => isStale[block];

    public ReadOnlySpan<bool> In(LinkBlock block) => isClosed.AsSpan(block.First, block.Count);

    /// <summary>Marks the blocks that these obstacles may close otherwise than the last ones did.</summary>
    /// <returns>The work done, in the units of <see cref="Deadline"/>.</returns>
    public int Notice(ObstacleSet obstacles)
    {
        if (wereEmpty && obstacles.IsEmpty)
            return 0;
        changes.Compare(obstacles.Centres);
        bool areZonesNew = obstacles.Zones != zones;
        zones = obstacles.Zones;
        wereEmpty = obstacles.IsEmpty;

        // Discs of another size are other discs. A set with none may state any size.
        bool areDiscsResized = obstacles.Count > 0 && obstacles.DiscRadius != discRadius;
        if (areDiscsResized)
            discRadius = obstacles.DiscRadius;

        for (int block = 0; block < blockCount; block++)
        {
            isStale[block] |=
                boxes[block] is not { } box
                || areDiscsResized
                || changes.AreWithin(box.Low - DiscReach, box.High + DiscReach)
                || (areZonesNew && (wasNearZone[block] || IsNearZone(box)));
        }

        return WorkPerCheck * (obstacles.Count + blockCount);
    }

    /// <summary>Checks a stale block against the obstacles that were last noticed.</summary>
    /// <returns>The work done, in the units of <see cref="Deadline"/>.</returns>
    public int Check(LinkBlock block, ObstacleSet obstacles)
    {
        int number = block.First / LinkBlock.Size;
        Box box = boxes[number] ??= BoxRound(block);
        isStale[number] = false;
        Span<bool> closed = isClosed.AsSpan(block.First, block.Count);
        wasNearZone[number] = IsNearZone(box);
        if (!wasNearZone[number] && !changes.AreDiscsWithin(box.Low - DiscReach, box.High + DiscReach))
        {
            closed.Clear();
            return closed.Length;
        }

        for (int link = 0; link < closed.Length; link++)
            closed[link] = !obstacles.IsClear(block.From(link), block.To(link), roadmap.Radius);
        return WorkPerCheck * closed.Length;
    }

    private static Box BoxRound(LinkBlock block)
    {
        (double left, double right) = RangeOf(block.FromX.AsSpan(0, block.Count), block.ToX);
        (double bottom, double top) = RangeOf(block.FromY.AsSpan(0, block.Count), block.ToY);
        return new Box(new Point2(left, bottom), new Point2(right, top));
    }

    private static (double Low, double High) RangeOf(ReadOnlySpan<double> starts, ReadOnlySpan<double> ends)
    {
        double low = starts[0];
        double high = low;
        for (int link = 0; link < starts.Length; link++)
        {
            low = double.MinNative(low, double.MinNative(starts[link], ends[link]));
            high = double.MaxNative(high, double.MaxNative(starts[link], ends[link]));
        }

        return (low, high);
    }

    private bool IsNearZone(Box box)
    {
        Point2 centre = box.Low.Toward(box.High, 0.5);
        double reach = centre.DistanceTo(box.High) + roadmap.Radius;
        return zones.Border.Clearance(centre, centre, reach) < reach;
    }

    private readonly record struct Box(Point2 Low, Point2 High);
}
