using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>The route being followed. Its points are empty when there is none.</summary>
internal sealed record PathReport(
    string MapId,
    string? PlanId,
    int? Option,
    int Revision,
    bool Active,
    double Distance,
    double Exposure,
    Point2[] Points,
    double[] Speeds
) : Report
{
    /// <summary>In the criteria after distance and exposure.</summary>
    public (string Name, double Cost)[] FurtherCosts { get; init; } = [];
}
