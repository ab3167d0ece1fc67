namespace VehiclePlanner.Maps;

/// <summary>A straight line between two points, which may be the same.</summary>
internal readonly record struct Segment(Point2 From, Point2 To)
{
    public Point2 Middle => From.Toward(To, 0.5);

    public double Length => From.DistanceTo(To);

    /// <summary>Positive to the left of the line, and negative to its right.</summary>
    public double SideOf(Point2 point) => (To - From).Cross(point - From);

    /// <summary>Whether each has its ends on opposite sides of the other. A mere touch is no crossing.</summary>
    public bool Crosses(Segment other) =>
        SideOf(other.From) * SideOf(other.To) < 0 && other.SideOf(From) * other.SideOf(To) < 0;

    /// <summary>How far along this one, from 0 to 1, it meets a segment that it crosses.</summary>
    public double FractionAtCrossing(Segment other) => other.SideOf(From) / (other.SideOf(From) - other.SideOf(To));

    public double SquaredDistanceTo(Segment other)
    {
        double fromEnds = other.From.SquaredDistanceToSegment(From, To);
        if (other.From == other.To)
            return fromEnds;
        if (Crosses(other))
            return 0;
        fromEnds = Math.Min(fromEnds, other.To.SquaredDistanceToSegment(From, To));
        fromEnds = Math.Min(fromEnds, From.SquaredDistanceToSegment(other.From, other.To));
        return Math.Min(fromEnds, To.SquaredDistanceToSegment(other.From, other.To));
    }
}
