using System.CommandLine;
using System.Text.Json.Nodes;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

internal static class WatchCommand
{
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
            int left = count(parsed)?.Integer(1, int.MaxValue) ?? int.MaxValue;
            string? trouble = null;
            for (bool hasSeenState = false; left > 0 && !terminal.Stop.IsCancellationRequested; )
            {
                try
                {
                    using GroundClient client = await broker.ConnectAsync(parsed, terminal);
                    await foreach (JsonObject state in StatesAsync(client, everyState: broker.IsJson(parsed), terminal))
                    {
                        terminal.Out.WriteLine(
                            broker.IsJson(parsed) ? state.ToJsonString() : MessageText.StateLine(state)
                        );
                        (hasSeenState, trouble) = (true, null);
                        if (--left == 0)
                            break;
                    }
                }
                catch (IOException error) when (hasSeenState)
                {
                    if (error.Message != trouble)
                        terminal.Warn($"{trouble = error.Message} Trying again.");
                    terminal.Stop.WaitHandle.WaitOne(500);
                }
                catch (OperationCanceledException)
                {
                    break;
                }
            }

            return ExitCode.Done;
        });
    }

    /// <summary>For people, a state each second and at each change of mode, with every new problem.</summary>
    private static async IAsyncEnumerable<JsonObject> StatesAsync(
        GroundClient client,
        bool everyState,
        Terminal terminal
    )
    {
        var clock = new MonotonicClock();
        (double nextBeat, string? mode, string[] problems) = (0, null, []);
        while (true)
        {
            JsonObject state = await client.NextStateAsync(terminal.Stop);
            bool isBeat = clock.Now() >= nextBeat;
            if (isBeat)
            {
                nextBeat = clock.Now() + 0.9;
                await client.HeartbeatAsync(state, terminal.Stop);
            }

            string[] present = everyState ? [] : [.. MessageText.Problems(state)];
            foreach (string problem in present.Except(problems))
                terminal.Error.WriteLine(problem);
            if (everyState || isBeat || state["mode"]?.ToString() != mode)
                yield return state;
            (mode, problems) = (state["mode"]?.ToString(), present);
        }
    }
}
