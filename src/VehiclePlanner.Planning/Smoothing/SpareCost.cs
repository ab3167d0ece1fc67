using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>What the <see cref="Smoother"/>'s moves have saved of one further cost, and later ones may spend.</summary>
/// <param name="criterion">The cost.</param>
/// <param name="points">The curve, as it is moved.</param>
internal sealed class SpareCost(Criterion criterion, Point2[] points)
{
    /// <summary>On an even slope a move changes the climb by rounding alone, which must not forbid it.</summary>
    private const double RoundingShare = 1e-9;

    // Of the leg that starts at each point.
    private readonly double[] costs = [.. points.Zip(points[1..], criterion.Along)];
    private double? spare;

    // Of the move that was last asked about.
    private double costBefore;
    private double costAfter;
    private double left;

    public void AllowShare(double share) => spare = share * costs.Sum();

    public bool CanAfford(int index, Point2 to)
    {
        spare ??= RoundingShare * costs.Sum();
        costBefore = criterion.Along(points[index - 1], to);
        costAfter = criterion.Along(to, points[index + 1]);
        left = spare.Value + costs[index - 1] + costs[index] - costBefore - costAfter;
        return left >= 0;
    }

    /// <summary>Pays for the move that was last asked about.</summary>
    public void Book(int index)
    {
        costs[index - 1] = costBefore;
        costs[index] = costAfter;
        spare = left;
    }
}
