namespace VehiclePlanner.Maps;

/// <summary>
/// What is in the way and not on the map: the ground that zones forbid, and small discs. The discs are hashed by square
/// metre, so that a short segment meets few of them.
/// </summary>
/// <param name="capacity">The most discs it holds.</param>
/// <param name="discRadius">Of every disc, in metres.</param>
internal sealed class ObstacleSet(int capacity, double discRadius)
{
    private const int BucketsPerSide = 64;

    private readonly Point2[] centres = new Point2[capacity];

    // Both hold an index plus one, so that zero ends a chain.
    private readonly int[] firstInBucket = new int[BucketsPerSide * BucketsPerSide];
    private readonly int[] nextInBucket = new int[capacity];

    // Opposite corners of the box round all the centres.
    private Point2 lowest;
    private Point2 highest;

    public static ObstacleSet None { get; } = new(0, 0);

    public double DiscRadius => discRadius;

    /// <summary>Of the discs.</summary>
    public int Count { get; private set; }

    /// <summary>They stay when the discs are cleared.</summary>
    public ZoneSet Zones { get; set; } = ZoneSet.None;

    /// <summary>Whether nothing is in the way anywhere.</summary>
    public bool IsEmpty => Count == 0 && Zones.Border.IsEmpty;

    public ReadOnlySpan<Point2> Centres => centres.AsSpan(0, Count);

    /// <summary>With no room for discs.</summary>
    public static ObstacleSet Of(ZoneSet zones) => new(0, 0) { Zones = zones };

    public void Clear()
    {
        Array.Clear(firstInBucket);
        Count = 0;
    }

    public void Add(Point2 centre)
    {
        ref int first = ref firstInBucket[Bucket((int)Math.Floor(centre.X), (int)Math.Floor(centre.Y))];
        lowest = Count == 0 ? centre : new(Math.Min(lowest.X, centre.X), Math.Min(lowest.Y, centre.Y));
        highest = Count == 0 ? centre : new(Math.Max(highest.X, centre.X), Math.Max(highest.Y, centre.Y));
        centres[Count] = centre;
        nextInBucket[Count] = first;
        Count++;
        first = Count;
    }

    /// <summary>
    /// The gap between a segment and the nearest obstacle, or <paramref name="enough"/> if it is wider than that.
    /// </summary>
    public double Clearance(Point2 from, Point2 to, double enough)
    {
        enough = Zones.Border.Clearance(from, to, enough);
        if (Count == 0)
            return enough;
        double reach = enough + discRadius;
        double nearestSquared = reach * reach;
        int left = (int)Math.Floor(Math.Max(Math.Min(from.X, to.X) - reach, lowest.X));
        int right = (int)Math.Floor(Math.Min(Math.Max(from.X, to.X) + reach, highest.X));
        int bottom = (int)Math.Floor(Math.Max(Math.Min(from.Y, to.Y) - reach, lowest.Y));
        int top = (int)Math.Floor(Math.Min(Math.Max(from.Y, to.Y) + reach, highest.Y));

        // The buckets wrap around, so a wider range would only visit them again.
        right = Math.Min(right, left + BucketsPerSide - 1);
        top = Math.Min(top, bottom + BucketsPerSide - 1);
        for (int y = bottom; y <= top; y++)
        {
            for (int x = left; x <= right; x++)
            {
                for (int link = firstInBucket[Bucket(x, y)]; link != 0; link = nextInBucket[link - 1])
                    nearestSquared = Math.Min(nearestSquared, centres[link - 1].SquaredDistanceToSegment(from, to));
            }
        }

        return nearestSquared < reach * reach ? Math.Sqrt(nearestSquared) - discRadius : enough;
    }

    /// <summary>The gap between a body and the nearest obstacle, or <paramref name="enough"/> if it is wider.</summary>
    public double GapTo(Pose2 pose, Footprint body, double enough)
    {
        if (!Zones.Border.IsEmpty)
            enough = Zones.Border.GapTo(pose, body, enough);
        if (Count == 0)
            return enough;
        double reach = body.TurningRadius + enough + discRadius;
        Point2 intoBody = Point2.Polar(1, -pose.Yaw);
        double gap = enough;
        for (int y = (int)Math.Floor(pose.Y - reach); y <= pose.Y + reach; y++)
        {
            for (int x = (int)Math.Floor(pose.X - reach); x <= pose.X + reach; x++)
            {
                for (int link = firstInBucket[Bucket(x, y)]; link != 0; link = nextInBucket[link - 1])
                {
                    Point2 offset = centres[link - 1] - pose.Position;
                    if (offset.LengthSquared < reach * reach)
                        gap = Math.Min(gap, body.GapTo(offset.Rotated(intoBody)) - discRadius);
                }
            }
        }

        return Math.Max(gap, 0);
    }

    /// <summary>Becomes these discs, or as many of them as there is room for.</summary>
    public void Fill(IEnumerable<Point2> discs)
    {
        Clear();
        foreach (Point2 centre in discs.Take(centres.Length))
            Add(centre);
    }

    public bool IsClear(Point2 from, Point2 to, double radius) => Clearance(from, to, radius) >= radius;

    private static int Bucket(int x, int y) => (y & (BucketsPerSide - 1)) * BucketsPerSide + (x & (BucketsPerSide - 1));
}
