using System.CommandLine;
using VehiclePlanner.Core;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

internal static class FrontCommand
{
    private const string Heading = "     primary    secondary";

    public static Verb Create(Terminal terminal)
    {
        var verb = new Verb(
            "front",
            "Find the Pareto front on DIMACS graphs, one for each cost.",
            "front roads-c1.gr roads-c2.gr --from 1 --to 2 --json"
        );
        Func<ParseResult, Field> primary = verb.Operand("COST1", "The graph with its primary costs.");
        Func<ParseResult, Field[]> later = verb.Operands(
            "COST2",
            "The same arcs in the same order, with their secondary costs. Files for up to nine more costs may follow."
        );
        Func<ParseResult, Field> from = verb.RequiredFlag("--from", "N", "The start; nodes count from 1.");
        Func<ParseResult, Field> to = verb.RequiredFlag("--to", "N", "The goal.");
        Func<ParseResult, Field?> limits = verb.Flag(
            "--limits",
            "B2,B3,...",
            "The most allowed of the second cost and on, or none. With a limit on each, finds the least first cost."
        );
        var flags = new SearchFlags(verb, "secondary cost");
        return verb.Does(parsed =>
        {
            string[] files = [primary(parsed).Text(), .. later(parsed).Select(file => file.Text())];
            if (files.Length > 2 || limits(parsed) is not null)
                return new CriteriaFrontCommand(terminal, flags, parsed).Run(
                    files,
                    from(parsed),
                    to(parsed),
                    limits(parsed)
                );

            int levels = flags.Levels(parsed) ?? new PlannerSettings().Levels;
            SearchOptions options = flags.Options(parsed, levels, isRoadmap: false);
            double budgetMs = flags.BudgetMs(parsed) ?? double.PositiveInfinity;
            OrderedGraph nodes = Dimacs.Load(files[0], files[1]);
            CostGraph graph = nodes.Graph;
            int start = from(parsed).Integer(1, graph.NodeCount);
            int goal = to(parsed).Integer(1, graph.NodeCount);
            var search = new FrontSearch(graph, options.Levels, FrontSearch.LabelsFor(options));
            Front front = search.Front;
            Plan summary = flags.Repeat(parsed, () =>
            {
                Deadline deadline = new Deadline(TimeProvider.System).Start(budgetMs);
                search.Solve(nodes[start - 1], nodes[goal - 1], options, deadline);
                double solveMs = deadline.MillisecondsSince(deadline.StartedAt);
                Plan plan = Summarize(front, options, graph, solveMs);
                return plan with { Message = Explain(front, start, goal, options.Limit) };
            });

            if (flags.Plot(parsed) is { } picture && front.Count > 0)
                Plot(picture.Text(), front);
            if (flags.IsJson(parsed))
                WriteJson(terminal, summary, front, nodes);
            else
                FrontTable.Print(terminal, summary, front.Count, Heading, option => Row(front, option));
            return front.Count > 0 ? ExitCode.Done : ExitCode.NoRoute;
        });
    }

    /// <summary>A plan with no routes, since a graph's nodes have no places.</summary>
    private static Plan Summarize(Front front, SearchOptions options, CostGraph graph, double solveMs)
    {
        var timings = new PlanTimings(RoadmapMs: 0, CostsMs: 0, SolveMs: solveMs, TotalMs: solveMs);
        var plan = new Plan(
            front.Status,
            options.Method,
            options.Levels,
            front.LevelsDone,
            graph.NodeCount,
            graph.Head.Length,
            timings,
            Waypoints: [],
            Options: []
        )
        {
            ErrorBound = front.ErrorBound,
        };
        return plan.WithLowestLimit(front, options.Order, 1);
    }

    private static string Row(Front front, int option)
    {
        string slackness = FrontTable.SlacknessColumn(front.Slackness(option));
        return $"{front.Primary(option), 12} {front.Secondary(option), 12}{slackness}";
    }

    private static void Plot(string path, Front front)
    {
        var points = new (double X, double Y)[front.Count];
        for (int option = 0; option < front.Count; option++)
            points[option] = (front.Secondary(option), front.Primary(option));
        string title = $"Pareto front: {front.Count} routes";
        var series = new Series("", points, Radius: 3);
        Svg.Save(path, Graph.Draw(title, "Secondary cost", "Primary cost", [series], logAcross: true));
    }

    private static string? Explain(Front front, int start, int goal, long limit) =>
        front.Status switch
        {
            PlanStatus.Unreachable => $"No route leads from node {start} to node {goal}.",
            PlanStatus.LimitTooLow =>
                $"The least cost that any route has is {front.LeastSecondary}, above the limit of {limit}.",
            PlanStatus.TimedOut => "The time budget ran out before any route was found.",
            _ => null,
        };

    private static void WriteJson(Terminal terminal, Plan summary, Front front, OrderedGraph nodes) =>
        terminal.WriteJson(json =>
        {
            PlanJson.WriteSummary(json, summary);
            json.Objects("options", Enumerable.Range(0, front.Count), option =>
            {
                json.WriteNumber("primary", front.Primary(option));
                json.WriteNumber("secondary", front.Secondary(option));
                if (front.Slackness(option) is { } slackness)
                    json.Number("slackness", slackness);
                json.Integers("route", nodes.Numbers(front.Route(option)), plus: 1);
            });
        });
}
