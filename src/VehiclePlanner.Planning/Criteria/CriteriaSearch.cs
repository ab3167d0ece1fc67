namespace VehiclePlanner.Planning;

/// <summary>
/// Finds fronts of several costs on one graph, whose arcs and costs may change between searches. It sweeps at ever
/// finer levels of error, so an answer cut short spans the front and has a bound. All its memory is taken here.
/// </summary>
internal sealed class CriteriaSearch
{
    /// <summary>A pool that a roadmap does not exhaust within a budget of a few seconds.</summary>
    public const int UsualLabels = 1 << 20;

    /// <summary>A pool for searches with no budget. Memory that is never touched costs nothing.</summary>
    public const int ManyLabels = 1 << 24;

    /// <summary>With no error given, the most routes that a level may find: few enough to look through.</summary>
    public const int MaxChosenOptions = 150;

    // With no error given, the search plans for at most this long, at a pace that a slow computer keeps.
    private const double MaxPlannedMs = 2000;
    private const double WorkPerMs = 50_000;
    private const int TreeWorkPerArc = 2;

    // A finer level takes at least this many times the work of the last.
    private const int WorkGrowth = 2;

    // A level before the one that was asked for is swept only if it is this many times as coarse. With no budget it is
    // only there in case room runs out, and must cost less.
    private const double CoarserWithBudget = 3;
    private const double CoarserWithoutBudget = 10;

    // If limits have left every level down to this error without a bound, a strict sweep settles the matter.
    private const double StrictBelow = 0.02;
    private const int LabelsPerRoute = 64;

    private static readonly double[] RoughErrors = [2, 0.4, 0.1, 0.02, 0.005];
    private static readonly double[] ChosenErrors =
    [
        2,
        1,
        0.5,
        0.3,
        0.2,
        0.14,
        0.1,
        0.07,
        0.05,
        0.03,
        0.02,
        0.01,
        0.005,
        0.002,
        0,
    ];

    private readonly CriteriaQuery query;
    private readonly ICriteriaSweep sweep;
    private readonly LeastWithinLimits leastWithinLimits;

    // What has been proved of the routes so far.
    private double errorBound;

    /// <param name="graph">The graph.</param>
    /// <param name="labels">The most labels that one sweep may settle. The other pools are sized by it.</param>
    public CriteriaSearch(CriteriaGraph graph, int labels = UsualLabels)
    {
        // The route along each cost's tree always fits.
        int routes = graph.Criteria + labels / LabelsPerRoute;
        Front = new CriteriaFront(graph.Criteria, routes, graph.Criteria * graph.NodeCount + 2 * labels);
        query = new CriteriaQuery(graph, Front);
        sweep = ICriteriaSweep.For(query, labels);
        leastWithinLimits = new LeastWithinLimits(query, sweep);
    }

    public CriteriaFront Front { get; }

    public CriteriaFront Solve(int start, int goal, in CriteriaOptions options, Deadline deadline)
    {
        errorBound = double.PositiveInfinity;
        if (query.Prepare(start, goal, options, deadline) is { } failure)
        {
            if (failure != PlanStatus.TimedOut)
                return Front.Refuse(failure);
            if (options.IsLeastOnly)
                Front.KeepLeast();
            return Front.Finish(isComplete: false, errorBound);
        }

        if (options.IsLeastOnly)
            return leastWithinLimits.Run(options.IsRough, deadline);
        bool isComplete = options.MaxError is { } maxError
            ? SweepDownTo(maxError, hasBudget: options.BudgetMs is not null, deadline)
            : SweepWhileUseful(options.BudgetMs ?? MaxPlannedMs, deadline);
        return Front.Finish(isComplete, errorBound);
    }

    /// <returns>False if time or room ran out.</returns>
    private bool SweepDownTo(double maxError, bool hasBudget, Deadline deadline)
    {
        double finestRough = maxError * (hasBudget ? CoarserWithBudget : CoarserWithoutBudget);
        foreach (double error in RoughErrors)
        {
            bool isUseful = error >= finestRough && errorBound > maxError;
            if (isUseful && Sweep(new SweepLevel(error), deadline) != SweepEnd.Done)
                return false;
        }

        // Near a limit a sweep can prove less than its error. A finer one may make up for that; a strict one will.
        ReadOnlySpan<SweepLevel> attempts = [new(maxError), new(maxError / 2), new(maxError, IsStrict: true)];
        foreach (SweepLevel level in attempts)
        {
            if (errorBound > maxError && Sweep(level, deadline) != SweepEnd.Done)
                return false;
        }

        return true;
    }

    /// <summary>Goes on to finer levels while their routes are few enough and their work fits the time.</summary>
    /// <returns>False if time ran out, or room before there was a bound.</returns>
    private bool SweepWhileUseful(double plannedMs, Deadline deadline)
    {
        long treeWork = (long)TreeWorkPerArc * query.Graph.Criteria * query.Graph.ArcSlots;
        long workLeft = (long)(Math.Min(plannedMs, MaxPlannedMs) * WorkPerMs) - treeWork;
        foreach (double error in ChosenErrors)
        {
            // Until there is a bound there is nothing to fall back on, so those levels must run to their end.
            bool hasBound = double.IsFinite(errorBound);
            if (errorBound == 0 || (hasBound && sweep.Work * WorkGrowth > workLeft))
                return true;
            SweepLevel level = hasBound
                ? new SweepLevel(error, MaxWork: workLeft, MaxRoutes: MaxChosenOptions)
                : new SweepLevel(error, IsStrict: error < StrictBelow);
            SweepEnd end = Sweep(level, deadline);
            if (end == SweepEnd.Done)
            {
                workLeft -= sweep.Work;
                continue;
            }

            if (end == SweepEnd.OutOfTime || !hasBound)
                return false;
            Front.DropLevel();
            return true;
        }

        return true;
    }

    private SweepEnd Sweep(in SweepLevel level, Deadline deadline)
    {
        Front.BeginLevel();
        SweepEnd end = sweep.Run(level, deadline);
        if (end != SweepEnd.Done)
            return end;
        if (sweep.ErrorBound > errorBound)
        {
            Front.DropLevel();
        }
        else if (double.IsInfinity(sweep.ErrorBound))
        {
            Front.KeepAll();
        }
        else
        {
            Front.KeepLevel();
            errorBound = sweep.RuledOutAll ? 0 : sweep.ErrorBound;
        }

        return end;
    }
}
