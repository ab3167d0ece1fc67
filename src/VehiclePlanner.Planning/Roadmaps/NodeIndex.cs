using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>Finds the points nearest to a place, through a grid of buckets. One thread at a time may ask.</summary>
internal sealed class NodeIndex
{
    private const double RadiusGrowth = 1.3;
    private const double RadiusMargin = 1.15;
    private const double MinRadiusBuckets = 0.01;
    private const int HistogramBins = 32;

    // Keeps the buckets' size above zero when all the points coincide.
    private const double MinExtent = 1e-3;

    private readonly Point2 corner;
    private readonly double bucketsPerMetre;
    private readonly int columns;
    private readonly int rows;

    // The points sorted by bucket, the node that each is, and where each bucket starts among them.
    private readonly Point2[] sorted;
    private readonly int[] nodeAt;
    private readonly int[] firstInBucket;

    // One query's results. Each has a spare slot, since an entry is written before it is known to be kept.
    private readonly int[] found;
    private readonly double[] squaredDistances;
    private readonly double[] scratch;
    private double searchRadius;

    public NodeIndex(ReadOnlySpan<Point2> points)
    {
        Point2 low = points.IsEmpty ? default : points[0];
        Point2 high = low;
        foreach (Point2 point in points)
        {
            low = new Point2(Math.Min(low.X, point.X), Math.Min(low.Y, point.Y));
            high = new Point2(Math.Max(high.X, point.X), Math.Max(high.Y, point.Y));
        }

        // About one point to a bucket, whether they fill an area or lie along a line.
        Point2 size = high - low;
        double sideForArea = Math.Sqrt(size.X * size.Y / (points.Length + 1));
        double sideForLine = (size.X + size.Y + MinExtent) / (points.Length + 1);
        double side = Math.Max(sideForArea, sideForLine);
        corner = low;
        bucketsPerMetre = 1 / side;
        searchRadius = side;
        columns = (int)(size.X * bucketsPerMetre) + 1;
        rows = (int)(size.Y * bucketsPerMetre) + 1;

        sorted = new Point2[points.Length];
        nodeAt = new int[points.Length];
        firstInBucket = new int[columns * rows + 1];
        SortIntoBuckets(points);

        found = new int[points.Length + 1];
        squaredDistances = new double[points.Length + 1];
        scratch = new double[points.Length + 1];
    }

    /// <summary>
    /// The nearest points in no special order, and any that tie with the farthest of them. Valid until the next call.
    /// </summary>
    public Span<int> Nearest(Point2 place, int count, out double squaredReach)
    {
        count = Math.Min(count, sorted.Length);
        squaredReach = 0;
        if (count == 0)
            return [];
        int within = Gather(place, searchRadius);
        while (within < count)
        {
            searchRadius *= RadiusGrowth;
            within = Gather(place, searchRadius);
        }

        squaredReach = Rank(within, count);

        // Successive calls are for places close together, so this one's reach is a good start for the next.
        searchRadius = Math.Max(RadiusMargin * Math.Sqrt(squaredReach), MinRadiusBuckets / bucketsPerMetre);
        int kept = 0;
        for (int index = 0; index < within; index++)
        {
            found[kept] = found[index];
            squaredDistances[kept] = squaredDistances[index];
            kept += squaredDistances[index] <= squaredReach ? 1 : 0;
        }

        return found.AsSpan(0, kept);
    }

    /// <summary>The same, nearest first.</summary>
    public ReadOnlySpan<int> NearestFirst(Point2 place, int count)
    {
        Span<int> nodes = Nearest(place, count, out _);
        squaredDistances.AsSpan(0, nodes.Length).Sort(nodes);
        return nodes;
    }

    /// <summary>
    /// A counting sort. Each bucket's entry first marks its end, and moves back to its start as it fills.
    /// </summary>
    private void SortIntoBuckets(ReadOnlySpan<Point2> points)
    {
        foreach (Point2 point in points)
            firstInBucket[BucketOf(point)]++;
        for (int bucket = 1; bucket < firstInBucket.Length; bucket++)
            firstInBucket[bucket] += firstInBucket[bucket - 1];
        for (int node = points.Length - 1; node >= 0; node--)
        {
            int bucket = BucketOf(points[node]);
            firstInBucket[bucket]--;
            int slot = firstInBucket[bucket];
            sorted[slot] = points[node];
            nodeAt[slot] = node;
        }
    }

    /// <summary>
    /// Lists the points within a radius, without branching on which they are, and returns their count.
    /// </summary>
    private int Gather(Point2 place, double radius)
    {
        int count = 0;
        int left = Column(place.X - radius);
        int right = Column(place.X + radius);
        int top = Row(place.Y + radius);
        for (int row = Row(place.Y - radius); row <= top; row++)
        {
            int first = firstInBucket[row * columns + left];
            int end = firstInBucket[row * columns + right + 1];
            for (int slot = first; slot < end; slot++)
            {
                double squared = (sorted[slot] - place).LengthSquared;
                found[count] = nodeAt[slot];
                squaredDistances[count] = squared;
                count += squared <= radius * radius ? 1 : 0;
            }
        }

        return count;
    }

    /// <summary>
    /// The rank-th least of the distances gathered. A histogram narrows it to a few, which are then sorted.
    /// </summary>
    private double Rank(int gathered, int rank)
    {
        Span<int> counts = stackalloc int[HistogramBins + 1];
        ReadOnlySpan<double> distances = squaredDistances.AsSpan(0, gathered);
        double scale = HistogramBins / (searchRadius * searchRadius);
        foreach (double squared in distances)
            counts[(int)(squared * scale)]++;

        int bin = 0;
        while (rank > counts[bin])
        {
            rank -= counts[bin];
            bin++;
        }

        int inBin = 0;
        foreach (double squared in distances)
        {
            scratch[inBin] = squared;
            inBin += (int)(squared * scale) == bin ? 1 : 0;
        }

        scratch.AsSpan(0, inBin).Sort();
        return scratch[rank - 1];
    }

    private int BucketOf(Point2 point) => Row(point.Y) * columns + Column(point.X);

    private int Column(double x) => Math.Clamp((int)((x - corner.X) * bucketsPerMetre), 0, columns - 1);

    private int Row(double y) => Math.Clamp((int)((y - corner.Y) * bucketsPerMetre), 0, rows - 1);
}
