namespace VehiclePlanner.Maps;

/// <summary>A point or a displacement in the plane.</summary>
/// <param name="X">Metres along the frame's x axis.</param>
/// <param name="Y">Metres along the frame's y axis.</param>
public readonly record struct Point2(double X, double Y)
{
    internal double LengthSquared => X * X + Y * Y;

    internal double Length => Math.Sqrt(LengthSquared);

    internal double Bearing => Math.Atan2(Y, X);

    /// <summary>The sum of two displacements.</summary>
    public static Point2 operator +(Point2 a, Point2 b) => new(a.X + b.X, a.Y + b.Y);

    /// <summary>The displacement from <paramref name="b"/> to <paramref name="a"/>.</summary>
    public static Point2 operator -(Point2 a, Point2 b) => new(a.X - b.X, a.Y - b.Y);

    /// <summary>A scaled displacement.</summary>
    public static Point2 operator *(Point2 a, double factor) => new(a.X * factor, a.Y * factor);

    /// <summary>The straight-line distance to another point.</summary>
    public double DistanceTo(Point2 other) => (other - this).Length;

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"({X:0.##}, {Y:0.##})");

    internal static Point2 Polar(double length, double bearing)
    {
        (double sin, double cos) = Math.SinCos(bearing);
        return new(length * cos, length * sin);
    }

    internal double Dot(Point2 other) => X * other.X + Y * other.Y;

    internal double Cross(Point2 other) => X * other.Y - Y * other.X;

    internal Point2 Toward(Point2 other, double fraction) => this + (other - this) * fraction;

    /// <summary>Rotates by the angle whose cosine and sine are <paramref name="unit"/>'s coordinates.</summary>
    internal Point2 Rotated(Point2 unit) => new(X * unit.X - Y * unit.Y, X * unit.Y + Y * unit.X);

    /// <summary>How far along the segment, from 0 to 1, its nearest point lies.</summary>
    internal double FractionAlong(Point2 from, Point2 to)
    {
        Point2 along = to - from;
        return along.LengthSquared > 0 ? Math.Clamp((this - from).Dot(along) / along.LengthSquared, 0, 1) : 0;
    }

    internal double SquaredDistanceToSegment(Point2 from, Point2 to) =>
        (this - from.Toward(to, FractionAlong(from, to))).LengthSquared;
}
