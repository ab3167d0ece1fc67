using System.CommandLine;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>The flags that <c>plan</c> and <c>front</c> share.</summary>
internal sealed class SearchFlags(Verb verb, string secondaryCost)
{
    private const double MaxCost = 1e18;
    private const int MaxRepeats = 100_000;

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
    private readonly Func<ParseResult, Field?> maxError = verb.Flag(
        "--max-error",
        "E",
        "In place of --levels, guarantee a front within this fraction of the graph's exact one, such as 0.005."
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

    public Field? Plot(ParseResult parsed)
    {
        if (plot(parsed) is not { } file)
            return null;
        string extension = Path.GetExtension(file.Text()).ToUpperInvariant();
        if (extension is not ("" or ".SVG"))
            throw file.Error("is written as SVG, so its name must end in .svg.");
        return file;
    }

    public int? Levels(ParseResult parsed) => levels(parsed)?.Integer(1, PlannerLimits.Levels);

    /// <summary>The error to guarantee: that of the flag, or else a file's unless the flags ask for levels.</summary>
    public double? MaxError(ParseResult parsed, double? fromFile = null)
    {
        bool isSweep = Method(parsed) == Planning.Method.Sweep;
        bool hasLevels = levels(parsed) is not null;
        if (maxError(parsed) is not { } given)
            return isSweep && !hasLevels ? fromFile : null;
        if (!isSweep)
            throw given.Error("is only for --method sweep.");
        if (hasLevels)
            throw given.Error("takes the place of --levels, so give only one of them.");
        return given.Number(0, SearchOptions.HighestMaxError);
    }

    /// <param name="parsed">The flags.</param>
    /// <param name="levelCount">The m to use.</param>
    /// <param name="isRoadmap">Whether costs are typed in metres and exposure, or in a graph's integers.</param>
    public SearchOptions Options(ParseResult parsed, int levelCount, bool isRoadmap)
    {
        CostOrder order = Order(parsed);
        Field? levelWidth = delta(parsed);
        if (levelWidth is not null && Method(parsed) != Planning.Method.Basic)
            throw levelWidth.Error("is only for --method basic.");

        Field? range = refine(parsed)?.Tuple("FROM,TO", ["from", "to"]);
        Field? givenLimit = limit(parsed);
        double from = range?["from"].Number(0, MaxCost) ?? 0;
        double costLimit = givenLimit?.Number(0, MaxCost) ?? double.PositiveInfinity;
        double to = range?["to"].Number(from, MaxCost) ?? double.PositiveInfinity;
        if (!isRoadmap && givenLimit is not null && !double.IsInteger(costLimit))
            throw givenLimit.Error("must be a whole number, as the graph's costs are.");

        long InGraphUnits(double cost) =>
            isRoadmap ? Units.OfLimit(cost, order) : (long)Math.Min(cost, CostGraph.Infinite);

        double widthScale = isRoadmap ? Units.OfLevels(order) : 1;
        return new SearchOptions(
            levelCount,
            Limit: InGraphUnits(Math.Min(to, costLimit)),
            Method: Method(parsed),
            Order: order,
            From: InGraphUnits(from),
            Delta: levelWidth is null ? null : levelWidth.Number(1e-6, 1e15) * widthScale,
            MaxError: MaxError(parsed)
        );
    }

    /// <summary>A flag that was given, and that the search by more criteria has no use for.</summary>
    public string? FlagForTwoCosts(ParseResult parsed, SearchOptions given) =>
        given switch
        {
            { Method: Planning.Method.Basic or Planning.Method.Scalarized } => $"--method {Json.NameOf(given.Method)}",
            { Order: CostOrder.Swapped } => "--swap",
            { Order: CostOrder.Both } => "--collate",
            _ => Levels(parsed) is null ? null : "--levels",
        };

    public double? BudgetMs(ParseResult parsed) =>
        budget(parsed)?.Number(PlannerSettings.MinBudgetMs, PlannerSettings.MaxBudgetMs);

    /// <summary>The last answer, with the median of each timing.</summary>
    public Plan Repeat(ParseResult parsed, Func<Plan> solve)
    {
        int times = repeat(parsed)?.Integer(1, MaxRepeats) ?? 1;
        Plan plan = solve();
        List<PlanTimings> runs = [plan.Timings];
        while (runs.Count < times)
        {
            plan = solve();
            runs.Add(plan.Timings);
        }

        var medians = new PlanTimings(
            Statistics.Median(runs.Select(run => run.RoadmapMs)),
            Statistics.Median(runs.Select(run => run.CostsMs)),
            Statistics.Median(runs.Select(run => run.SolveMs)),
            Statistics.Median(runs.Select(run => run.TotalMs))
        )
        {
            PolishMs = Statistics.Median(runs.Select(run => run.PolishMs)),
        };
        return plan with { Timings = medians };
    }

    private CostOrder Order(ParseResult parsed)
    {
        if (collate(parsed) && swap(parsed))
            throw new InputException("--collate searches in both orders, so --swap cannot go with it.");
        if (collate(parsed))
            return CostOrder.Both;
        return swap(parsed) ? CostOrder.Swapped : CostOrder.Usual;
    }
}
