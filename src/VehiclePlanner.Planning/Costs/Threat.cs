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
    internal const double MostSeverity = 1e6;

    internal static Threat[] ReadAll(Field list, int most = PlannerLimits.Threats)
    {
        List<Threat> threats = [];
        foreach (Field item in list.Items(most))
        {
            var threat = new Threat(
                item.Optional("id")?.Text(DocumentLimits.NameLength) ?? $"threat-{threats.Count + 1}",
                item.Point(),
                item.Optional("severity")?.Number(0, MostSeverity) ?? 1,
                item.Optional("minRadius")?.Number(0, MapLimits.Coordinate) ?? 0,
                item.Optional("maxRadius")?.Number(1e-3, MapLimits.Coordinate) ?? double.PositiveInfinity,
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
    internal string? DoubtOn(OccupancyGrid map) =>
        !map.Contains(Position)
            ? $"The threat {UserText.Quote(Id)} at {Position} is off the map. Check that it is given in metres."
        : LineOfSight && OccupancyGrid.IsSolid(map.At(Position))
            ? $"The observer {UserText.Quote(Id)} stands in a wall, where it sees little or nothing. Move it, or switch its line of sight off."
        : null;

    internal double LevelAt(Point2 point) =>
        Severity == 0
            ? 0
            : Severity / Math.Clamp((point - Position).LengthSquared, MinRadius * MinRadius, MaxRadius * MaxRadius);

    /// <summary>The integral of the level along a segment, in closed form. It is infinite through a threat with r = 0.</summary>
    internal double Along(Point2 from, Point2 to, double length)
    {
        if (Severity == 0 || length == 0)
            return 0;
        Point2 a = from - Position;
        Point2 b = to - Position;
        double inner = MinRadius == 0 ? 0 : MinRadius + length;
        double outer = MaxRadius - length;
        bool staysBetweenRadii = outer > 0 && a.LengthSquared >= inner * inner && a.LengthSquared <= outer * outer;
        if (staysBetweenRadii)
            return Severity * InverseSquare(length, Math.Abs(a.Cross(b)), a.Dot(b));

        // Positions along the line count from the point nearest to the threat; the level is symmetric about it.
        double offset = Math.Abs(a.Cross(b)) / length;
        double start = a.Dot(b - a) / length;
        double end = start + length;
        return Severity
            * (
                start >= 0 ? Outward(offset, start, end)
                : end <= 0 ? Outward(offset, -end, -start)
                : Outward(offset, 0, -start) + Outward(offset, 0, end)
            );
    }

    /// <summary>The integral of 1 / d² over a segment, from the cross and dot products of the rays to its ends.</summary>
    private static double InverseSquare(double length, double cross, double dot)
    {
        if (cross >= 0.1 * dot)
            return cross == 0 ? double.PositiveInfinity : length * Math.Atan2(cross, dot) / cross;

        // The series of atan(x) / x is faster, and stays finite for a segment in line with the threat.
        double inverse = 1 / dot;
        double x2 = cross * inverse * (cross * inverse);
        return length
            * inverse
            * (1 - x2 * (1.0 / 3 - x2 * (1.0 / 5 - x2 * (1.0 / 7 - x2 * (1.0 / 9 - x2 * (1.0 / 11))))));
    }

    private double Outward(double offset, double start, double end)
    {
        double Crossing(double radius) =>
            Math.Clamp(Math.Sqrt(Math.Max(radius * radius - offset * offset, 0)), start, end);

        double inner = Crossing(MinRadius);
        double outer = Crossing(MaxRadius);
        double between = outer - inner;
        return (inner > start ? (inner - start) / (MinRadius * MinRadius) : 0)
            + (between > 0 ? InverseSquare(between, offset * between, offset * offset + inner * outer) : 0)
            + (end - outer) / (MaxRadius * MaxRadius);
    }
}
