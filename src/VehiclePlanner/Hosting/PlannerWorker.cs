using VehiclePlanner.Localization;
using VehiclePlanner.Mission;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>
/// The planner's thread. It holds one job; a newer one cancels the one running and replaces the one waiting. While
/// the vehicle maps there is nothing to plan, and it builds the map.
/// </summary>
internal sealed class PlannerWorker(PlannerSettings settings, MissionInbox inbox, MonotonicClock clock) : IDisposable
{
    // The search gets only part of a request's budget. The rest is for copying the front out, passing it through the
    // loop and writing it as JSON, and for the delays of three threads. A short search has a small answer, so a small
    // budget keeps back half, and no budget much more than the largest answer needs.
    private const double SearchShare = 0.9;
    private const double FullReserveMs = 4;
    private const double MinSearchShare = 0.5;

    // An answer with no route is of no use, so the smallest budgets give more, up to about the time in which a usual
    // roadmap yields the two ends of its front.
    private const double BothEndsMs = 6;
    private const double MaxShareForBothEnds = 0.66;

    // Far more than the largest map or roadmap, or any search past its budget, can honestly take.
    private const double MapTimeoutSeconds = 900;
    private const double JobOverrunSeconds = 60;

    private readonly Deadline deadline = new(TimeProvider.System);
    private readonly AutoResetEvent wake = new(false);
    private readonly Lock gate = new();
    private PlanJob? waitingJob;
    private GeoMap? waitingMap;
    private MapJob? waitingMapJob;
    private PlanSolver? solver;
    private double overdueAt = double.PositiveInfinity;

    public bool IsOverdue => clock.Now() > Volatile.Read(ref overdueAt);

    /// <summary>The roadmap is built on this thread and in new arrays, so the control loop never waits.</summary>
    public void Install(GeoMap map)
    {
        Volatile.Write(ref waitingMap, map);
        wake.Set();
    }

    /// <param name="job">Null only cancels.</param>
    public void Assign(PlanJob? job)
    {
        lock (gate)
        {
            waitingJob = job;
            deadline.Cancel();
        }

        wake.Set();
    }

    /// <summary>A job that still waits is of a map that has been given up, and is dropped.</summary>
    public void Assign(MapJob job)
    {
        Volatile.Write(ref waitingMapJob, job);
        wake.Set();
    }

    public void Run(CancellationToken stop)
    {
        WaitHandle[] signals = [stop.WaitHandle, wake];
        while (signals[WaitHandle.WaitAny(signals)] == wake)
        {
            RunWaitingMapJob();
            PrepareWaitingMap();
            SolveWaitingJob();
            ExpectToFinishWithin(double.PositiveInfinity);
        }
    }

    public void Dispose() => wake.Dispose();

    private static double SearchMs(PlanJob job)
    {
        double usualMs = Math.Max(job.BudgetMs * SearchShare - FullReserveMs, job.BudgetMs * MinSearchShare);
        double forBothEndsMs = Math.Min(BothEndsMs, job.BudgetMs * MaxShareForBothEnds);
        return Math.Max(usualMs, forBothEndsMs);
    }

    private void RunWaitingMapJob()
    {
        MapJob? job = Interlocked.Exchange(ref waitingMapJob, null);
        if (job is null)
            return;
        ExpectToFinishWithin(MapTimeoutSeconds);
        inbox.Put(job.Run());
    }

    private void PrepareWaitingMap()
    {
        GeoMap? map = Interlocked.Exchange(ref waitingMap, null);
        if (map is null)
            return;
        ExpectToFinishWithin(MapTimeoutSeconds);
        solver = new PlanSolver(map, settings, TimeProvider.System);
        inbox.Put(solver.Map);
    }

    private void SolveWaitingJob()
    {
        PlanJob? job = TakeJobAndStartDeadline();
        if (job is null || solver is null)
            return;
        ExpectToFinishWithin(job.BudgetMs / 1000 + JobOverrunSeconds);
        inbox.Put(solver.Solve(job, deadline));
    }

    /// <summary>Both under one lock, or starting the deadline could undo a newer job's cancellation.</summary>
    private PlanJob? TakeJobAndStartDeadline()
    {
        lock (gate)
        {
            PlanJob? job = waitingJob;
            waitingJob = null;
            if (job is not null)
                deadline.Start(SearchMs(job), clock.TimestampOf(job.RequestedAt));
            return job;
        }
    }

    private void ExpectToFinishWithin(double seconds) => Volatile.Write(ref overdueAt, clock.Now() + seconds);
}
