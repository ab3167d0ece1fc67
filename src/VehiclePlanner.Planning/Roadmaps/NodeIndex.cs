using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>Finds the points nearest to a place, through a grid of buckets. One thread at a time may ask.</summary>
internal sealed class NodeIndex
{
    private readonly Point2 corner;
    private readonly double bucketsPerMetre;
    private readonly int columns;
    private readonly int rows;
    private readonly int[] firstInBucket;
    private readonly int[] nodeAt;
    private readonly int[] found;
    private readonly Point2[] sorted;
    private readonly double[] squaredDistances;
    private readonly double[] scratch;
    private double guess;

    public NodeIndex(ReadOnlySpan<Point2> points)
    {
        Point2 low = points.IsEmpty ? default : points[0];
        Point2 high = low;
        foreach (Point2 point in points)
            (low, high) = (
                new(Math.Min(low.X, point.X), Math.Min(low.Y, point.Y)),
                new(Math.Max(high.X, point.X), Math.Max(high.Y, point.Y))
            );
        Point2 size = high - low;
        double side = Math.Max(
            Math.Sqrt(size.X * size.Y / (points.Length + 1)),
            (size.X + size.Y + 1e-3) / (points.Length + 1)
        );
        (corner, bucketsPerMetre, guess) = (low, 1 / side, side);
        (columns, rows) = ((int)(size.X * bucketsPerMetre) + 1, (int)(size.Y * bucketsPerMetre) + 1);

        firstInBucket = new int[columns * rows + 1];
        foreach (Point2 point in points)
            firstInBucket[Row(point.Y) * columns + Column(point.X)]++;
        for (int bucket = 1; bucket < firstInBucket.Length; bucket++)
            firstInBucket[bucket] += firstInBucket[bucket - 1];
        (sorted, nodeAt) = (new Point2[points.Length], new int[points.Length]);
        for (int node = points.Length - 1; node >= 0; node--)
        {
            int place = --firstInBucket[Row(points[node].Y) * columns + Column(points[node].X)];
            (sorted[place], nodeAt[place]) = (points[node], node);
        }

        (found, squaredDistances, scratch) = (
            new int[points.Length + 1],
            new double[points.Length + 1],
            new double[points.Length + 1]
        );
    }

    /// <summary>The nearest points in no special order, and any that tie with the farthest of them. Valid until the next call.</summary>
    public Span<int> Nearest(Point2 place, int count, out double squaredReach)
    {
        count = Math.Min(count, sorted.Length);
        squaredReach = 0;
        if (count == 0)
            return [];
        int within;
        while ((within = Gather(place, guess)) < count)
            guess *= 1.3;
        squaredReach = Rank(within, count);

        // Successive calls are for places close together, so this one's reach is a good start for the next.
        guess = Math.Max(1.15 * Math.Sqrt(squaredReach), 0.01 / bucketsPerMetre);
        int kept = 0;
        for (int index = 0; index < within; index++)
        {
            (found[kept], squaredDistances[kept]) = (found[index], squaredDistances[index]);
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

    private int Gather(Point2 place, double radius)
    {
        int count = 0;
        int left = Column(place.X - radius);
        int right = Column(place.X + radius);
        int top = Row(place.Y + radius);
        for (int row = Row(place.Y - radius); row <= top; row++)
        {
            for (
                int at = firstInBucket[row * columns + left], end = firstInBucket[row * columns + right + 1];
                at < end;
                at++
            )
            {
                double squared = (sorted[at] - place).LengthSquared;
                (found[count], squaredDistances[count]) = (nodeAt[at], squared);
                count += squared <= radius * radius ? 1 : 0;
            }
        }

        return count;
    }

    /// <summary>The rank-th least of the distances gathered. A histogram narrows it to a few, which are then sorted.</summary>
    private double Rank(int gathered, int rank)
    {
        const int bins = 32;
        Span<int> counts = stackalloc int[bins + 1];
        ReadOnlySpan<double> distances = squaredDistances.AsSpan(0, gathered);
        double scale = bins / (guess * guess);
        foreach (double squared in distances)
            counts[(int)(squared * scale)]++;
        int bin = 0;
        int few = 0;
        for (; rank > counts[bin]; bin++)
            rank -= counts[bin];
        foreach (double squared in distances)
        {
            scratch[few] = squared;
            few += (int)(squared * scale) == bin ? 1 : 0;
        }

        scratch.AsSpan(0, few).Sort();
        return scratch[rank - 1];
    }

    private int Column(double x) => Math.Clamp((int)((x - corner.X) * bucketsPerMetre), 0, columns - 1);

    private int Row(double y) => Math.Clamp((int)((y - corner.Y) * bucketsPerMetre), 0, rows - 1);
}
