using VehiclePlanner.Mission;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>The planner's thread. It holds one job; a newer one cancels the one running and replaces the one waiting.</summary>
internal sealed class PlannerWorker(MissionInbox inbox, MonotonicClock clock) : IDisposable
{
    // The rest of a request's budget is left for copying the front out and writing it as JSON.
    private const double SearchShare = 0.9;

    private readonly Deadline deadline = new(TimeProvider.System);
    private readonly AutoResetEvent bell = new(false);
    private readonly Lock gate = new();
    private PlanJob? waiting;

    public void Assign(PlanJob? job)
    {
        lock (gate)
        {
            waiting = job;
            deadline.Cancel();
        }

        bell.Set();
    }

    public void Run(Func<PlanDesk> openDesk, CancellationToken stop)
    {
        PlanDesk desk = openDesk();
        inbox.Put(desk.Site);
        WaitHandle[] signals = [stop.WaitHandle, bell];
        while (WaitHandle.WaitAny(signals) == 1)
        {
            if (Take() is { } job)
                inbox.Put(desk.Answer(job, deadline));
        }
    }

    public void Dispose() => bell.Dispose();

    private PlanJob? Take()
    {
        lock (gate)
        {
            (PlanJob? job, waiting) = (waiting, null);
            if (job is not null)
                deadline.Start(job.BudgetMs * SearchShare, clock.TimestampOf(job.RequestedAt));
            return job;
        }
    }
}
