using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>A threat whose position is known, and which nothing gives cover from.</summary>
internal sealed class ThreatTerm(Threat threat) : ExposureTerm
{
    private readonly Threat unnamed = threat with { Id = "" };
    private readonly FieldOfView view = new(threat);

    public override int WorkPerSegment => view.IsUnbounded ? 4 : 8;

    public override bool HasEdges => !view.IsUnbounded;

    public override Threat? PlainThreat => view.IsUnbounded ? threat : null;

    public override double LevelAt(Point2 point) => view.Contains(point - threat.Position) ? threat.LevelAt(point) : 0;

    public override double Along(Point2 from, Point2 to, double length)
    {
        if (view.IsUnbounded)
            return threat.Along(from, to, length);
        (FieldOfView.Stretch first, FieldOfView.Stretch second) = view.Cut(
            from - threat.Position,
            to - threat.Position
        );
        return Along(first, from, to, length) + Along(second, from, to, length);
    }

    public override bool CostsSameAs(ExposureTerm other) => other is ThreatTerm term && term.unnamed == unnamed;

    private double Along(FieldOfView.Stretch part, Point2 from, Point2 to, double length)
    {
        if (part.IsEmpty)
            return 0;
        return threat.Along(from.Toward(to, part.Start), from.Toward(to, part.End), (part.End - part.Start) * length);
    }
}
