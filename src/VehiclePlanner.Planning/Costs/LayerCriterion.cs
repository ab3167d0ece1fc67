using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>A cost layer that is a cost of its own.</summary>
internal sealed class LayerCriterion(CostLayer layer) : Criterion(layer.Name)
{
    public CostLayer Layer => layer;

    public override double Along(Point2 from, Point2 to) => layer.Along(from, to, from.DistanceTo(to));

    public override double MostPerMetreAt(Point2 point) => layer.LevelAt(point);
}
