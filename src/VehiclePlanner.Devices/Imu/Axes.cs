namespace VehiclePlanner.Devices;

/// <summary>A vector in a sensor's own axes.</summary>
internal readonly record struct Axes(double X, double Y, double Z)
{
    public double Length => Math.Sqrt(Dot(this));

    public static Axes operator *(Axes a, double factor) => new(a.X * factor, a.Y * factor, a.Z * factor);

    public double Dot(Axes other) => X * other.X + Y * other.Y + Z * other.Z;

    public override string ToString() => FormattableString.Invariant($"({X:0.0}, {Y:0.0}, {Z:0.0})");
}
