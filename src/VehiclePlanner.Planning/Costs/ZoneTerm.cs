using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>An exposure zone: one level inside a polygon, and none outside it.</summary>
internal sealed class ZoneTerm : ExposureTerm
{
    private readonly Point2[] corners;
    private readonly double level;

    // The box round the polygon.
    private readonly Point2 low;
    private readonly Point2 high;

    public ZoneTerm(Zone zone)
    {
        corners = zone.Polygon;
        level = zone.Level;
        low = new Point2(corners.Min(corner => corner.X), corners.Min(corner => corner.Y));
        high = new Point2(corners.Max(corner => corner.X), corners.Max(corner => corner.Y));
    }

    public override int WorkPerSegment => 2 + corners.Length / 4;

    public override bool HasEdges => true;

    public override double LevelAt(Point2 point)
    {
        if (MissesBox(point, point))
            return 0;
        return Cross(point, new Point2(1, 0), [], out _) ? level : 0;
    }

    public override double Along(Point2 from, Point2 to, double length)
    {
        if (length == 0 || MissesBox(from, to))
            return 0;
        Span<double> crossings = stackalloc double[corners.Length];
        bool isInside = Cross(from, to - from, crossings, out int count);
        crossings = crossings[..count];
        crossings.Sort();

        double inside = 0;
        double previous = 0;
        foreach (double crossing in crossings)
        {
            if (isInside)
                inside += crossing - previous;
            isInside = !isInside;
            previous = crossing;
        }

        if (isInside)
            inside += 1 - previous;
        return level * inside * length;
    }

    public override bool CostsSameAs(ExposureTerm other) =>
        other is ZoneTerm term && term.level == level && term.corners.AsSpan().SequenceEqual(corners);

    private bool MissesBox(Point2 a, Point2 b) =>
        (a.X < low.X && b.X < low.X)
        || (a.X > high.X && b.X > high.X)
        || (a.Y < low.Y && b.Y < low.Y)
        || (a.Y > high.Y && b.Y > high.Y);

    /// <summary>
    /// Lists the fractions of a step at which it crosses the polygon's sides, as far as there is room for them.
    /// </summary>
    /// <returns>
    /// Whether the start is inside, which it is if the line crosses an odd number of sides behind it.
    /// </returns>
    private bool Cross(Point2 start, Point2 step, Span<double> crossings, out int count)
    {
        count = 0;
        bool startsInside = false;
        Point2 previous = corners[^1] - start;
        double previousSide = step.Cross(previous);
        foreach (Point2 corner in corners)
        {
            Point2 next = corner - start;
            double nextSide = step.Cross(next);
            if ((previousSide > 0) != (nextSide > 0))
            {
                double fraction = previous.Cross(next) / (nextSide - previousSide);
                if (fraction <= 0)
                    startsInside = !startsInside;
                else if (fraction < 1 && count < crossings.Length)
                    crossings[count++] = fraction;
            }

            previous = next;
            previousSide = nextSide;
        }

        return startsInside;
    }
}
