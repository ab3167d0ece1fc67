using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>A row of the table that <c>bench</c> prints.</summary>
internal sealed record Measurement(string Group, string Name, double Value, string Unit, string Remark = "");

internal static class PlannerBench
{
    private const int Levels = 768;
    private const int Repeats = 9;

    public static IEnumerable<Measurement> Methods(string name, Scenario scenario)
    {
        var trial = new Trial(scenario, Levels, Method.Exact);
        Plan exact = trial.Solve(new(Levels, Method: Method.Exact));
        double sweepMs = trial.SolveMs(new(Levels), Repeats);
        (string Name, SearchOptions Options)[] methods =
        [
            ("sweep", new(Levels)),
            ("sweep, swapped", new(Levels, Order: CostOrder.Swapped)),
            ("sweep, both orders", new(Levels, Order: CostOrder.Both)),
            ("basic", new(Levels, Method: Method.Basic)),
            ("scalarized", new(Levels, Method: Method.Scalarized)),
            ("exact", new(Levels, Method: Method.Exact)),
        ];
        foreach ((string method, SearchOptions options) in methods)
        {
            Plan plan = options.Method == Method.Exact ? exact : trial.Solve(options);
            double ms =
                method == "sweep" ? sweepMs
                : options.Method == Method.Sweep ? trial.SolveMs(options, Repeats)
                : plan.Timings.SolveMs;
            yield return new(
                $"{name}: {exact.Nodes} nodes, {exact.Arcs} arcs, m = {Levels}",
                method,
                ms,
                "ms",
                $"{ms / sweepMs, 5:0.0} x sweep, error {100 * FrontError.Of(exact, plan), 5:0.00} %, {plan.Options.Length} routes"
            );
        }
    }

    public static IEnumerable<Measurement> Parts(string name, Scenario scenario, int repeats)
    {
        string group = $"{name}: a fresh plan and a replan, m = {scenario.Planner.Levels}";
        var options = new SearchOptions(scenario.Planner.Levels);
        long before = GC.GetTotalMemory(forceFullCollection: true);
        var trial = new Trial(scenario, options.Levels);
        double megabytes = (GC.GetTotalMemory(forceFullCollection: true) - before) / 1e6;
        double roadmap = Trial.Median(repeats, () =>
            new RoutePlanner(trial.Map, trial.Planner.Settings, TimeProvider.System).RoadmapMs
        );
        double costs = Trial.Median(repeats, () => trial.Solve(options, withNewThreats: true).Timings.CostsMs);
        double solve = trial.SolveMs(options, repeats);
        yield return new(
            group,
            "roadmap",
            roadmap,
            "ms",
            $"{trial.Planner.Roadmap.Nodes.Length} nodes, {2 * trial.Planner.Roadmap.Links.Length} arcs"
        );
        yield return new(group, "costs", costs, "ms");
        yield return new(group, "trees, sweep and routes", solve, "ms");
        yield return new(group, "fresh plan", roadmap + costs + solve, "ms");
        yield return new(
            group,
            "replan for new threats",
            costs + solve,
            "ms",
            $"{(costs + solve) / (roadmap + costs + solve):0.00} x a fresh plan"
        );
        yield return new(
            group,
            "memory set aside",
            megabytes,
            "MB",
            "pools count in full, though most of them is never touched"
        );
    }

    public static IEnumerable<Measurement> Growth(Scenario scenario)
    {
        const string group = "course: growth of the sweep";
        var usual = new Trial(scenario, 10 * Levels);
        double baseline = usual.SolveMs(new(Levels), Repeats);
        double moreLevels = usual.SolveMs(new(10 * Levels), 3);
        double moreNodes = new Trial(
            scenario with
            {
                Planner = scenario.Planner with { Nodes = 10 * scenario.Planner.Nodes },
            },
            Levels
        ).SolveMs(new(Levels), 3);
        yield return new(group, "ten times the nodes", moreNodes, "ms", $"{moreNodes / baseline:0.0} x");
        yield return new(group, "ten times the levels", moreLevels, "ms", $"{moreLevels / baseline:0.0} x");
    }

    /// <summary>The largest m, in steps of about √2, at which a hard query takes at most this long; null if even the least is too slow.</summary>
    public static int? LargestLevelsWithin(double milliseconds, Func<int, double> time)
    {
        int[] ladder = [.. Enumerable.Range(4, 11).SelectMany(power => (int[])[1 << power, 3 << power - 1])];
        return ladder.TakeWhile(levels => time(levels) <= milliseconds).Select(levels => (int?)levels).LastOrDefault();
    }
}
