using System.CommandLine;
using VehiclePlanner.Core;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

internal static class FrontCommand
{
    public static Verb Create(Terminal terminal)
    {
        var verb = new Verb(
            "front",
            "Find the Pareto front on a pair of DIMACS graphs.",
            "front roads-c1.gr roads-c2.gr --from 1 --to 2 --json"
        );
        Func<ParseResult, Field> primary = verb.Operand("COST1", "The graph with its primary costs.");
        Func<ParseResult, Field> secondary = verb.Operand(
            "COST2",
            "The same arcs in the same order, with their secondary costs."
        );
        Func<ParseResult, Field> from = verb.RequiredFlag("--from", "N", "The start; nodes count from 1.");
        Func<ParseResult, Field> to = verb.RequiredFlag("--to", "N", "The goal.");
        var flags = new SearchFlags(verb, "secondary cost");
        return verb.Does(parsed =>
        {
            SearchOptions options = flags.Options(
                parsed,
                flags.Levels(parsed) ?? new PlannerSettings().Levels,
                isRoadmap: false
            );
            double budgetMs = flags.BudgetMs(parsed) ?? double.PositiveInfinity;
            OrderedGraph nodes = Dimacs.Load(primary(parsed).Text(), secondary(parsed).Text());
            CostGraph graph = nodes.Graph;
            int start = from(parsed).Integer(1, graph.NodeCount);
            int goal = to(parsed).Integer(1, graph.NodeCount);
            var search = new FrontSearch(graph, options.Levels, FrontSearch.LabelsFor(options.Method));
            Front front = search.Front;
            Plan summary = flags.Repeat(parsed, () =>
            {
                Deadline deadline = new Deadline(TimeProvider.System).Start(budgetMs);
                search.Solve(nodes[start - 1], nodes[goal - 1], options, deadline);
                double solveMs = deadline.MillisecondsSince(deadline.StartedAt);
                return new Plan(
                    front.Status,
                    options.Method,
                    options.Levels,
                    front.LevelsDone,
                    graph.NodeCount,
                    graph.Head.Length,
                    new(0, 0, solveMs, solveMs),
                    [],
                    []
                )
                {
                    Message = Explain(front, start, goal, options.Limit),
                }.WithLeast(front, options.Order, 1);
            });

            if (flags.Plot(parsed) is { } picture && front.Count > 0)
            {
                Series points = new(
                    "",
                    [
                        .. Enumerable
                            .Range(0, front.Count)
                            .Select(option => ((double)front.Secondary(option), (double)front.Primary(option))),
                    ],
                    Radius: 3
                );
                Svg.Save(
                    picture.Text(),
                    Graph.Draw(
                        $"Pareto front: {front.Count} routes",
                        "Secondary cost",
                        "Primary cost",
                        [points],
                        logAcross: true
                    )
                );
            }

            if (flags.IsJson(parsed))
                WriteJson(terminal, summary, front, nodes);
            else
                SearchFlags.Print(terminal, summary, front.Count, "     primary    secondary", option =>
                    $"{front.Primary(option), 12} {front.Secondary(option), 12}{SearchFlags.Slack(front.Slackness(option))}"
                );
            return front.Count > 0 ? ExitCode.Done : ExitCode.NoRoute;
        });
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
