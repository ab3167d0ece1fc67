using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>Times the planner on a user's own scenario, which may be of any size and have exposures of zero.</summary>
internal static class ScenarioBench
{
    private const int Repeats = 5;

    // The exact front of a large roadmap could take hours.
    private const double ExactBudgetMs = 20_000;

    /// <summary>The rows are measured as they are asked for.</summary>
    public static IEnumerable<Measurement> Run(string path)
    {
        Scenario scenario = Scenario.Read(JsonInput.Load(path), path);
        if (scenario.MapFile is null || scenario.Start is null || scenario.Goal is null)
            throw new InputException($"{path} needs a map, a start and a goal to be measured.");
        scenario.Planner.RequireArcsWithin(PlannerLimits.Arcs);
        string name = Path.GetFileNameWithoutExtension(path);
        return Searches(name, scenario).Concat(PlannerBench.Parts(name, scenario, Repeats));
    }

    /// <summary>The time and the error of the sweep, with and without a guarantee.</summary>
    private static IEnumerable<Measurement> Searches(string name, Scenario scenario)
    {
        var sweep = new SearchOptions(scenario.Planner.Levels);
        var trial = new Trial(scenario, sweep.Levels, Method.Exact);
        Plan first = trial.Solve(sweep);
        if (first.Options.Length == 0)
            throw new InputException($"{name} has no route, so there is nothing to measure. {first.Message}");
        Plan exact = trial.Solve(sweep with { Method = Method.Exact }, budgetMs: ExactBudgetMs);
        bool isExactKnown = exact.Status == PlanStatus.Complete;
        string group = $"{name}: {first.Nodes} nodes, {first.Arcs} arcs, m = {sweep.Levels}";

        Measurement Row(string method, SearchOptions options)
        {
            Plan plan = trial.Solve(options);
            string remark = FrontTable.CountOfRoutes(plan.Options.Length);
            if (isExactKnown)
                remark += $", error {100 * FrontError.Of(exact, plan):0.00} % against the roadmap's exact front";
            return new Measurement(group, method, trial.SolveMs(options, Repeats), "ms", remark);
        }

        double maxError = scenario.Planner.MaxError ?? PlannerBench.MaxError;
        string exactRemark = isExactKnown ? FrontTable.CountOfRoutes(exact.Options.Length) : "given up";
        yield return Row("sweep", sweep);
        yield return Row($"sweep, within {maxError}", sweep with { MaxError = maxError });
        yield return new Measurement(group, "exact", exact.Timings.SolveMs, "ms", exactRemark);
    }
}
