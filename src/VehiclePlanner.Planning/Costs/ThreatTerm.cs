using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>A threat that nothing gives cover from.</summary>
internal sealed class ThreatTerm(Threat threat) : ExposureTerm
{
    private readonly Threat unnamed = threat with { Id = "" };

    public override int WorkPerSegment => 4;

    public override bool HasEdges => false;

    public override Threat? PlainThreat => threat;

    public override double LevelAt(Point2 point) => threat.LevelAt(point);

    public override double Along(Point2 from, Point2 to, double length) => threat.Along(from, to, length);

    public override bool CostsSameAs(ExposureTerm other) => other is ThreatTerm term && term.unnamed == unnamed;
}
