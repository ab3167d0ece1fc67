using System.CommandLine;
using System.Globalization;
using VehiclePlanner.Core;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>What <c>front</c> does with more than two files, or with <c>--limits</c>.</summary>
internal sealed class CriteriaFrontCommand(Terminal terminal, SearchFlags flags, ParseResult parsed)
{
    private const double MaxLimit = 1e18;

    public int Run(string[] files, Field from, Field to, Field? limits)
    {
        if (files.Length > CriteriaGraph.MaxCriteria)
            throw new InputException($"front takes at most {CriteriaGraph.MaxCriteria} files, not {files.Length}.");
        CriteriaOptions options = Options(files.Length, limits);
        Field? picture = flags.Plot(parsed);
        (CriteriaGraph graph, OrderedGraph nodes) = Dimacs.Load(files);
        int start = from.Integer(1, graph.NodeCount);
        int goal = to.Integer(1, graph.NodeCount);
        var search = new CriteriaSearch(graph, CriteriaSearch.ManyLabels);
        CriteriaFront front = search.Front;
        Plan summary = flags.Repeat(parsed, () =>
        {
            Deadline deadline = new Deadline(TimeProvider.System).Start(options.BudgetMs ?? double.PositiveInfinity);
            search.Solve(nodes[start - 1], nodes[goal - 1], options, deadline);
            Plan plan = Summarize(front, options, graph, deadline.MillisecondsSince(deadline.StartedAt));
            return plan with { Message = Explain(front, start, goal, options) };
        });

        string[] names = NamesOf(files);
        var answer = new CriteriaPlan(front, nodes);
        if (picture is not null && front.Count > 0)
            Svg.Save(picture.Text(), CriteriaPanels.Draw(names, answer.Routes));
        if (flags.IsJson(parsed))
            WriteJson(summary, names, answer);
        else
            FrontTable.Print(terminal, summary, names, answer.Routes);
        return front.Count > 0 ? ExitCode.Done : ExitCode.NoRoute;
    }

    /// <summary>Each criterion is named after its file, if that tells them apart.</summary>
    private static string[] NamesOf(string[] files)
    {
        string[] names = Array.ConvertAll(files, file => Path.GetFileNameWithoutExtension(file));
        bool areDistinct = names.Distinct().Count() == names.Length;
        return areDistinct ? names : [.. Enumerable.Range(1, files.Length).Select(number => $"cost{number}")];
    }

    private static long?[] ReadLimits(Field limits, int criteria)
    {
        string[] parts = limits.Text().Split(',', StringSplitOptions.TrimEntries);
        if (parts.Length >= criteria)
        {
            throw limits.Error(
                $"has {parts.Length} limits, but they start at cost 2, so {criteria} files allow {criteria - 1}."
            );
        }

        return
        [
            .. parts.Select((part, index) => ReadLimit(Field.Scalar(limits.Place, $"--limits B{index + 2}", part))),
        ];
    }

    private static long? ReadLimit(Field limit)
    {
        if (limit.RawText is "" or "none" or "inf")
            return null;
        double number = limit.Number(0, MaxLimit);
        if (!double.IsInteger(number))
            throw limit.Error("must be a whole number, as the graph's costs are.");

        // A double would round a limit of more than 15 digits.
        return long.TryParse(limit.RawText, CultureInfo.InvariantCulture, out long exact) ? exact : (long)number;
    }

    private static Plan Summarize(CriteriaFront front, CriteriaOptions options, CriteriaGraph graph, double solveMs)
    {
        bool isExact = options.MaxError == 0 || options.IsLeastOnly;
        bool isSecondLimitTooLow = front.Status == PlanStatus.LimitTooLow && front.Least[1] > options.LimitOf(1);
        return new Plan(
            front.Status,
            isExact ? Method.Exact : Method.Sweep,
            front.Levels,
            front.LevelsDone,
            graph.NodeCount,
            graph.ArcSlots,
            new PlanTimings(RoadmapMs: 0, CostsMs: 0, SolveMs: solveMs, TotalMs: solveMs),
            Waypoints: [],
            Options: []
        )
        {
            ErrorBound = front.ErrorBound,
            LeastExposure = isSecondLimitTooLow ? front.Least[1] : null,
        };
    }

    private static string? Explain(CriteriaFront front, int start, int goal, CriteriaOptions options) =>
        front.Status switch
        {
            PlanStatus.Unreachable => $"No route leads from node {start} to node {goal}.",
            PlanStatus.LimitTooLow => ExplainLimits(front, options),
            PlanStatus.TimedOut => "Time or memory ran out before any route was found.",
            _ => null,
        };

    private static string ExplainLimits(CriteriaFront front, CriteriaOptions options)
    {
        for (int criterion = 1; criterion < front.Criteria; criterion++)
        {
            long least = front.Least[criterion];
            long limit = options.LimitOf(criterion);
            if (least > limit)
                return $"The least that any route has of cost {criterion + 1} is {least}, above the limit of {limit}.";
        }

        return "Each limit alone can be kept, but no route keeps them all.";
    }

    private CriteriaOptions Options(int criteria, Field? limits)
    {
        SearchOptions given = flags.Options(parsed, levelCount: 1, isRoadmap: false);
        if ((given.From > 0 ? "--refine" : flags.FlagForTwoCosts(parsed, given)) is { } flag)
            throw new InputException($"{flag} is only for two files without --limits. Use --max-error and --limits.");
        long?[] laterLimits = given.Limit < CostGraph.Infinite ? [given.Limit] : [];
        if (limits is not null && laterLimits.Length > 0)
            throw limits.Error("starts with the limit of the second cost, so --limit and --refine cannot go with it.");
        if (limits is not null)
            laterLimits = ReadLimits(limits, criteria);
        double? maxError = given.Method == Method.Exact ? 0 : given.MaxError;
        return CriteriaOptions.Of(criteria, laterLimits, maxError, flags.BudgetMs(parsed));
    }

    private void WriteJson(Plan summary, string[] names, CriteriaPlan answer) =>
        terminal.WriteJson(json =>
        {
            PlanJson.WriteSummary(json, summary);
            json.Strings("criteria", names);
            json.Objects("options", answer.Routes, route =>
            {
                json.WriteNumber("primary", route.Costs[0]);
                json.WriteNumber("secondary", route.Costs[1]);
                json.WriteStartArray("costs");
                foreach (long cost in route.Costs)
                    json.WriteNumberValue(cost);
                json.WriteEndArray();
                json.Integers("route", [.. route.Places], plus: 1);
            });
        });
}
