using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>The distance, for code that treats it like a further criterion.</summary>
internal sealed class DistanceCriterion() : Criterion(DistanceName)
{
    public override double Along(Point2 from, Point2 to) => from.DistanceTo(to);

    public override double MostPerMetreAt(Point2 point) => 1;
}
