namespace VehiclePlanner.Mission;

/// <summary>When a mission whose way is blocked tries again, goes on, or gives up.</summary>
internal sealed class Patience
{
    /// <summary>Someone who only crosses the way is gone by then, and is not worth a detour.</summary>
    private const double FirstRetrySeconds = 0.3;

    private const double RetrySeconds = 1;

    /// <summary>The way must stay clear this long, or a flickering echo would start and stop the vehicle.</summary>
    private const double ClearSeconds = 0.4;

    /// <summary>In cells: more than a person leaves behind, and some metres of what had looked like a wall.</summary>
    private const int MuchObstacle = 100;

    private int mostObstacles;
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

    /// <summary>True once each time that the count of obstacles has fallen by much.</summary>
    public bool HasMuchGone(int obstacles)
    {
        bool hasFallen = obstacles <= mostObstacles - MuchObstacle;
        mostObstacles = hasFallen ? obstacles : Math.Max(mostObstacles, obstacles);
        return hasFallen;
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
