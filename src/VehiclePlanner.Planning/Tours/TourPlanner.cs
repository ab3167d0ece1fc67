using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// One query for a mission of many stops. Every leg gets a quick draft before any gets its full search, and then the
/// legs' fronts are summed. All goes by the one deadline's counts of work, so a replay is cut where the run was.
/// </summary>
internal sealed class TourPlanner
{
    /// <summary>So few cost little beyond the two trees that any search needs.</summary>
    private const int DraftLevels = 16;

    /// <summary>Enough to make the deadline look at its clock. A leg's own search takes far more.</summary>
    private const int WorkPerLeg = 1 << 16;

    /// <summary>About so many routes, with both ends, are joined even when time has run out, to leave a choice.</summary>
    private const int RoutesWhenLate = 12;

    private readonly RoutePlanner planner;
    private readonly PlanRequest request;
    private readonly Itinerary itinerary;
    private readonly Deadline deadline;
    private readonly TourStop[] stops;
    private readonly List<TourLeg> legs = [];
    private readonly List<Drive> drives = [];
    private readonly Dictionary<(Point2 From, Point2 To), Drive> driveBetween = [];
    private PlanTimings timings;

    private TourPlanner(RoutePlanner planner, PlanRequest request, Itinerary itinerary, Deadline deadline)
    {
        this.planner = planner;
        this.request = request;
        this.itinerary = itinerary;
        this.deadline = deadline;
        stops = [.. itinerary.Stops];
        timings = new PlanTimings(planner.RoadmapMs, CostsMs: 0, SolveMs: 0, TotalMs: 0);
    }

    /// <param name="planner">Of the map.</param>
    /// <param name="request">
    /// Its goal is not used. Its departures are for the first leg, and its limit and range are of the whole mission's
    /// exposure.
    /// </param>
    /// <param name="itinerary">It must have a visit.</param>
    /// <param name="deadline">For the whole mission.</param>
    /// <param name="solveLeg">A leg's full search, if it is to be more than <see cref="PlanMaker.Solve"/>.</param>
    public static Plan Solve(
        RoutePlanner planner,
        PlanRequest request,
        Itinerary itinerary,
        Deadline deadline,
        Func<PlanRequest, Plan>? solveLeg = null
    )
    {
        ArgumentOutOfRangeException.ThrowIfZero(itinerary.Visits.Length);
        if (request.Search.Order == CostOrder.Swapped)
            throw new ArgumentException("A mission of many stops can be limited only in exposure.", nameof(request));
        solveLeg ??= leg => PlanMaker.Solve(planner, leg, deadline);
        var query = new TourPlanner(planner, request, itinerary, deadline);
        Plan plan = query.DraftLegs() ?? query.RefineLegs(solveLeg) ?? query.SumLegs();
        return plan with
        {
            Method = request.Search.Method,
            Levels = request.Search.Levels,
            Timings = query.timings with { TotalMs = deadline.MillisecondsSince(deadline.StartedAt) },
        };
    }

    /// <returns>Why there is no route; null if every leg has one.</returns>
    private Plan? DraftLegs()
    {
        foreach (int stop in itinerary.Visits)
        {
            Point2 from = drives.Count == 0 ? request.Start : drives[^1].End;
            if (driveBetween.TryGetValue((from, stops[stop].Point), out Drive known))
                drives.Add(known);
            else if (Draft(from, stop) is { } failure)
                return failure;
        }

        return null;
    }

    private Plan? Draft(Point2 from, int stop)
    {
        bool isFirst = drives.Count == 0;
        PlanRequest leg = request with
        {
            Start = from,
            Goal = stops[stop].Point,
            Departures = isFirst ? request.Departures : null,
            Search = request.Search with { Limit = CostGraph.Infinite, From = 0 },
            PolishScope = request.PolishScope == PolishScope.None ? PolishScope.None : PolishScope.WholeFront,
        };
        var quickly = new SearchOptions(Math.Min(DraftLevels, request.Search.Levels));
        PlanRequest draft = leg with { Search = quickly, PolishScope = PolishScope.None };
        Plan plan = Timed(NearestGoal.Solve(planner, draft, itinerary.Tolerance, deadline));
        if (plan.Options.Length == 0)
            return Failure(plan, stop);
        if (plan.MovedGoal is { } moved)
        {
            stops[stop] = stops[stop] with { Point = moved };
            leg = NearestGoal.Redirect(leg, moved);
        }

        legs.Add(new TourLeg(leg, stop, plan));
        drives.Add(new Drive(legs[^1], IsBackward: false));
        if (leg.Departures is null)
            driveBetween.TryAdd((from, leg.Goal), drives[^1]);

        // The start needs less room than a stop does, so the way back to it is a query of its own.
        if (!isFirst)
            driveBetween.TryAdd((leg.Goal, from), new Drive(legs[^1], IsBackward: true));
        return null;
    }

    /// <summary>The legs that make up most of the mission have most to gain, so they come first.</summary>
    /// <returns>Why there is no route after all; null if there is.</returns>
    private Plan? RefineLegs(Func<PlanRequest, Plan> solveLeg)
    {
        double MetresDriven(TourLeg leg) => leg.Plan.Options[0].Distance * drives.Count(drive => drive.Leg == leg);

        foreach (TourLeg leg in legs.OrderByDescending(MetresDriven))
        {
            if (deadline.IsOverAfter(WorkPerLeg))
                break;
            Plan plan = Timed(solveLeg(leg.Request));
            if (plan.Options.Length == 0 && plan.Status != PlanStatus.TimedOut)
                return Failure(plan, leg.Stop);
            leg.Improve(plan);
        }

        return null;
    }

    private Plan SumLegs()
    {
        long began = deadline.Now;
        var front = new TourFront(drives, deadline);
        List<int> offered = front.Offer(request.Search);
        var joiner = new RouteJoiner(drives);
        List<RouteOption> options = [];
        int stride = 1 + offered.Count / RoutesWhenLate;
        foreach ((int place, int sum) in offered.Index())
        {
            bool isEssential = place % stride == 0 || place == offered.Count - 1;
            if (isEssential || !deadline.IsTracingOverAfter(options[0].Route.Length))
                options.Add(joiner.Join(front.CostsOf(sum), front.OptionsOf(sum)));
        }

        timings = timings with { SolveMs = timings.SolveMs + deadline.MillisecondsSince(began) };
        bool isSummed = front.IsComplete && options.Count == offered.Count;
        bool isComplete = isSummed && legs.TrueForAll(leg => leg.Plan.Status == PlanStatus.Complete);
        int levels = request.Search.Levels;
        Plan plan = legs[0].Plan with
        {
            Status = isComplete ? PlanStatus.Complete : PlanStatus.Partial,
            LevelsDone = isComplete ? levels : Math.Min((int)legs.Average(leg => leg.Plan.LevelsDone), levels - 1),
            Waypoints = joiner.Waypoints,
            Options = [.. options],
            MovedGoal = null,
            ErrorBound = isSummed ? ErrorBound(front) : null,
            Polish = PolishOfAll(),
            Tour = TourSoFar(),
        };
        return options.Count > 0 ? plan : OverTheLimit(plan, front.LeastExposure);
    }

    /// <summary>With a limit there is none: the route that stands for an exact one may be just over it.</summary>
    private double? ErrorBound(TourFront front)
    {
        bool isWholeFront = request.Search is { Limit: >= CostGraph.Infinite, From: 0 };
        if (!isWholeFront || legs.Exists(leg => leg.Plan.ErrorBound is null))
            return null;
        return (1 + legs.Max(leg => leg.Plan.ErrorBound)) * (1 + front.Error) - 1;
    }

    private PolishStatus? PolishOfAll()
    {
        bool isWanted = request.Search.Method == Method.Sweep && request.PolishScope != PolishScope.None;
        if (!isWanted || !planner.Settings.Polish)
            return null;
        bool isDone = legs.TrueForAll(leg => leg.Plan.Polish == PolishStatus.Complete);
        return isDone ? PolishStatus.Complete : PolishStatus.Partial;
    }

    private Plan OverTheLimit(Plan plan, double leastExposure)
    {
        string message = PlanFailure.LimitTooLow(request.Search, Units.OfLimit(leastExposure));
        if (plan.Status == PlanStatus.Partial || plan.Polish == PolishStatus.Partial)
            message += " The time budget ran out, and more time may find a safer one.";
        return plan with { Status = PlanStatus.LimitTooLow, Message = message, LeastExposure = leastExposure };
    }

    private Plan Failure(Plan ofLeg, int stop)
    {
        Plan plan = ofLeg with { Tour = TourSoFar() };
        if (plan.Status == PlanStatus.StartBlocked)
            return plan;
        if (plan.Status == PlanStatus.TimedOut)
        {
            string progress = $"{drives.Count} of the {itinerary.Visits.Length} legs had a route by then.";
            return plan with { Message = $"{plan.Message} {progress}" };
        }

        return plan with
        {
            Message = $"The leg whose goal is {itinerary.TitleOf(stop)} has no route. {plan.Message}",
            Tour = plan.Tour with { UnreachableStop = stop },
        };
    }

    private Tour TourSoFar() =>
        new(itinerary with { Stops = stops }, Array.ConvertAll(stops, stop => request.Exposure.LevelAt(stop.Point)));

    private Plan Timed(Plan plan)
    {
        timings = timings with
        {
            CostsMs = timings.CostsMs + plan.Timings.CostsMs,
            SolveMs = timings.SolveMs + plan.Timings.SolveMs,
            PolishMs = timings.PolishMs + plan.Timings.PolishMs,
        };
        return plan;
    }
}
