using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// A cost of a route that is not added to any other. It never changes, and any thread may read it. Lists of costs have
/// the distance first, then the exposure, and then the further criteria in their order.
/// </summary>
internal abstract class Criterion(string name)
{
    public const string DistanceName = "distance";
    public const string ExposureName = "exposure";

    // Places in a list of costs.
    public const int Distance = 0;
    public const int Exposure = 1;
    public const int FirstFurther = 2;

    public const int MaxFurther = CriteriaGraph.MaxCriteria - FirstFurther;

    /// <summary>Roughly what one arc costs to integrate, in the units of <see cref="Deadline"/>.</summary>
    public const int WorkPerSegment = 32;

    public string Name => name;

    /// <summary>What driving may add to a route that costs next to nothing, where a share of it is too little.</summary>
    public virtual double LeastMargin => 0;

    public static string[] NamesWith(IReadOnlyList<Criterion> further) =>
        [DistanceName, ExposureName, .. further.Select(criterion => criterion.Name)];

    /// <summary>The cost of a straight segment, in this direction. The costs of its parts add up to it.</summary>
    public abstract double Along(Point2 from, Point2 to);

    /// <summary>What a metre costs at a point, in the worst direction.</summary>
    public abstract double MostPerMetreAt(Point2 point);
}
