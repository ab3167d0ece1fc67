using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>A source of exposure. Its level is s / d² at a distance d, held constant inside r and beyond R.</summary>
/// <param name="Id">The operator's name for it.</param>
/// <param name="Position">In the map frame.</param>
/// <param name="Severity">The paper's s.</param>
/// <param name="MinRadius">The paper's r.</param>
/// <param name="MaxRadius">The paper's R.</param>
/// <param name="LineOfSight">Whether the map's walls give cover from it.</param>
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

    // Of the angle that a segment spans as seen from the threat. Below it, a series stands in for the arctangent.
    private const double SmallAngleTangent = 0.1;

    internal static Threat[] ReadAll(Field list, int maxCount = PlannerLimits.Threats)
    {
        List<Threat> threats = [];
        foreach (Field item in list.Items(maxCount))
        {
            var threat = new Threat(
                item.Optional("id")?.Text(DocumentLimits.NameLength) ?? $"threat-{threats.Count + 1}",
                item.Point(),
                item.Optional("severity")?.Number(0, MaxSeverity) ?? 1,
                item.Optional("minRadius")?.Number(0, MapLimits.Coordinate) ?? 0,
                item.Optional("maxRadius")?.Number(SmallestMaxRadiusMetres, MapLimits.Coordinate)
                    ?? double.PositiveInfinity,
                item.Optional("lineOfSight")?.Flag() ?? false
            );
            if (threat.MaxRadius < threat.MinRadius)
                throw item["maxRadius"].Error("must not be less than minRadius.");
            if (threats.Exists(other => other.Id == threat.Id))
                throw item.Error($"repeats the id {UserText.Quote(threat.Id)}.");
            threats.Add(threat);
        }

        return [.. threats];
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

        return null;
    }

    internal double LevelAt(Point2 point)
    {
        if (Severity == 0)
            return 0;
        double squaredDistance = (point - Position).LengthSquared;
        return Severity / Math.Clamp(squaredDistance, MinRadius * MinRadius, MaxRadius * MaxRadius);
    }

    /// <summary>
    /// The integral of the level along a segment, in closed form. It is infinite through a threat with r = 0.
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
