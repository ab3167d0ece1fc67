using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>The ground within a threat's range and sector. Points are given from the threat.</summary>
internal readonly struct FieldOfView
{
    private readonly double range;
    private readonly bool isWide;

    public FieldOfView(Threat threat)
    {
        range = threat.Range;
        if (threat.Sector is not { WidthDegrees: < 360 } sector)
            return;
        HasSector = true;
        isWide = sector.WidthDegrees > 180;
        RightEdge = Point2.Polar(1, (sector.YawDegrees - sector.WidthDegrees / 2) * Angles.Degree);
        LeftEdge = Point2.Polar(1, (sector.YawDegrees + sector.WidthDegrees / 2) * Angles.Degree);
    }

    public bool HasSector { get; }

    public bool IsUnbounded => !HasSector && double.IsInfinity(range);

    /// <summary>A unit vector along the sector's clockwise edge.</summary>
    public Point2 RightEdge { get; }

    public Point2 LeftEdge { get; }

    public bool Contains(Point2 point)
    {
        if (point.LengthSquared > range * range)
            return false;
        bool isPastRightEdge = RightEdge.Cross(point) >= 0;
        bool isShortOfLeftEdge = point.Cross(LeftEdge) >= 0;
        return isWide ? isPastRightEdge || isShortOfLeftEdge : isPastRightEdge && isShortOfLeftEdge;
    }

    /// <summary>The parts of a segment that lie within it. Either may be empty, and they do not overlap.</summary>
    public (Stretch First, Stretch Second) Cut(Point2 from, Point2 to)
    {
        Stretch inRange = WithinRange(from, to);
        if (!HasSector || inRange.IsEmpty)
            return (inRange, default);
        Stretch pastRightEdge = inRange.WhereNotNegative(RightEdge.Cross(from), RightEdge.Cross(to));
        if (!isWide)
            return (pastRightEdge.WhereNotNegative(from.Cross(LeftEdge), to.Cross(LeftEdge)), default);

        // A wide sector is the half plane past its right edge, and a narrow sector in the other half.
        Stretch rest = inRange.Without(pastRightEdge);
        return (pastRightEdge, rest.WhereNotNegative(from.Cross(LeftEdge), to.Cross(LeftEdge)));
    }

    private Stretch WithinRange(Point2 from, Point2 to)
    {
        double squaredRange = range * range;
        if (from.LengthSquared <= squaredRange && to.LengthSquared <= squaredRange)
            return new Stretch(0, 1);
        Point2 step = to - from;
        double nearest = -from.Dot(step) / step.LengthSquared;
        double squaredHalfChord = squaredRange - (from + step * nearest).LengthSquared;
        if (!(squaredHalfChord > 0))
            return default;
        double half = Math.Sqrt(squaredHalfChord / step.LengthSquared);
        return new Stretch(Math.Max(nearest - half, 0), Math.Min(nearest + half, 1));
    }

    /// <summary>A part of a segment, between two fractions of its length.</summary>
    internal readonly record struct Stretch(double Start, double End)
    {
        public bool IsEmpty => Start >= End;

        /// <summary>The part where something that changes evenly along the whole segment is at least zero.</summary>
        public Stretch WhereNotNegative(double atFrom, double atTo)
        {
            if (atFrom >= 0 && atTo >= 0)
                return this;
            if (atFrom < 0 && atTo < 0)
                return default;
            double zero = atFrom / (atFrom - atTo);
            return atFrom < 0 ? new Stretch(Math.Max(Start, zero), End) : new Stretch(Start, Math.Min(End, zero));
        }

        /// <summary>What is left without a part that lies at one end.</summary>
        public Stretch Without(Stretch part)
        {
            if (part.IsEmpty)
                return this;
            return part.Start > Start ? new Stretch(Start, part.Start) : new Stretch(part.End, End);
        }
    }
}
