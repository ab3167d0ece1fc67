using System.Runtime.CompilerServices;

namespace VehiclePlanner.Planning;

/// <summary>
/// One request's time budget. Inner loops report their work, and the clock is read after a bounded amount of it.
/// The search ends a little early, which leaves time to trace the routes found. Smoothing has time of its own.
/// </summary>
internal sealed class Deadline(TimeProvider clock, int workPerCheck = 4096)
{
    public const int Phases = 3;
    public const int Never = int.MaxValue;

    private const int Searching = 0;
    private const int Tracing = 1;
    private const int Smoothing = 2;
    private const double SearchShare = 0.9;

    // The timestamp at which each phase ends.
    private readonly long[] ends = [long.MaxValue, long.MaxValue, long.MaxValue];
    private readonly int[] cuts = [Never, Never, Never];

    // The work that may still be done before the next check.
    private int credit;
    private int checks;
    private volatile bool cancelled;

    public long StartedAt { get; private set; }

    public long Now => clock.GetTimestamp();

    /// <summary>For each phase, the number of the check that ended it.</summary>
    public ReadOnlySpan<int> Cuts => cuts;

    /// <param name="budgetMs">Infinite for no limit.</param>
    /// <param name="startedAt">When the request arrived, if that was earlier than now.</param>
    public Deadline Start(double budgetMs = double.PositiveInfinity, long? startedAt = null)
    {
        StartedAt = startedAt ?? Now;
        ends[Searching] = After(StartedAt, budgetMs * SearchShare);
        ends[Tracing] = After(StartedAt, budgetMs);
        ends[Smoothing] = long.MaxValue;
        Array.Fill(cuts, Never);
        credit = 0;
        checks = 0;
        cancelled = false;
        return this;
    }

    /// <summary>
    /// Starts with no limit in time, and ends each phase exactly where an earlier run's <see cref="Cuts"/> did.
    /// </summary>
    public Deadline Repeat(ReadOnlySpan<int> earlierCuts)
    {
        Start();
        earlierCuts.CopyTo(cuts);
        return this;
    }

    /// <summary>A request with no limit has none for smoothing either.</summary>
    public void AllowSmoothing(double milliseconds) =>
        ends[Smoothing] = ends[Tracing] == long.MaxValue ? long.MaxValue : After(Now, milliseconds);

    /// <summary>Smoothing gets what is left of the budget, which is a tenth even if polishing took all it could.</summary>
    public void AllowSmoothingWithinBudget() => ends[Smoothing] = ends[Tracing];

    /// <summary>Ends the work at its next check. Safe from any thread.</summary>
    public void Cancel() => cancelled = true;

    /// <summary>Counts work, in arcs or the like, and tells whether the search must stop.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsOverAfter(int work) => Spend(work, Searching);

    public bool IsTracingOverAfter(int work) => Spend(work, Tracing);

    public bool IsSmoothingOverAfter(int work) => Spend(work, Smoothing);

    /// <summary>Looks at the clock now, however little work has been done.</summary>
    public bool IsSmoothingOver() => Check(Smoothing);

    public double MillisecondsSince(long timestamp) => (Now - timestamp) * 1000.0 / clock.TimestampFrequency;

    /// <returns>Whether the phase is over.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Spend(int work, int phase)
    {
        credit -= work;
        return credit < 0 && Check(phase);
    }

    private long After(long timestamp, double milliseconds) =>
        double.IsFinite(milliseconds)
            ? timestamp + (long)(milliseconds / 1000 * clock.TimestampFrequency)
            : long.MaxValue;

    /// <summary>Not inlined, which keeps this rare path out of the inner loops.</summary>
    /// <returns>Whether the phase is over.</returns>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool Check(int phase)
    {
        checks = Math.Min(checks + 1, Never - 1);
        if (checks < cuts[phase] && (cancelled || IsPast(ends[phase])))
            cuts[phase] = checks;
        bool isOver = checks >= cuts[phase];
        credit = isOver ? -1 : workPerCheck;
        return isOver;
    }

    private bool IsPast(long timestamp) => timestamp != long.MaxValue && Now >= timestamp;
}
