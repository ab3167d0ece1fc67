using System.CommandLine;
using System.Text.Json.Nodes;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

internal static class WatchCommand
{
    private const double HeartbeatSeconds = 0.9;
    private const int RetryMs = 500;

    public static Verb Create(Terminal terminal)
    {
        var verb = new Verb(
            "watch",
            "Print a vehicle's state as it changes, and send it heartbeats meanwhile.",
            "watch --config config/demo.json"
        );
        var broker = new BrokerFlags(verb);
        Func<ParseResult, Field?> count = verb.Flag("--count", "N", "End after this many lines of state.");
        return verb.DoesAsync(async parsed =>
        {
            int lines = count(parsed)?.Integer(1, int.MaxValue) ?? int.MaxValue;
            await WatchAsync(() => broker.ConnectAsync(parsed, terminal), lines, broker.IsJson(parsed), terminal);
            return ExitCode.Done;
        });
    }

    /// <summary>A failure before the first state ends the command. After it, the command connects again.</summary>
    private static async Task WatchAsync(Func<Task<GroundClient>> connect, int lines, bool isJson, Terminal terminal)
    {
        int printed = 0;
        string? lastFailure = null;
        while (printed < lines && !terminal.Stop.IsCancellationRequested)
        {
            try
            {
                using GroundClient client = await connect();
                await foreach (JsonObject state in StatesAsync(client, everyState: isJson, terminal))
                {
                    terminal.Out.WriteLine(isJson ? state.ToJsonString() : MessageText.StateLine(state));
                    lastFailure = null;
                    printed++;
                    if (printed == lines)
                        return;
                }
            }
            catch (IOException error) when (printed > 0)
            {
                if (error.Message != lastFailure)
                    terminal.Warn($"{error.Message} Trying again.");
                lastFailure = error.Message;
                terminal.Stop.WaitHandle.WaitOne(RetryMs);
            }
            catch (OperationCanceledException)
            {
                return;
            }
        }
    }

    /// <summary>For people, a state each second and at each change of phase, with every new problem.</summary>
    private static async IAsyncEnumerable<JsonObject> StatesAsync(
        GroundClient client,
        bool everyState,
        Terminal terminal
    )
    {
        var clock = new MonotonicClock();
        double nextHeartbeatAt = 0;
        string? lastPhase = null;
        string[] lastProblems = [];
        while (true)
        {
            JsonObject state = await client.NextStateAsync(terminal.Stop);
            bool isHeartbeatDue = clock.Now() >= nextHeartbeatAt;
            if (isHeartbeatDue)
            {
                nextHeartbeatAt = clock.Now() + HeartbeatSeconds;
                await client.HeartbeatAsync(state, terminal.Stop);
            }

            string[] problems = everyState ? [] : [.. MessageText.Problems(state)];
            foreach (string problem in problems.Except(lastProblems))
                terminal.Error.WriteLine(problem);
            string? phase = (state["phase"] ?? state["mode"])?.ToString();
            if (everyState || isHeartbeatDue || phase != lastPhase)
                yield return state;
            lastPhase = phase;
            lastProblems = problems;
        }
    }
}
