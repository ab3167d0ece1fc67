using VehiclePlanner.Mission;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>The planner's thread. It holds one job; a newer one cancels the one running and replaces the one waiting.</summary>
internal sealed class PlannerWorker(PlannerSettings settings, MissionInbox inbox, MonotonicClock clock) : IDisposable
{
    // The rest of a request's budget is left for copying the front out, passing it through the loop and writing it as JSON.
    private const double SearchShare = 0.9;
    private const double ReserveMs = 7;
    private const double LeastSearchShare = 0.35;

    // Far more than the largest roadmap, or any search past its budget, can honestly take.
    private const double RoadmapPatienceSeconds = 900;
    private const double JobPatienceSeconds = 60;

    private readonly Deadline deadline = new(TimeProvider.System);
    private readonly AutoResetEvent bell = new(false);
    private readonly Lock gate = new();
    private PlanJob? waiting;
    private GeoMap? nextChart;
    private double dueAt = double.PositiveInfinity;

    public bool IsOverdue => clock.Now() > Volatile.Read(ref dueAt);

    /// <summary>The roadmap is built on this thread and in new arrays, so the control loop never waits for it.</summary>
    public void Install(GeoMap chart)
    {
        Volatile.Write(ref nextChart, chart);
        bell.Set();
    }

    public void Assign(PlanJob? job)
    {
        lock (gate)
        {
            waiting = job;
            deadline.Cancel();
        }

        bell.Set();
    }

    public void Run(CancellationToken stop)
    {
        PlanSolver? desk = null;
        WaitHandle[] signals = [stop.WaitHandle, bell];
        while (WaitHandle.WaitAny(signals) == 1)
        {
            if (Interlocked.Exchange(ref nextChart, null) is { } chart)
            {
                Promise(RoadmapPatienceSeconds);
                inbox.Put((desk = new(chart, settings, TimeProvider.System)).Map);
            }

            if (Take() is { } job && desk is not null)
            {
                Promise(job.BudgetMs / 1000 + JobPatienceSeconds);
                inbox.Put(desk.Solve(job, deadline));
            }

            Promise(double.PositiveInfinity);
        }
    }

    public void Dispose() => bell.Dispose();

    private void Promise(double seconds) => Volatile.Write(ref dueAt, clock.Now() + seconds);

    private PlanJob? Take()
    {
        lock (gate)
        {
            (PlanJob? job, waiting) = (waiting, null);
            if (job is not null)
                deadline.Start(
                    Math.Max(job.BudgetMs * SearchShare - ReserveMs, job.BudgetMs * LeastSearchShare),
                    clock.TimestampOf(job.RequestedAt)
                );
            return job;
        }
    }
}
