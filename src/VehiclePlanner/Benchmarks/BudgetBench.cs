using System.Text.Json;
using System.Text.Json.Nodes;
using VehiclePlanner.Core;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

/// <summary>
/// How well the time budget holds in the whole daemon, with its devices, loop and broker running, and the simulator
/// beside it.
/// </summary>
internal static class BudgetBench
{
    private const double MinBudgetMs = 5;
    private const double MaxBudgetMs = 250;
    private const double GoalScatterMetres = 1;

    /// <summary>Keeps under the daemon's limit on the rate of commands.</summary>
    private const int RequestGapMs = 10;

    public static async Task<Measurement[]> RunAsync(DemoFolder folder, int requests, Terminal terminal)
    {
        await using DemoStack stack = await DemoStack.StartAsync(folder, terminal);
        using var done = new CancellationTokenSource();
        double worstWakeDelayMs = 0;
        Task idling = Threads.Start("idle", () =>
        {
            worstWakeDelayMs = MeasureWorstWakeDelayMs(done.Token);
        });

        var random = new SeededRandom(1);
        List<Answer> answers = [];
        try
        {
            using var bar = new ProgressBar(terminal.Error, "Requests");
            while (answers.Count < requests)
            {
                await Task.Delay(RequestGapMs, terminal.Stop);
                answers.Add(await RequestAsync(stack.Client, folder.Scenario.Goal, random, terminal.Stop));
                bar.Show((double)answers.Count / requests);
            }
        }
        finally
        {
            await done.CancelAsync();
            await idling;
        }

        return Summarize(answers, worstWakeDelayMs);
    }

    /// <summary>Plans to a place near the goal, with a budget that is drawn evenly on a logarithmic scale.</summary>
    private static async Task<Answer> RequestAsync(
        GroundClient client,
        Point2? goal,
        SeededRandom random,
        CancellationToken stop
    )
    {
        double budgetMs = MinBudgetMs * Math.Pow(MaxBudgetMs / MinBudgetMs, random.Next());
        double offsetX = random.Between(-GoalScatterMetres, GoalScatterMetres);
        double offsetY = random.Between(-GoalScatterMetres, GoalScatterMetres);
        void WriteFields(Utf8JsonWriter json)
        {
            json.Point("goal", goal + new Point2(offsetX, offsetY));
            json.Number("budgetMs", budgetMs);
        }

        JsonObject reply = await client.SendAsync("setGoal", WriteFields, stop, needsToken: false);
        JsonObject front = await client.FrontForAsync(reply, budgetMs, stop);
        return new Answer(front["status"]?.ToString(), front["timings"].Number("totalMs") - budgetMs);
    }

    private static Measurement[] Summarize(List<Answer> answers, double worstWakeDelayMs)
    {
        string group =
            $"course: {answers.Count} requests over MQTT, with budgets from {MinBudgetMs} to {MaxBudgetMs} ms";
        Measurement Share(string name, Func<Answer, bool> isCounted) =>
            new(group, name, 100.0 * answers.Count(isCounted) / answers.Count, "%");

        double worstOvershootMs = Math.Max(answers.Max(answer => answer.OvershootMs), 0);
        string remark = $"an idle loop beside it woke at worst {worstWakeDelayMs:0.0} ms late";
        return
        [
            Share("within budget", answer => answer.OvershootMs <= 0),
            Share("complete", answer => answer.Status == "complete"),
            Share("partial", answer => answer.Status == "partial"),
            Share("timed out", answer => answer.Status == "timedOut"),
            new Measurement(group, "worst overshoot", worstOvershootMs, "ms", remark),
        ];
    }

    /// <summary>How late a thread that only sleeps is woken, which is the computer's share of any overshoot.</summary>
    private static double MeasureWorstWakeDelayMs(CancellationToken done)
    {
        const int sleepMs = 5;
        var clock = new MonotonicClock();
        double worstMs = 0;
        double sleptAt = clock.Now();
        while (!done.WaitHandle.WaitOne(sleepMs))
        {
            worstMs = Math.Max(worstMs, 1000 * (clock.Now() - sleptAt) - sleepMs);
            sleptAt = clock.Now();
        }

        return worstMs;
    }

    private readonly record struct Answer(string? Status, double OvershootMs);
}
