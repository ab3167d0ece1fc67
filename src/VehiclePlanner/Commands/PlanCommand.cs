using System.CommandLine;
using System.Xml.Linq;
using VehiclePlanner.Core;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

internal static class PlanCommand
{
    public static Verb Create(Terminal terminal)
    {
        var verb = new Verb(
            "plan",
            "Plan one query on a map, offline.",
            "plan --map config/maps/course.yaml --start 2,3 --goal 22,21 --threat 12.5,12.5,1"
        );
        var scenarioFlags = new ScenarioFlags(verb);
        var stopFlags = new StopFlags(verb, terminal);
        Func<ParseResult, Field?> export = verb.Flag(
            "--export",
            "PREFIX",
            "Write PREFIX-c1.gr in micrometres and PREFIX-c2.gr in units of 1e-9, from node 1 to node 2, "
                + "PREFIX-c3.gr and so on for further criteria, and the nodes' coordinates to PREFIX.co in micrometres."
        );
        var flags = new SearchFlags(verb, "exposure");
        var exportFlags = new ExportFlags(verb);
        Func<ParseResult, Field?> limitsFlag = verb.Flag(
            LimitsFlag.Name,
            "B2,B3,...",
            "The most exposure, and of each further criterion; none for no limit. A limit on each gives the one "
                + "shortest route. Or any of them by name, such as climb=20,distance=900."
        );
        return verb.Does(parsed =>
        {
            Scenario scenario = stopFlags.Apply(parsed, scenarioFlags.Read(parsed));
            int levels = flags.Levels(parsed) ?? scenario.Planner.Levels;
            SearchOptions search = flags.Options(parsed, levels, isRoadmap: true) with
            {
                MaxError = flags.MaxError(parsed, scenario.Planner.MaxError),
            };
            PlannerSettings settings = scenario.Planner with
            {
                Levels = levels,
                MaxError = search.MaxError,
                Labels = FrontSearch.LabelsFor(search),
            };
            settings.RequireArcsWithin(PlannerLimits.Arcs);
            double budgetMs = flags.BudgetMs(parsed) ?? settings.BudgetMs;
            string mapFile = scenario.MapFile ?? throw Missing("map", "--map FILE");
            Point2 start = scenario.Start ?? throw Missing("start", "--start X,Y");
            Point2 goal = scenario.Goal ?? throw Missing("goal", "--goal X,Y");
            OccupancyGrid map = MapFile.Load(mapFile, terminal.Warn);
            Datum? datum = MapWriter.ReadDatum(mapFile);
            Action<Plan> exportRoutes = exportFlags.Prepare(parsed, map, datum);
            ZoneSet zones = scenario.Zones.Place(datum);
            ExposureSources sources = scenario.SourcesOn(map, datum, terminal.Warn);
            settings = settings with { Criteria = sources.Criteria, BudgetMs = budgetMs };
            PlanLimits limits = PlanLimits.Read(limitsFlag(parsed), sources.Criteria);
            if (
                (limits.ByCriterion is not null || sources.Criteria.Count > 0)
                && flags.FlagForTwoCosts(parsed, search) is { } flag
            )
                throw new InputException($"{flag} is only for distance and exposure alone, without --limits.");

            if (scenario.Itinerary is not null)
                RequireFitForStops(search, settings, export(parsed) ?? limitsFlag(parsed));

            RoutePlanner? planner = null;
            PlanRequest request = default;
            Plan plan = flags.Repeat(parsed, () =>
            {
                planner = new RoutePlanner(map, settings, TimeProvider.System, TwoCores.IfPresent, zones);

                // What observers see belongs to the site, as the roadmap does, so the budget is not spent on it.
                long preparingBegan = TimeProvider.System.GetTimestamp();
                ExposureField field = ExposureField.Prepared(map, sources);
                double preparingMs = TimeProvider.System.GetElapsedTime(preparingBegan).TotalMilliseconds;

                Deadline deadline = new Deadline(TimeProvider.System).Start(budgetMs);
                request = new PlanRequest(start, goal, field, ObstacleSet.Of(zones), search) { BudgetMs = budgetMs };
                request = limits.Bind(request);
                return limits.Trim(Solve(planner, request, scenario.Itinerary, preparingMs, deadline));
            });

            if (export(parsed) is { } prefix && planner is not null)
                Export(planner, request, prefix.Text(), plan, terminal);
            exportRoutes(plan);
            if (flags.Plot(parsed) is { } picture)
                Plot(picture.Text(), plan, map, request);
            if (flags.IsJson(parsed))
                terminal.WriteJson(json => PlanJson.Write(json, plan));
            else
                Print(terminal, plan);
            return plan.Options.Length > 0 ? ExitCode.Done : ExitCode.NoRoute;
        });
    }

    private static InputException Missing(string what, string flag) =>
        new($"There is no {what}. Give {flag}, or a scenario file that has one.");

    private static void RequireFitForStops(SearchOptions search, PlannerSettings settings, Field? flagOfOneLeg)
    {
        if (search.Order == CostOrder.Swapped)
            throw new InputException("--swap cannot go with stops. A mission of many stops is limited in exposure.");
        if (settings.Criteria.Count > 0)
            throw new InputException(
                "A layer that is a criterion cannot go with stops. Let it add to exposure instead."
            );
        if (flagOfOneLeg is not null)
            throw flagOfOneLeg.Error("is only for a single leg, so it cannot go with stops.");
    }

    /// <summary>The roadmap and the field were made for this one query, so their time counts in the total.</summary>
    private static Plan Solve(
        RoutePlanner planner,
        PlanRequest request,
        Itinerary? itinerary,
        double preparingMs,
        Deadline deadline
    )
    {
        Plan plan = itinerary is null
            ? SolveLeg(planner, request, deadline)
            : TourPlanner.Solve(planner, request, itinerary, deadline, leg => SolveLeg(planner, leg, deadline));
        double siteMs = planner.RoadmapMs + preparingMs;
        PlanTimings timings = plan.Timings with { RoadmapMs = siteMs, TotalMs = plan.Timings.TotalMs + siteMs };
        return plan with { Timings = timings };
    }

    private static Plan SolveLeg(RoutePlanner planner, PlanRequest request, Deadline deadline) =>
        planner.Settings.Body is { } body
            ? CrookedPlaces.Avoid(closed => SolveAndShape(planner, body, request, closed, deadline)).Plan
            : NearestGoal.Solve(planner, request, tolerance: 0, deadline);

    /// <summary>A scenario gives no heading, so the vehicle is taken to start out pointing along its route.</summary>
    private static (Plan, Fitted) SolveAndShape(
        RoutePlanner planner,
        Footprint body,
        PlanRequest request,
        List<Point2> closed,
        Deadline deadline
    )
    {
        var obstacles = new ObstacleSet(CrookedPlaces.MaxClosed, discRadius: 0) { Zones = request.Obstacles.Zones };
        obstacles.Fill(closed);
        Plan plan = NearestGoal.Solve(planner, request with { Obstacles = obstacles }, tolerance: 0, deadline);
        if (plan.Options.MinBy(option => option.Distance) is not { } shortest)
            return (plan, default);

        var around = new Surroundings(planner.Clearance, obstacles);
        var space = new BodySpace(body, around, ObstacleSet.None, BodySpace.MarginFor(planner.Settings));
        var shaper = new RouteShaper(new Lattice(), planner.Settings, space) { MayGiveUp = true };
        Point2[] route = Array.ConvertAll(shortest.Route, waypoint => plan.Waypoints[waypoint]);
        deadline.AllowSmoothingWithinBudget();
        return (plan, shaper.Shape(route, departure: null, endYaw: null, request.Exposure, deadline));
    }

    private static void Print(Terminal terminal, Plan plan)
    {
        if (plan.Criteria is { } names)
        {
            FrontTable.Print(terminal, plan, names);
            return;
        }

        string Row(int index)
        {
            RouteOption option = plan.Options[index];
            return FrontTable.RouteRow(option.Distance, option.Exposure, option.Slackness);
        }

        FrontTable.Print(terminal, plan, plan.Options.Length, FrontTable.RouteHeading, Row);
        if (plan is { Tour: { } tour, Options.Length: > 0 })
            StopTable.Print(terminal, tour);
    }

    /// <summary>With no route there is still a map to show why.</summary>
    private static void Plot(string path, Plan plan, OccupancyGrid map, PlanRequest request)
    {
        bool hasRoutes = plan.Options.Length > 0;
        string title = hasRoutes ? "Routes" : $"No route: {Json.NameOf(plan.Status)}";
        var panel = new MapPanel(map) { Zones = request.Exposure.Sources.Zones };
        XElement routes = panel.Draw(title, plan, request.Exposure, request.Start, request.Goal);
        Svg.Save(path, hasRoutes ? [routes, .. FrontPanels(plan)] : [routes]);
    }

    private static XElement[] FrontPanels(Plan plan)
    {
        if (plan.Criteria is not { } names)
            return [FrontPanel.Draw(plan)];
        string[] labels = [FrontPanel.YLabel, FrontPanel.XLabel, .. names[Criterion.FirstFurther..]];
        return CriteriaPanels.Draw(labels, Array.ConvertAll(plan.Options, option => option.Costs!));
    }

    private static void Export(RoutePlanner planner, PlanRequest request, string prefix, Plan plan, Terminal terminal)
    {
        bool hasCosts =
            plan.Status
            is PlanStatus.Complete
                or PlanStatus.Partial
                or PlanStatus.Unreachable
                or PlanStatus.LimitTooLow;
        if (hasCosts)
            GraphExport.Write(planner, request, prefix);
        else
            terminal.Warn("Nothing is exported, because the query ended before the roadmap had its costs.");
    }
}
