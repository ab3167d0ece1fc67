namespace VehiclePlanner.Planning;

/// <summary>
/// Counts the work of polishing. It ends at the deadline, or at a fixed amount, so that a dear cost does not take all
/// of a long budget and the same query gives the same front.
/// </summary>
internal sealed class Effort
{
    private Deadline? deadline;
    private long workLeft;

    public bool IsOutOfTime { get; private set; }

    /// <summary>Whether any amount that was allowed has been used up.</summary>
    public bool HasRunOutOfWork { get; private set; }

    public bool IsSpent => IsOutOfTime || workLeft < 0;

    public void Begin(Deadline requestDeadline)
    {
        deadline = requestDeadline;
        IsOutOfTime = false;
        HasRunOutOfWork = false;
    }

    /// <summary>Allows this much work from now on, whatever has been spent.</summary>
    public void Allow(long work) => workLeft = work;

    public bool IsSpentAfter(int work)
    {
        workLeft -= work;
        HasRunOutOfWork |= workLeft < 0;
        IsOutOfTime = IsOutOfTime || deadline!.IsOverAfter(work);
        return IsSpent;
    }
}
