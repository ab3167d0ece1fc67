using System.CommandLine;
using System.Xml.Linq;
using VehiclePlanner.Core;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

internal static class PlanCommand
{
    public const string Heading = "distance (m)     exposure";

    public static Verb Create(Terminal terminal)
    {
        var verb = new Verb(
            "plan",
            "Plan one query on a map, offline.",
            "plan --map config/maps/course.yaml --start 2,3 --goal 22,21 --threat 12.5,12.5,1"
        );
        Func<ParseResult, Scenario> readScenario = AddScenarioFlags(verb);
        Func<ParseResult, Field?> export = verb.Flag(
            "--export",
            "PREFIX",
            "Write PREFIX-c1.gr in micrometres and PREFIX-c2.gr in units of 1e-9, from node 1 to node 2."
        );
        var flags = new SearchFlags(verb, "exposure");
        return verb.Does(parsed =>
        {
            Scenario scenario = readScenario(parsed);
            PlannerSettings settings = scenario.Planner with
            {
                Levels = flags.Levels(parsed) ?? scenario.Planner.Levels,
                Labels = FrontSearch.LabelsFor(flags.Method(parsed)),
            };
            settings.RequireArcsWithin(PlannerLimits.Arcs);
            SearchOptions search = flags.Options(parsed, settings.Levels, isRoadmap: true);
            double budgetMs = flags.BudgetMs(parsed) ?? settings.BudgetMs;
            string mapFile = scenario.MapFile ?? throw Missing("map", "--map FILE");
            Point2 start = scenario.Start ?? throw Missing("start", "--start X,Y");
            Point2 goal = scenario.Goal ?? throw Missing("goal", "--goal X,Y");
            OccupancyGrid map = MapFile.Load(mapFile, terminal.Warn);
            foreach (string warning in scenario.Threats.Select(threat => threat.DoubtOn(map)).OfType<string>())
                terminal.Warn(warning);

            RoutePlanner? planner = null;
            Plan plan = flags.Repeat(parsed, () =>
            {
                planner = new(map, settings, TimeProvider.System);
                Deadline deadline = new Deadline(TimeProvider.System).Start(budgetMs);
                var request = new PlanRequest(start, goal, new(map, scenario.Threats), ObstacleSet.None, search);
                Plan answer = Plan.Of(planner, request, planner.Solve(request, deadline), deadline);
                return answer with
                {
                    Timings = answer.Timings with { TotalMs = answer.Timings.TotalMs + planner.RoadmapMs },
                };
            });

            if (export(parsed) is { } prefix && planner is not null)
                Export(planner.Graph, prefix.Text(), plan, terminal);
            if (flags.Plot(parsed) is { } picture)
                Plot(picture.Text(), plan, map, scenario.Threats, (start, goal));
            if (flags.IsJson(parsed))
                terminal.WriteJson(json => PlanJson.Write(json, plan));
            else
                SearchFlags.Print(terminal, plan, plan.Options.Length, Heading, option =>
                    Row(plan.Options[option].Distance, plan.Options[option].Exposure, plan.Options[option].Slackness)
                );
            return plan.Options.Length > 0 ? ExitCode.Done : ExitCode.NoRoute;
        });
    }

    public static string Row(double distance, double exposure, double? slackness = null) =>
        $"{distance, 12:0.00} {exposure, 12:G6}{SearchFlags.Slack(slackness)}";

    private static InputException Missing(string what, string flag) =>
        new($"There is no {what}. Give {flag}, or a scenario file that has one.");

    private static Func<ParseResult, Scenario> AddScenarioFlags(Verb verb)
    {
        Func<ParseResult, Field?> file = verb.OptionalOperand("SCENARIO", "A scenario file. Flags override it.");
        Func<ParseResult, Field?> map = verb.Flag("--map", "FILE", "A ROS map's YAML file.");
        Func<ParseResult, Field?> start = verb.Flag("--start", "X,Y", "In metres.");
        Func<ParseResult, Field?> goal = verb.Flag("--goal", "X,Y", "In metres.");
        Func<ParseResult, Field[]> threats = verb.RepeatedFlag(
            "--threat",
            Tuples.ThreatForm,
            "A threat of severity S. Repeat it for more. These replace the scenario's."
        );
        Func<ParseResult, bool> lineOfSight = verb.Switch("--line-of-sight", "Walls give cover from every threat.");
        Func<ParseResult, Field?> radius = verb.Flag("--radius", "R", "The robot's radius in metres. Default 0.6.");
        Func<ParseResult, Field?> margin = verb.Flag(
            "--margin",
            "M",
            "Clearance beyond the radius, in metres. Default 0.15."
        );
        Func<ParseResult, Field?> nodes = verb.Flag("--nodes", "N", "Samples in the roadmap. Default 8000.");
        Func<ParseResult, Field?> neighbors = verb.Flag(
            "--neighbors",
            "K",
            "Nearest nodes that each is joined to. Default 13."
        );
        Func<ParseResult, Field?> seed = verb.Flag("--seed", "N", "Picks the roadmap's samples. Default 1.");
        return parsed =>
        {
            Scenario scenario = file(parsed) is { } path
                ? Scenario.Read(JsonInput.Load(path.Text()), path.Text())
                : Scenario.Empty;
            PlannerSettings planner = scenario.Planner;
            Threat[] given = threats(parsed) is { Length: > 0 } typed
                ? Tuples.Threats(typed, lineOfSight: false)
                : scenario.Threats;
            return new(
                map(parsed)?.Text() ?? scenario.MapFile,
                start(parsed) is { } from ? Tuples.Point(from) : scenario.Start,
                goal(parsed) is { } to ? Tuples.Point(to) : scenario.Goal,
                [.. given.Select(threat => threat with { LineOfSight = threat.LineOfSight || lineOfSight(parsed) })],
                planner with
                {
                    RobotRadius = radius(parsed)?.Number(0, PlannerSettings.MostRadius) ?? planner.RobotRadius,
                    ClearanceMargin = margin(parsed)?.Number(0, PlannerSettings.MostRadius) ?? planner.ClearanceMargin,
                    Nodes = nodes(parsed)?.Integer(1, PlannerLimits.RoadmapNodes) ?? planner.Nodes,
                    Neighbors = neighbors(parsed)?.Integer(1, PlannerLimits.Neighbors) ?? planner.Neighbors,
                    Seed = seed(parsed)?.Integer(int.MinValue, int.MaxValue) ?? planner.Seed,
                }
            );
        };
    }

    /// <summary>With no route there is still a map to show why.</summary>
    private static void Plot(
        string path,
        Plan plan,
        OccupancyGrid map,
        Threat[] threats,
        (Point2 Start, Point2 Goal) ends
    )
    {
        var field = new ExposureField(map, threats);
        field.Prepare(new Deadline(TimeProvider.System).Start());
        XElement routes = new MapPanel(map).Draw(
            plan.Options.Length > 0 ? "Routes" : $"No route: {Json.NameOf(plan.Status)}",
            plan,
            field,
            ends.Start,
            ends.Goal
        );
        Svg.Save(path, plan.Options.Length > 0 ? [routes, MapPanel.FrontOf(plan)] : [routes]);
    }

    private static void Export(CostGraph graph, string prefix, Plan plan, Terminal terminal)
    {
        if (
            plan.Status
            is not (PlanStatus.Complete or PlanStatus.Partial or PlanStatus.Unreachable or PlanStatus.LimitTooLow)
        )
        {
            terminal.Warn("Nothing is exported, because the query ended before the roadmap had its costs.");
            return;
        }

        // The start and the goal are the last two nodes, so this makes them the first two.
        int Renumber(int node) => (node + 2) % graph.NodeCount;
        void Write(string suffix, string unit, Func<Arc, long> cost) =>
            UserFile.WriteText(prefix + suffix, file =>
                Dimacs.Write(
                    file,
                    $"{unit}. The start is node 1 and the goal is node 2.",
                    graph.NodeCount,
                    [.. graph.UsableArcs().Select(arc => (Renumber(arc.From), Renumber(arc.To), cost(arc)))]
                )
            );

        Write("-c1.gr", "Distance in units of 1e-6 m", arc => arc.Primary);
        Write("-c2.gr", "Exposure in units of 1e-9", arc => arc.Secondary);
    }
}
