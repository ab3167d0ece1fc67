namespace VehiclePlanner.Localization;

/// <summary>How the configuration has obstacles kept.</summary>
/// <param name="IsFine">
/// Whether the planner works with the real body. Obstacles are then placed exactly, and with a coarse pose too.
/// </param>
/// <param name="Ages">Whether an obstacle that is not seen again is forgotten in time.</param>
internal readonly record struct ObstacleRules(bool IsFine, bool Ages)
{
    /// <summary>About three sigmas of a range, round the mean of a cell's echoes.</summary>
    private const double FineRadiusMetres = 0.04;

    /// <summary>Of the disc that stands for an obstacle, in metres.</summary>
    public double DiscRadius => DiscRadiusFor(IsFine);

    public static double DiscRadiusFor(bool isFine) => isFine ? FineRadiusMetres : ObstacleCells.HalfDiagonal;
}
