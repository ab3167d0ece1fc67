using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>All that the planner needs for one front. It shares nothing that the control loop changes.</summary>
internal sealed record PlanJob(string PlanId, string? CommandId, Point2 Start, Point2 Goal, ExposureField Exposure, int ThreatsRevision, Point2[] Obstacles)
{
    /// <summary>The operator's. It bounds the search only when the choice is automatic.</summary>
    public double? ExposureLimit { get; init; }

    public bool IsAutomatic { get; init; }

    public double BudgetMs { get; init; }

    /// <summary>When the budget began, in seconds of the monotonic clock.</summary>
    public double RequestedAt { get; init; }
}

internal sealed record PlanResult(PlanJob Job, Plan Plan);
