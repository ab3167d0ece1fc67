using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <param name="Job">What was asked.</param>
/// <param name="Plan">Null if there was no search.</param>
/// <param name="Curve">The smoothed route to follow, if one was wanted and found.</param>
/// <param name="DeadlineCuts">Where the deadline ended each phase, so that a replay can do the same.</param>
internal sealed record PlanResult(PlanJob Job, Plan? Plan, Curve? Curve, int[] DeadlineCuts)
{
    /// <summary>By rising exposure.</summary>
    public RouteOption[] Routes => Plan?.Options ?? [];

    public bool HasRoutes => Routes.Length > 0;

    /// <summary>Of a job that only prepares: whether it finished.</summary>
    public bool HasFinishedPreparing { get; init; }

    /// <summary>Whether the job got far enough to have worked out what each observer sees.</summary>
    public bool HasPreparedExposure =>
        HasFinishedPreparing || Plan?.Status is PlanStatus.Complete or PlanStatus.Partial or PlanStatus.LimitTooLow;
}
