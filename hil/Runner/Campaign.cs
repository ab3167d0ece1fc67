namespace VehiclePlanner.Hil;

/// <summary>Runs scripts on a rig: each on a stand of its own, or all on one for a soak.</summary>
internal sealed class Campaign(RigFile rig, bool mayTurnRealWheels, Terminal terminal)
{
    private const int StandsPerCore = 3;
    private const int MostAttempts = 3;
    private const double WarmUpShare = 0.2;

    public List<Result> Results { get; } = [];

    public async Task RunEachAsync(Script[] scripts)
    {
        var limit = new ParallelOptions
        {
            MaxDegreeOfParallelism = rig.IsExclusive ? 1 : StandsPerCore * Environment.ProcessorCount,
        };
        await Parallel.ForEachAsync(Runnable(scripts), limit, async (script, _) => Add(await RunAloneAsync(script)));
        Results.Sort((one, other) => string.CompareOrdinal(one.Name, other.Name));
    }

    /// <summary>One daemon goes through the scripts in turn, until the time is up or one fails.</summary>
    public async Task SoakAsync(Script[] scripts, double minutes)
    {
        Script[] rota = Runnable([.. scripts.Where(script => !script.Steps.Any(step => step.EndsDaemon))]);
        new Random(1).Shuffle(rota);
        await using var stand = new TestStand(rig, isCrowded: false);
        await stand.StartAsync(mayTurnRealWheels);
        for (
            int turn = 0;
            rota.Length > 0 && stand.Clock.Now() < 60 * minutes && Results.TrueForAll(result => result.Failure is null);
            turn++
        )
        {
            var run = new Run(stand, terminal.Stop) { Witness = { IsMeasuring = true } };
            Add(
                await run.RunAsync(
                    rota[turn % rota.Length] with
                    {
                        Name = $"{turn + 1}. {rota[turn % rota.Length].Name}",
                    }
                )
            );
        }

        await stand.Daemon.StopAsync();
        Result[] turns = [.. Results];
        Results.Clear();
        Add(Summary(turns, stand));
        Results.AddRange(turns.Select(turn => turn with { Usages = [] }));
    }

    /// <summary>A failure says nothing about the daemon if the bench itself stalled, and only then is it tried again.</summary>
    private async Task<Result> RunAloneAsync(Script script)
    {
        for (int attempt = 1; ; attempt++)
        {
            await using var stand = new TestStand(rig, isCrowded: !rig.IsExclusive);
            await stand.StartAsync(mayTurnRealWheels);
            Result result = await new Run(stand, terminal.Stop).RunAsync(script);
            if (result.Failure is null || !stand.HasStalled || attempt == MostAttempts)
                return result;
            terminal.Warn(
                $"{script.Name} is run again: the simulator stalled, as this computer is too busy. {result.Remark}"
            );
        }
    }

    private Result Summary(Result[] turns, TestStand stand)
    {
        Usage[] usages = [.. turns.SelectMany(turn => turn.Usages)];
        double[] plans = [.. turns.SelectMany(turn => turn.PlanningMs).DefaultIfEmpty().Order()];
        (double seconds, double budget) = (stand.Clock.Now(), rig.Vehicle.Planner.BudgetMs);
        string Range(Func<Usage, double> amount) =>
            usages.Length == 0 ? "no" : $"{usages.Min(amount):0} to {usages.Max(amount):0}";
        var summary = new Result(
            "soak",
            $"{turns.Count(turn => turn.Skipped is null)} scenarios on one daemon, in {seconds / 60:0.0} minutes"
        )
        {
            Seconds = seconds,
            Usages = usages,
            Events =
            [
                (
                    seconds,
                    $"{Range(usage => usage.Megabytes)} MB, {Range(usage => usage.Threads)} threads, "
                        + $"{Range(usage => usage.Descriptors)} descriptors."
                ),
                (
                    seconds,
                    $"{plans.Count(ms => ms <= budget)} of {plans.Length} plans were within {budget} ms; "
                        + $"median {plans[plans.Length / 2]:0.0}, worst {plans[^1]:0.0}."
                ),
                (seconds, stand.Daemon.Log.Split("Stopped. ")[^1].Split('\n')[^1]),
            ],
        };
        Array.ForEach(summary.Events, entry => terminal.Out.WriteLine(entry.Text));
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

    private Script[] Runnable(Script[] scripts)
    {
        foreach (Script script in scripts.Where(script => script.ObstacleOn(rig, mayTurnRealWheels) is not null))
            Add(new(script.Name, script.Title) { Skipped = script.ObstacleOn(rig, mayTurnRealWheels) });
        return Array.FindAll(scripts, script => script.ObstacleOn(rig, mayTurnRealWheels) is null);
    }

    private void Add(Result result)
    {
        lock (Results)
        {
            Results.Add(result);
            terminal.Out.WriteLine(
                Maps.UserText.Harmless(
                    $"{result.Verdict, -8}{result.Name, -32}{result.Seconds, 4:0} s  {result.Remark}".TrimEnd()
                )
            );
        }
    }
}
