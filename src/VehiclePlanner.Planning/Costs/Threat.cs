using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>A source of exposure. Its level is s / d² at a distance d, held constant inside r and beyond R.</summary>
/// <param name="Id">The operator's name for it.</param>
/// <param name="Position">In the map frame.</param>
/// <param name="Severity">The paper's s.</param>
/// <param name="MinRadius">The paper's r.</param>
/// <param name="MaxRadius">The paper's R.</param>
/// <param name="LineOfSight">Whether the map's walls and terrain give cover from it.</param>
public sealed record Threat(
    string Id,
    Point2 Position,
    double Severity,
    double MinRadius = 0,
    double MaxRadius = double.PositiveInfinity,
    bool LineOfSight = false
)
{
    internal const double MaxSeverity = 1e6;
    internal const double SmallestMaxRadiusMetres = 1e-3;
    internal const double SmallestRangeMetres = 1e-3;
    internal const double SmallestSectorDegrees = 1e-3;
    internal const double MaxSigmaMetres = 1e4;
    internal const double DefaultHeightMetres = 2;
    internal const double MaxHeightMetres = 1e4;

    // A position that is known better than this counts as exact.
    private const double SmallestSigmaMetres = 1e-3;

    // The least r of an uncertain threat.
    private const double LeastRadiusSigmas = 0.01;

    // With that r, the mean level is at most this many times s / d², and this many times s / sigma².
    private const double MeanBound = 6;

    // Of the angle that a segment spans as seen from the threat. Below it, a series stands in for the arctangent.
    private const double SmallAngleTangent = 0.1;

    /// <summary>In metres. It causes no exposure beyond this.</summary>
    public double Range { get; init; } = double.PositiveInfinity;

    /// <summary>It causes no exposure outside this. Null if it looks all round.</summary>
    public Sector? Sector { get; init; }

    /// <summary>
    /// The standard deviation of its position along each axis, in metres. Its level is the mean over where it may be.
    /// </summary>
    public double Sigma { get; init; }

    /// <summary>
    /// Of its eye above the ground, in metres. It counts with line of sight, on a map that has heights.
    /// </summary>
    public double Height { get; init; } = DefaultHeightMetres;

    /// <summary>
    /// Where it is on Earth, if it was given so and has yet to be put on a map. It has no position then.
    /// </summary>
    internal LatLon? Place { get; init; }

    internal bool IsUncertain => Sigma >= SmallestSigmaMetres;

    /// <summary>Whether it needs more than the constructor takes.</summary>
    internal bool HasDetails => this != new Threat(Id, Position, Severity, MinRadius, MaxRadius, LineOfSight);

    internal static Threat[] ReadAll(Field list, int maxCount = PlannerLimits.Threats) =>
        ThreatReader.ReadAll(list, maxCount);

    /// <summary>Puts those that were given by latitude and longitude in a map's frame.</summary>
    /// <returns>Null if there are any, and the map has no datum.</returns>
    internal static Threat[]? OnMap(Threat[] threats, Datum? datum)
    {
        if (datum is null)
            return Array.Exists(threats, threat => threat.Place is not null) ? null : threats;
        return Array.ConvertAll(threats, threat => threat.On(datum));
    }

    /// <summary>The same threat in the frame of a map.</summary>
    internal Threat On(Datum datum) =>
        Place is { } place ? this with { Position = datum.ToMap(place), Place = null } : this;

    /// <summary>
    /// The mean of s / d² over an uncertain position is infinite, unless it is held constant near by.
    /// </summary>
    internal Threat WithFiniteMean() =>
        this with
        {
            MinRadius = Math.Min(Math.Max(MinRadius, LeastRadiusSigmas * Sigma), MaxRadius),
        };

    /// <summary>A threat that needs no preparing, and whose level is nowhere below this one's.</summary>
    internal Threat AtWorst()
    {
        if (!IsUncertain)
            return this with { LineOfSight = false };
        double minRadius = Math.Min(Math.Max(Sigma, MinRadius * Math.Sqrt(MeanBound)), MaxRadius);
        return new Threat(Id, Position, MeanBound * Severity, minRadius, MaxRadius)
        {
            Range = Range + MeanLevel.MaxErrorSigmas * Sigma,
        };
    }

    /// <summary>Why this threat is probably not where it was meant to be; null if nothing suggests that.</summary>
    internal string? PlacementWarning(OccupancyGrid map)
    {
        if (!map.Contains(Position))
            return $"The threat {UserText.Quote(Id)} at {Position} is off the map. Check that it is given in metres.";
        if (LineOfSight && OccupancyGrid.IsSolid(map.At(Position)))
        {
            return $"The observer {UserText.Quote(Id)} stands in a wall, where it sees little or nothing. "
                + "Move it, or switch its line of sight off.";
        }

        if (LineOfSight && map.Heights is not null && double.IsNaN(map.HeightAt(Position)))
        {
            return $"The map has no height where the observer {UserText.Quote(Id)} stands, "
                + "so the terrain gives no cover from it. Move it onto known ground.";
        }

        return null;
    }

    /// <summary>The level in plain sight, without regard to range, sector or sigma.</summary>
    internal double LevelAt(Point2 point)
    {
        if (Severity == 0)
            return 0;
        double squaredDistance = (point - Position).LengthSquared;
        return Severity / Math.Clamp(squaredDistance, MinRadius * MinRadius, MaxRadius * MaxRadius);
    }

    /// <summary>
    /// The integral of that level along a segment, in closed form. It is infinite through a threat with r = 0.
    /// </summary>
    internal double Along(Point2 from, Point2 to, double length)
    {
        if (Severity == 0 || length == 0)
            return 0;
        Point2 a = from - Position;
        Point2 b = to - Position;

        // The usual case: the segment starts farther than its own length from both radii, so it crosses neither.
        double inner = MinRadius == 0 ? 0 : MinRadius + length;
        double outer = MaxRadius - length;
        bool staysBetweenRadii = outer > 0 && a.LengthSquared >= inner * inner && a.LengthSquared <= outer * outer;
        if (staysBetweenRadii)
            return Severity * InverseSquare(length, Math.Abs(a.Cross(b)), a.Dot(b));

        // Positions along the line count from the point nearest to the threat; the level is symmetric about it.
        double offset = Math.Abs(a.Cross(b)) / length;
        double start = a.Dot(b - a) / length;
        double end = start + length;
        if (start >= 0)
            return Severity * Outward(offset, start, end);
        if (end <= 0)
            return Severity * Outward(offset, -end, -start);
        return Severity * (Outward(offset, 0, -start) + Outward(offset, 0, end));
    }

    /// <summary>
    /// The integral of 1 / d² over a segment, from the cross and dot products of the rays to its ends.
    /// </summary>
    private static double InverseSquare(double length, double cross, double dot)
    {
        if (cross >= SmallAngleTangent * dot)
            return cross == 0 ? double.PositiveInfinity : length * Math.Atan2(cross, dot) / cross;

        // The series of atan(x) / x is faster, and stays finite for a segment in line with the threat.
        double inverse = 1 / dot;
        double x = cross * inverse;
        double x2 = x * x;
        double series = 1 - x2 * (1.0 / 3 - x2 * (1.0 / 5 - x2 * (1.0 / 7 - x2 * (1.0 / 9 - x2 * (1.0 / 11)))));
        return length * inverse * series;
    }

    /// <summary>
    /// The integral, for a severity of 1, over a stretch that leads away from the threat on a line that passes it at
    /// <paramref name="offset"/>.
    /// </summary>
    private double Outward(double offset, double start, double end)
    {
        double Crossing(double radius) =>
            Math.Clamp(Math.Sqrt(Math.Max(radius * radius - offset * offset, 0)), start, end);

        double inner = Crossing(MinRadius);
        double outer = Crossing(MaxRadius);
        double between = outer - inner;
        double insideMinRadius = inner > start ? (inner - start) / (MinRadius * MinRadius) : 0;
        double betweenRadii =
            between > 0 ? InverseSquare(between, offset * between, offset * offset + inner * outer) : 0;
        double beyondMaxRadius = (end - outer) / (MaxRadius * MaxRadius);
        return insideMinRadius + betweenRadii + beyondMaxRadius;
    }
}
