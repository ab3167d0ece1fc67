namespace VehiclePlanner.Maps;

/// <summary>Segments in nested boxes, so that a question about one place meets few of them.</summary>
/// <remarks>
/// A node is a run of the segments. Its children are the two halves of that run, and are numbered as in a heap.
/// </remarks>
internal sealed class SegmentTree
{
    private const int LeafSegments = 4;
    private const int Root = 1;

    private readonly Segment[] segments;
    private readonly Box[] boxes;

    public SegmentTree(IEnumerable<Segment> all)
    {
        segments = [.. all];
        boxes = new Box[segments.Length + 2];
        if (!IsEmpty)
            Build(Root, 0, segments.Length);
    }

    public bool IsEmpty => segments.Length == 0;

    /// <summary>From a segment to the nearest of these, or <paramref name="enough"/> if that is farther.</summary>
    public double DistanceTo(Segment segment, double enough)
    {
        if (IsEmpty || enough <= 0)
            return enough;
        double squared = SquaredDistance(Root, 0, segments.Length, segment, Box.Of(segment), enough * enough);
        return squared < enough * enough ? Math.Sqrt(squared) : enough;
    }

    /// <summary>Whether a point is in any polygon, if the segments are the edges of counter-clockwise ones.</summary>
    public bool Encloses(Point2 point) => !IsEmpty && Winding(Root, 0, segments.Length, point) > 0;

    /// <summary>Adds at least all those that come within a distance of a segment.</summary>
    public void CollectNear(Segment segment, double distance, List<Segment> found)
    {
        if (!IsEmpty)
            Collect(Root, 0, segments.Length, Box.Of(segment), distance * distance, found);
    }

    private void Build(int node, int first, int count)
    {
        Segment[] run = segments[first..(first + count)];
        Box box = run.Select(Box.Of).Aggregate((all, one) => all.With(one));
        boxes[node] = box;
        if (count <= LeafSegments)
            return;

        bool isWide = box.Right - box.Left > box.Top - box.Bottom;
        double[] places = Array.ConvertAll(run, segment => isWide ? segment.Middle.X : segment.Middle.Y);
        places.AsSpan().Sort(segments.AsSpan(first, count));
        int half = count / 2;
        Build(2 * node, first, half);
        Build(2 * node + 1, first + half, count - half);
    }

    private double SquaredDistance(int node, int first, int count, in Segment segment, in Box bounds, double best)
    {
        if (boxes[node].SquaredGapTo(bounds) >= best)
            return best;
        if (count <= LeafSegments)
        {
            foreach (Segment other in segments.AsSpan(first, count))
                best = Math.Min(best, other.SquaredDistanceTo(segment));
            return best;
        }

        // The nearer half goes first, since it may rule out the other.
        int half = count / 2;
        if (boxes[2 * node].SquaredGapTo(bounds) <= boxes[2 * node + 1].SquaredGapTo(bounds))
        {
            best = SquaredDistance(2 * node, first, half, segment, bounds, best);
            return SquaredDistance(2 * node + 1, first + half, count - half, segment, bounds, best);
        }

        best = SquaredDistance(2 * node + 1, first + half, count - half, segment, bounds, best);
        return SquaredDistance(2 * node, first, half, segment, bounds, best);
    }

    /// <summary>Of the segments that a ray along +x meets, those that lead up less those that lead down.</summary>
    private int Winding(int node, int first, int count, Point2 point)
    {
        ref Box box = ref boxes[node];
        if (point.Y < box.Bottom || point.Y >= box.Top || point.X > box.Right)
            return 0;
        if (count > LeafSegments)
        {
            int half = count / 2;
            return Winding(2 * node, first, half, point) + Winding(2 * node + 1, first + half, count - half, point);
        }

        int winding = 0;
        foreach (Segment edge in segments.AsSpan(first, count))
        {
            if (edge.From.Y <= point.Y && edge.To.Y > point.Y && edge.SideOf(point) > 0)
                winding++;
            else if (edge.To.Y <= point.Y && edge.From.Y > point.Y && edge.SideOf(point) < 0)
                winding--;
        }

        return winding;
    }

    private void Collect(int node, int first, int count, in Box bounds, double squaredDistance, List<Segment> found)
    {
        if (boxes[node].SquaredGapTo(bounds) > squaredDistance)
            return;
        if (count <= LeafSegments)
        {
            found.AddRange(segments.AsSpan(first, count));
            return;
        }

        int half = count / 2;
        Collect(2 * node, first, half, bounds, squaredDistance, found);
        Collect(2 * node + 1, first + half, count - half, bounds, squaredDistance, found);
    }

    private readonly record struct Box(double Left, double Bottom, double Right, double Top)
    {
        public static Box Of(Segment segment) => At(segment.From).With(At(segment.To));

        public Box With(Box other) =>
            new(
                double.MinNative(Left, other.Left),
                double.MinNative(Bottom, other.Bottom),
                double.MaxNative(Right, other.Right),
                double.MaxNative(Top, other.Top)
            );

        public double SquaredGapTo(in Box other)
        {
            double across = double.MaxNative(double.MaxNative(Left - other.Right, other.Left - Right), 0);
            double up = double.MaxNative(double.MaxNative(Bottom - other.Top, other.Bottom - Top), 0);
            return across * across + up * up;
        }

        private static Box At(Point2 point) => new(point.X, point.Y, point.X, point.Y);
    }
}
