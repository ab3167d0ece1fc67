using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>A cost layer that adds to exposure.</summary>
internal sealed class LayerTerm(CostLayer layer) : ExposureTerm
{
    public CostLayer Layer => layer;

    // Every cell along the segment is looked up.
    public override int WorkPerSegment => 32;

    public override bool HasEdges => true;

    public override double LevelAt(Point2 point) => layer.LevelAt(point);

    public override double Along(Point2 from, Point2 to, double length) => layer.Along(from, to, length);

    public override bool CostsSameAs(ExposureTerm other) => other is LayerTerm term && term.Layer == layer;
}
