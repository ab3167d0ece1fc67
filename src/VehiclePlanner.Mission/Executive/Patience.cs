namespace VehiclePlanner.Mission;

/// <summary>The clocks of a mission whose way is blocked.</summary>
internal sealed class Patience
{
    /// <summary>Someone who only crosses the way is gone by then, and is not worth a detour.</summary>
    private const double FirstRetrySeconds = 0.3;

    private const double RetrySeconds = 1;

    /// <summary>The way must stay clear this long, or a flickering echo would start and stop the vehicle.</summary>
    private const double ClearSeconds = 0.4;

    private double? retryAt;
    private double? clearSince;

    /// <summary>
    /// Since the vehicle last made headway. Starting and stopping on the spot does not renew the wait.
    /// </summary>
    public double WaitedSeconds { get; set; }

    /// <summary>Call it in each tick in which the way is blocked and the planner is free.</summary>
    public bool IsRetryDue(double now)
    {
        retryAt ??= now + FirstRetrySeconds;
        if (now < retryAt)
            return false;
        retryAt = now + RetrySeconds;
        return true;
    }

    public void NoteUnblocked()
    {
        retryAt = null;
        clearSince = null;
    }

    /// <summary>Call it in each tick of a wait.</summary>
    public bool HasStayedClear(bool isClear, double now)
    {
        clearSince = isClear ? clearSince ?? now : null;
        return now - clearSince >= ClearSeconds;
    }
}
