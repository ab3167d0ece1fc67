using System.Text.Json.Nodes;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

/// <summary>How well the time budget holds in the whole daemon, with its devices, loop and broker running, and the simulator beside it.</summary>
internal static class BudgetBench
{
    private const double LeastMs = 5;
    private const double MostMs = 250;

    public static async Task<Measurement[]> RunAsync(DemoFolder folder, int requests, Terminal terminal)
    {
        await using DemoStack stack = await DemoStack.StartAsync(folder, terminal);
        using var done = new CancellationTokenSource();
        double worstIdle = 0;
        Task idling = Threads.Start("idle", () => worstIdle = Idle(done.Token));
        var random = new SeededRandom(1);
        List<(string? Status, double Overshoot)> answers = [];
        try
        {
            using var bar = new ProgressBar(terminal.Error, "Requests");
            for (; answers.Count < requests; bar.Show((double)answers.Count / requests))
            {
                double budgetMs = LeastMs * Math.Pow(MostMs / LeastMs, random.Next());

                // Keeps under the daemon's limit on the rate of commands.
                await Task.Delay(10, terminal.Stop);
                JsonObject reply = await stack.Client.SendAsync(
                    "setGoal",
                    json =>
                    {
                        json.Point(
                            "goal",
                            folder.Scenario.Goal + new Point2(random.Between(-1, 1), random.Between(-1, 1))
                        );
                        json.Number("budgetMs", budgetMs);
                    },
                    terminal.Stop,
                    needsToken: false
                );
                JsonObject front = await stack.Client.FrontForAsync(reply, budgetMs, terminal.Stop);
                answers.Add((front["status"]?.ToString(), front["timings"].Number("totalMs") - budgetMs));
            }
        }
        finally
        {
            await done.CancelAsync();
            await idling;
        }

        string group = $"course: {requests} requests over MQTT, with budgets from {LeastMs} to {MostMs} ms";
        Measurement Share(string name, Func<(string? Status, double Overshoot), bool> counts) =>
            new(group, name, 100.0 * answers.Count(counts) / requests, "%");
        return
        [
            Share("within budget", answer => answer.Overshoot <= 0),
            Share("complete", answer => answer.Status == "complete"),
            Share("partial", answer => answer.Status == "partial"),
            Share("timed out", answer => answer.Status == "timedOut"),
            new(
                group,
                "worst overshoot",
                Math.Max(answers.Max(answer => answer.Overshoot), 0),
                "ms",
                $"an idle loop beside it woke at worst {worstIdle:0.0} ms late"
            ),
        ];
    }

    private static double Idle(CancellationToken done)
    {
        const int sleepMs = 5;
        var clock = new MonotonicClock();
        double worst = 0;
        for (double last = clock.Now(); !done.WaitHandle.WaitOne(sleepMs); last = clock.Now())
            worst = Math.Max(worst, 1000 * (clock.Now() - last) - sleepMs);
        return worst;
    }
}
