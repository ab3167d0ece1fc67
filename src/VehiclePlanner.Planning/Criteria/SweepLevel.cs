namespace VehiclePlanner.Planning;

/// <summary>What one sweep is to do.</summary>
/// <param name="Error">How far a route may be above those that it stands for.</param>
/// <param name="IsStrict">
/// Whether a route may stand only for those that are no lower in any limited cost. That is slower, but no route within
/// the limits is then lost to one that passes them.
/// </param>
/// <param name="IsLeastOnly">Whether to end at the first route within the limits.</param>
/// <param name="MaxWork">The work after which to give up.</param>
/// <param name="MaxRoutes">The routes after which to give up.</param>
/// <param name="Bounds">What else rules labels out, if anything.</param>
internal readonly record struct SweepLevel(
    double Error,
    bool IsStrict = false,
    bool IsLeastOnly = false,
    long MaxWork = long.MaxValue,
    int MaxRoutes = int.MaxValue,
    WeightedBounds? Bounds = null
);

internal enum SweepEnd
{
    Done,

    /// <summary>It came to its <see cref="SweepLevel.MaxWork"/> or <see cref="SweepLevel.MaxRoutes"/>.</summary>
    GaveUp,
    OutOfRoom,
    OutOfTime,
}
