using System.Runtime.CompilerServices;

namespace VehiclePlanner.Planning;

/// <summary>
/// One request's time budget. Inner loops report their work, and the clock is read after a bounded amount of it.
/// The search ends a little early, which leaves time to trace the routes found.
/// </summary>
internal sealed class Deadline(TimeProvider clock, int workPerCheck = 4096)
{
    private const double SearchShare = 0.9;

    private long searchEnd = long.MaxValue, end = long.MaxValue;
    private int credit;
    private volatile bool cancelled;

    public long StartedAt { get; private set; }

    public bool IsCancelled => cancelled;

    public long Now => clock.GetTimestamp();

    /// <param name="budgetMs">Infinite for no limit.</param>
    /// <param name="startedAt">When the request arrived, if that was earlier than now.</param>
    public Deadline Start(double budgetMs = double.PositiveInfinity, long? startedAt = null)
    {
        StartedAt = startedAt ?? Now;
        double ticks = budgetMs / 1000 * clock.TimestampFrequency;
        (searchEnd, end) = double.IsFinite(ticks)
            ? (StartedAt + (long)(ticks * SearchShare), StartedAt + (long)ticks)
            : (long.MaxValue, long.MaxValue);
        (credit, cancelled) = (0, false);
        return this;
    }

    /// <summary>Ends the search at its next check. Safe from any thread.</summary>
    public void Cancel() => cancelled = true;

    /// <summary>Counts work, in arcs or the like, and tells whether the search must stop.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsOverAfter(int work) => (credit -= work) < 0 && HasPassed(searchEnd);

    /// <summary>The same against the whole budget, for the work that follows the search.</summary>
    public bool IsReserveOverAfter(int work) => (credit -= work) < 0 && HasPassed(end);

    public double MillisecondsSince(long timestamp) => (Now - timestamp) * 1000.0 / clock.TimestampFrequency;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool HasPassed(long limit)
    {
        bool passed = cancelled || (limit != long.MaxValue && Now >= limit);
        credit = passed ? -1 : workPerCheck;
        return passed;
    }
}
