using System.Runtime.CompilerServices;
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
    private readonly int[] histogram = new int[HistogramBins + 1];
    private double searchRadius;

    public NodeIndex(ReadOnlySpan<Point2> points)
    {
        Point2 low = points.IsEmpty ? default : points[0];
        Point2 high = low;
        foreach (Point2 point in points)
        {
            low = new Point2(double.MinNative(low.X, point.X), double.MinNative(low.Y, point.Y));
            high = new Point2(double.MaxNative(high.X, point.X), double.MaxNative(high.Y, point.Y));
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

        sorted = GC.AllocateUninitializedArray<Point2>(points.Length);
        nodeAt = new int[points.Length];
        firstInBucket = new int[columns * rows + 1];
        SortIntoBuckets(points);

        found = GC.AllocateUninitializedArray<int>(points.Length + 1);
        squaredDistances = GC.AllocateUninitializedArray<double>(points.Length + 1);
        scratch = GC.AllocateUninitializedArray<double>(points.Length + 1);
    }

    /// <summary>Its first entries are those of the points that <see cref="Nearest"/> last returned.</summary>
    public ReadOnlySpan<double> SquaredDistances => squaredDistances;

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
        searchRadius = double.MaxNative(RadiusMargin * Math.Sqrt(squaredReach), MinRadiusBuckets / bucketsPerMetre);
        return KeepWithin(squaredReach, within);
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

    /// <summary>Lists the points within a radius, and returns their count.</summary>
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
            count = GatherSlots(first, end, place, radius * radius, count);
        }

        return count;
    }

    /// <summary>Which points are near enough is unpredictable, so they are picked out without branching.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int GatherSlots(int first, int end, Point2 place, double squaredRadius, int count)
    {
        ReadOnlySpan<Point2> points = sorted.AsSpan(first, end - first);
        ReadOnlySpan<int> nodes = nodeAt.AsSpan(first, points.Length);
        Span<int> keptNodes = found;
        Span<double> keptDistances = squaredDistances.AsSpan(0, keptNodes.Length);
        for (int slot = 0; slot < points.Length; slot++)
        {
            double squared = (points[slot] - place).LengthSquared;
            keptNodes[count] = nodes[slot];
            keptDistances[count] = squared;
            count += Unsafe.BitCast<bool, byte>(squaredRadius >= squared);
        }

        return count;
    }

    private Span<int> KeepWithin(double squaredReach, int gathered)
    {
        Span<int> nodes = found.AsSpan(0, gathered);
        Span<double> distances = squaredDistances.AsSpan(0, nodes.Length);
        int kept = 0;
        for (int index = 0; index < nodes.Length; index++)
        {
            double squared = distances[index];
            nodes[kept] = nodes[index];
            distances[kept] = squared;
            kept += Unsafe.BitCast<bool, byte>(squaredReach >= squared);
        }

        return nodes[..kept];
    }

    /// <summary>
    /// The rank-th least of the distances gathered. A histogram narrows it to a few, which are then sorted.
    /// </summary>
    private double Rank(int gathered, int rank)
    {
        Span<int> counts = histogram;
        counts.Clear();
        ReadOnlySpan<double> distances = squaredDistances.AsSpan(0, gathered);
        double scale = HistogramBins / (searchRadius * searchRadius);
        foreach (double squared in distances)
            counts[double.ConvertToIntegerNative<int>(squared * scale)]++;

        // Few more were gathered than are wanted, so the bin is near the top.
        int bin = HistogramBins + 1;
        int belowBin = gathered;
        while (belowBin >= rank)
        {
            bin--;
            belowBin -= counts[bin];
        }

        Span<double> picked = scratch;
        int inBin = 0;
        foreach (double squared in distances)
        {
            picked[inBin] = squared;
            inBin += Unsafe.BitCast<bool, byte>(double.ConvertToIntegerNative<int>(squared * scale) == bin);
        }

        return NthLeast(picked[..inBin], rank - belowBin - 1);
    }

    /// <summary>Counting from zero. There are mostly just one or two values, which need no sorting.</summary>
    private static double NthLeast(Span<double> values, int place)
    {
        if (values.Length > 2)
        {
            values.Sort();
            return values[place];
        }

        double last = values[^1];
        values[^1] = double.MaxNative(values[0], last);
        values[0] = double.MinNative(values[0], last);
        return values[place];
    }

    private int BucketOf(Point2 point) => Row(point.Y) * columns + Column(point.X);

    private int Column(double x) => BucketAlong(x - corner.X, columns);

    private int Row(double y) => BucketAlong(y - corner.Y, rows);

    /// <summary>A place beyond the buckets belongs to the nearest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int BucketAlong(double metres, int count)
    {
        double within = double.MinNative(double.MaxNative(metres * bucketsPerMetre, 0), count - 1);
        return double.ConvertToIntegerNative<int>(within);
    }
}
