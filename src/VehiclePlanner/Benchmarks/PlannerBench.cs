using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>Times the planner alone. Each method measures only when its rows are asked for.</summary>
internal static class PlannerBench
{
    public const double MaxError = 0.005;

    private const int Levels = 768;
    private const int Repeats = 9;
    private const int SlowRepeats = 3;

    /// <summary>Each method's time and error, against the sweep's time and the exact front.</summary>
    public static IEnumerable<Measurement> Methods(string name, Scenario scenario)
    {
        var trial = new Trial(scenario, Levels, Method.Exact);
        var sweep = new SearchOptions(Levels);
        Plan exact = trial.Solve(sweep with { Method = Method.Exact });
        double sweepMs = trial.SolveMs(sweep, Repeats);
        string group = $"{name}: {exact.Nodes} nodes, {exact.Arcs} arcs, m = {Levels}";

        Measurement Row(string method, Plan plan, double ms)
        {
            double errorPercent = 100 * FrontError.Of(exact, plan);
            string remark =
                $"{ms / sweepMs, 5:0.0} x sweep, error {errorPercent, 5:0.00} %, {plan.Options.Length} routes";
            return new Measurement(group, method, ms, "ms", remark);
        }

        Measurement Repeated(string method, SearchOptions options) =>
            Row(method, trial.Solve(options), trial.SolveMs(options, Repeats));

        // The other methods are slow, so one run is timed.
        Measurement Once(string method, Plan plan) => Row(method, plan, plan.Timings.SolveMs);

        yield return Row("sweep", trial.Solve(sweep), sweepMs);
        yield return Repeated($"sweep, within {MaxError}", sweep with { MaxError = MaxError });
        yield return Repeated("sweep, swapped", sweep with { Order = CostOrder.Swapped });
        yield return Repeated("sweep, both orders", sweep with { Order = CostOrder.Both });
        yield return Once("basic", trial.Solve(sweep with { Method = Method.Basic }));
        yield return Once("scalarized", trial.Solve(sweep with { Method = Method.Scalarized }));
        yield return Once("exact", exact);
    }

    /// <summary>Where a plan's time goes, and the planner's memory.</summary>
    public static IEnumerable<Measurement> Parts(string name, Scenario scenario, int repeats)
    {
        string group = $"{name}: a fresh plan and a replan, m = {scenario.Planner.Levels}";
        var options = new SearchOptions(scenario.Planner.Levels, MaxError: scenario.Planner.MaxError);
        long bytesBefore = GC.GetTotalMemory(forceFullCollection: true);
        var trial = new Trial(scenario, options.Levels);
        double megabytes = (GC.GetTotalMemory(forceFullCollection: true) - bytesBefore) / 1e6;

        double roadmapMs = Statistics.MedianOfRuns(repeats, () =>
            new RoutePlanner(trial.Map, trial.Planner.Settings, TimeProvider.System).RoadmapMs
        );
        PlanTimings[] runs = [.. Enumerable.Range(0, repeats).Select(_ => trial.TimeWithNewThreats(options))];
        double costsMs = Statistics.Median(runs.Select(run => run.CostsMs));
        double solveMs = Statistics.Median(runs.Select(run => run.SolveMs));
        double polishMs = Statistics.Median(runs.Select(run => run.PolishMs));
        double replanMs = costsMs + solveMs + polishMs;
        double freshMs = roadmapMs + replanMs;

        Roadmap roadmap = trial.Planner.Roadmap;
        string size = $"{roadmap.Nodes.Length} nodes, {2 * roadmap.Links.Length} arcs";
        string replanShare = $"{replanMs / freshMs:0.00} x a fresh plan";
        const string memoryRemark = "pools count in full, though most of them is never touched";
        yield return new Measurement(group, "roadmap", roadmapMs, "ms", size);
        yield return new Measurement(group, "costs", costsMs, "ms");
        yield return new Measurement(group, "trees, sweep and routes", solveMs, "ms");
        yield return new Measurement(group, "polish", polishMs, "ms");
        yield return new Measurement(group, "fresh plan", freshMs, "ms");
        yield return new Measurement(group, "replan for new threats", replanMs, "ms", replanShare);
        yield return new Measurement(group, "memory set aside", megabytes, "MB", memoryRemark);
    }

    /// <summary>How the sweep's time grows with the roadmap and with m.</summary>
    public static IEnumerable<Measurement> Growth(Scenario scenario)
    {
        var usual = new Trial(scenario, 10 * Levels);
        double baselineMs = usual.SolveMs(new SearchOptions(Levels), Repeats);
        double moreLevelsMs = usual.SolveMs(new SearchOptions(10 * Levels), SlowRepeats);

        PlannerSettings moreNodes = scenario.Planner with { Nodes = 10 * scenario.Planner.Nodes };
        var large = new Trial(scenario with { Planner = moreNodes }, Levels);
        double moreNodesMs = large.SolveMs(new SearchOptions(Levels), SlowRepeats);

        Measurement Row(string name, double ms) =>
            new("course: growth of the sweep", name, ms, "ms", $"{ms / baselineMs:0.0} x");

        yield return Row("ten times the nodes", moreNodesMs);
        yield return Row("ten times the levels", moreLevelsMs);
    }
}
