using VehiclePlanner.Maps;

namespace VehiclePlanner.Hil;

/// <summary>Runs scripts on a rig: each on a stand of its own, or all on one for a soak.</summary>
internal sealed class Campaign(RigFile rig, bool mayTurnRealWheels, Terminal terminal)
{
    private const int StandsPerCore = 3;
    private const int MaxAttempts = 3;

    /// <summary>The share of a soak in which the daemon may still grow.</summary>
    private const double WarmUpShare = 0.2;

    public List<Result> Results { get; } = [];

    public bool HasFailed => Results.Exists(result => result.Failure is not null);

    public async Task RunEachAsync(Script[] scripts)
    {
        int stands = rig.IsExclusive ? 1 : StandsPerCore * Environment.ProcessorCount;
        var limit = new ParallelOptions { MaxDegreeOfParallelism = stands };
        Script[] runnable = SkipUnrunnable(scripts);
        await Parallel.ForEachAsync(runnable, limit, async (script, _) => Add(await RunAloneAsync(script)));
        Results.Sort((one, other) => string.CompareOrdinal(one.Name, other.Name));
    }

    /// <summary>One daemon goes through the scripts in turn, until the time is up or one fails.</summary>
    public async Task SoakAsync(Script[] scripts, double minutes)
    {
        Script[] rotation = SkipUnrunnable(scripts.Where(script => !script.Steps.Any(step => step.EndsDaemon)));
        new Random(1).Shuffle(rotation);
        await using var stand = new TestStand(rig, isCrowded: false);
        await stand.StartAsync(mayTurnRealWheels);
        for (int turn = 0; rotation.Length > 0 && stand.Now < 60 * minutes && !HasFailed; turn++)
        {
            Script script = rotation[turn % rotation.Length];
            var run = new Run(stand, terminal.Stop);
            run.Witness.IsMeasuring = true;
            Add(await run.RunAsync(script with { Name = $"{turn + 1}. {script.Name}" }));
        }

        // The summary goes first, and it alone plots what the daemon held.
        await stand.Daemon.StopAsync();
        Result[] turns = [.. Results];
        Results.Clear();
        Add(Summarize(turns, stand));
        Results.AddRange(turns.Select(turn => turn with { Usages = [] }));
    }

    private static string DescribeUsage(Usage[] usages)
    {
        string Range(Func<Usage, double> amount) =>
            usages.Length == 0 ? "no" : $"{usages.Min(amount):0} to {usages.Max(amount):0}";

        return $"{Range(usage => usage.Megabytes)} MB, {Range(usage => usage.Threads)} threads, "
            + $"{Range(usage => usage.Descriptors)} descriptors.";
    }

    private string DescribePlanning(Result[] turns)
    {
        double[] plansMs = [.. turns.SelectMany(turn => turn.PlanningMs).DefaultIfEmpty().Order()];
        double budgetMs = rig.Vehicle.Planner.BudgetMs;
        return $"{plansMs.Count(ms => ms <= budgetMs)} of {plansMs.Length} plans were within {budgetMs} ms; "
            + $"median {plansMs[plansMs.Length / 2]:0.0}, worst {plansMs[^1]:0.0}.";
    }

    /// <summary>
    /// A failure says nothing about the daemon if the bench itself stalled, and only then is it tried again.
    /// </summary>
    private async Task<Result> RunAloneAsync(Script script)
    {
        for (int attempt = 1; ; attempt++)
        {
            await using var stand = new TestStand(rig, isCrowded: !rig.IsExclusive);
            await stand.StartAsync(mayTurnRealWheels);
            Result result = await new Run(stand, terminal.Stop).RunAsync(script);
            if (result.Failure is null || !stand.HasStalled || attempt == MaxAttempts)
                return result;
            terminal.Warn(
                $"{script.Name} is run again: the simulator stalled, as this computer is too busy. {result.Remark}"
            );
        }
    }

    private Result Summarize(Result[] turns, TestStand stand)
    {
        Usage[] usages = [.. turns.SelectMany(turn => turn.Usages)];
        double seconds = stand.Now;
        string controlLoopSummary = stand.Daemon.Log.Split("Stopped. ")[^1].Split('\n')[^1];
        string[] lines = [DescribeUsage(usages), DescribePlanning(turns), controlLoopSummary];
        foreach (string line in lines)
            terminal.Out.WriteLine(line);

        int runs = turns.Count(turn => turn.Skipped is null);
        var summary = new Result("soak", $"{runs} scenarios on one daemon, in {seconds / 60:0.0} minutes")
        {
            Seconds = seconds,
            Usages = usages,
            Events = [.. lines.Select(line => new RunEvent(seconds, line))],
        };
        try
        {
            Checks.RequireFlat([.. usages.Where(usage => usage.Time > WarmUpShare * seconds)]);
            return summary;
        }
        catch (CheckFailedException failure)
        {
            return summary with { Failure = failure };
        }
    }

    /// <summary>Reports the scripts that cannot run on this rig as skipped, and returns the rest.</summary>
    private Script[] SkipUnrunnable(IEnumerable<Script> scripts)
    {
        List<Script> runnable = [];
        foreach (Script script in scripts)
        {
            if (script.ReasonToSkip(rig, mayTurnRealWheels) is { } reason)
                Add(new Result(script.Name, script.Title) { Skipped = reason });
            else
                runnable.Add(script);
        }

        return [.. runnable];
    }

    private void Add(Result result)
    {
        string line = $"{result.Verdict, -8}{result.Name, -32}{result.Seconds, 4:0} s  {result.Remark}";
        lock (Results)
        {
            Results.Add(result);
            terminal.Out.WriteLine(UserText.Sanitize(line.TrimEnd()));
        }
    }
}
