using System.CommandLine;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>The flags that <c>plan</c> and <c>front</c> share, and how both print a front.</summary>
internal sealed class SearchFlags(Verb verb, string secondaryCost)
{
    private const int MostRows = 12;

    private readonly Func<ParseResult, Field?> method = verb.Flag(
        "--method",
        "NAME",
        "sweep (the default), basic, scalarized or exact."
    );
    private readonly Func<ParseResult, Field?> levels = verb.Flag(
        "--levels",
        "M",
        "Levels of the sweep; more give a finer front. Default 768."
    );
    private readonly Func<ParseResult, Field?> limit = verb.Flag("--limit", "B", $"The most {secondaryCost} allowed.");
    private readonly Func<ParseResult, Field?> budget = verb.Flag(
        "--budget-ms",
        "T",
        "Stop after this long, with the routes found so far. Default none."
    );
    private readonly Func<ParseResult, Field?> repeat = verb.Flag(
        "--repeat",
        "N",
        "Solve N times from scratch, and report median timings."
    );
    private readonly Func<ParseResult, Field?> refine = verb.Flag(
        "--refine",
        "FROM,TO",
        $"Spend the levels on this range of {secondaryCost}."
    );
    private readonly Func<ParseResult, Field?> delta = verb.Flag(
        "--delta",
        "D",
        "For basic: a level's width, in place of --levels."
    );
    private readonly Func<ParseResult, bool> swap = verb.Switch(
        "--swap",
        "Exchange the costs' roles: levels, limit and range are then of the first cost."
    );
    private readonly Func<ParseResult, bool> collate = verb.Switch(
        "--collate",
        "Search in both orders, and collate the two fronts."
    );
    private readonly Func<ParseResult, Field?> plot = verb.Flag("--plot", "FILE.svg", "Draw the result.");

    public Func<ParseResult, bool> IsJson { get; } = verb.JsonSwitch();

    public Method Method(ParseResult parsed) => method(parsed)?.Choice<Method>() ?? Planning.Method.Sweep;

    public Field? Plot(ParseResult parsed) =>
        plot(parsed) is { } file && Path.GetExtension(file.Text()).ToUpperInvariant() is not ("" or ".SVG")
            ? throw file.Error("is written as SVG, so its name must end in .svg.")
            : plot(parsed);

    public int? Levels(ParseResult parsed) => levels(parsed)?.Integer(1, PlannerLimits.Levels);

    /// <param name="parsed">The flags.</param>
    /// <param name="levelCount">The m to use.</param>
    /// <param name="isRoadmap">Whether costs are typed in metres and exposure, rather than in the graph's own integers.</param>
    public SearchOptions Options(ParseResult parsed, int levelCount, bool isRoadmap)
    {
        CostOrder order =
            collate(parsed) ? CostOrder.Both
            : swap(parsed) ? CostOrder.Swapped
            : CostOrder.Usual;
        if (collate(parsed) && swap(parsed))
            throw new InputException("--collate searches in both orders, so --swap cannot go with it.");
        if (delta(parsed) is { } width && Method(parsed) != Planning.Method.Basic)
            throw width.Error("is only for --method basic.");
        long Scaled(double cost) => isRoadmap ? Units.OfLimit(cost, order) : (long)Math.Min(cost, CostGraph.Infinite);

        Field? range = refine(parsed)?.Tuple("FROM,TO", ["from", "to"]);
        double from = range?["from"].Number(0, 1e18) ?? 0;
        double most = limit(parsed)?.Number(0, 1e18) ?? double.PositiveInfinity;
        double to = Math.Min(range?["to"].Number(from, 1e18) ?? double.PositiveInfinity, most);
        if (!isRoadmap && limit(parsed) is { } given && !double.IsInteger(most))
            throw given.Error("must be a whole number, as the graph's costs are.");
        return new(
            levelCount,
            Scaled(to),
            Method(parsed),
            order,
            Scaled(from),
            delta(parsed)?.Number(1e-6, 1e15) * (isRoadmap ? Units.OfLevels(order) : 1)
        );
    }

    public double? BudgetMs(ParseResult parsed) =>
        budget(parsed)?.Number(PlannerSettings.LeastBudgetMs, PlannerSettings.MostBudgetMs);

    /// <summary>The last answer, with the median of each timing.</summary>
    public Plan Repeat(ParseResult parsed, Func<Plan> solve)
    {
        int times = repeat(parsed)?.Integer(1, 100_000) ?? 1;
        List<PlanTimings> timings = [];
        Plan plan;
        do timings.Add((plan = solve()).Timings);
        while (timings.Count < times);

        double Median(Func<PlanTimings, double> part) => timings.Select(part).Order().ElementAt(times / 2);
        return plan with
        {
            Timings = new(
                Median(t => t.RoadmapMs),
                Median(t => t.CostsMs),
                Median(t => t.SolveMs),
                Median(t => t.TotalMs)
            ),
        };
    }

    /// <summary>Prints a front's size and some of its options, evenly spread, or else why there are none.</summary>
    public static void Print(Terminal terminal, Plan plan, int options, string heading, Func<int, string> row)
    {
        if (options == 0)
        {
            terminal.Error.WriteLine($"No route ({Json.NameOf(plan.Status)}): {plan.Message}");
            return;
        }

        string when = plan.Method is Planning.Method.Sweep or Planning.Method.Basic
            ? $" after {plan.LevelsDone} of {plan.Levels} levels"
            : "";
        string cut = plan.Status == PlanStatus.Partial ? $", partial: time or memory ran out{when}" : "";
        terminal.Out.WriteLine(
            $"{options} {(options == 1 ? "route" : "routes")}{cut}. {plan.Nodes} nodes, {plan.Arcs} arcs; solved in {plan.Timings.SolveMs:0.0} ms."
        );
        PrintRows(terminal, options, heading, row);
    }

    public static string Slack(double? slackness) => slackness is null ? "" : $"  slackness {slackness, -9:G3}";

    public static void PrintRows(Terminal terminal, int options, string heading, Func<int, string> row)
    {
        terminal.Out.WriteLine($"option {heading}");
        int rows = Math.Min(options, MostRows);
        foreach (
            int option in Enumerable.Range(0, rows).Select(index => rows == 1 ? 0 : index * (options - 1) / (rows - 1))
        )
            terminal.Out.WriteLine(
                $"{option, 6} {row(option)}{(options == 1 ? "" : option == 0 ? "  safest" : option == options - 1 ? "  shortest" : "")}"
            );
        if (rows < options)
            terminal.Out.WriteLine($"These are {rows} of the {options}. --json gives them all, with their routes.");
    }
}
