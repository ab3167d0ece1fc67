using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using VehiclePlanner.Core;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;
using VehiclePlanner.Simulation;

namespace VehiclePlanner;

/// <summary>Plays the operator through one mission over MQTT, and judges it by the simulator's truth.</summary>
internal sealed class DemoMission(GroundClient client, DemoFolder folder, Simulator simulator, Terminal terminal)
{
    private const double LongestSeconds = 300;
    private const double ReportEverySeconds = 5;

    private readonly ConcurrentQueue<Point2> truth = [];

    public async Task<int> RunAsync()
    {
        JsonObject reply = await client.OrderAsync(
            "setGoal",
            json => json.Point("goal", folder.Scenario.Goal),
            terminal.Stop
        );
        JsonObject front = await client.FrontForAsync(reply, null, terminal.Stop);
        MessageText.PrintFront(terminal, front);
        if (front["options"] is not JsonArray { Count: > 0 } options)
            return ExitCode.NoRoute;

        // The foot of the front's tallest cliff: the step that saves the most distance.
        double Saving(int option) =>
            option == 0 ? 0 : options[option - 1].Number("distance") - options[option].Number("distance");
        int choice = Enumerable.Range(0, options.Count).MaxBy(Saving);
        double extra = options[choice].Number("exposure") / options[Math.Max(choice - 1, 0)].Number("exposure") - 1;
        terminal.Out.WriteLine(
            $"Choosing option {choice}, where {100 * extra:0.0} % more exposure saves {Saving(choice):0.0} m."
        );
        await client.OrderAsync(
            "select",
            json =>
            {
                json.WriteString("planId", front["planId"]?.ToString());
                json.WriteNumber("option", choice);
            },
            terminal.Stop
        );
        JsonObject path = await client.AwaitAsync(
            Topic.Path,
            body => body["active"]?.GetValue<bool>() == true,
            terminal.Stop
        );
        (double seconds, double allowance) = await WatchAsync();

        var field = new ExposureField(MapFile.Load(folder.Config.MapFile ?? ""), folder.Scenario.Threats);
        field.Prepare(new Deadline(TimeProvider.System).Start());
        (Point2 From, Point2 To)[] driven = [.. truth.Zip(truth.Skip(1))];
        terminal.Out.WriteLine(
            $"Arrived after {seconds:0} s, {truth.Last().DistanceTo(folder.Scenario.Goal.GetValueOrDefault()):0.00} m from the goal."
        );
        terminal.Out.WriteLine($"{"", -9}{PlanCommand.Heading}");
        terminal.Out.WriteLine(
            $"{"planned", -9}{PlanCommand.Row(options[choice].Number("distance"), options[choice].Number("exposure"))}"
        );
        terminal.Out.WriteLine($"{"smoothed", -9}{PlanCommand.Row(path.Number("distance"), path.Number("exposure"))}");
        terminal.Out.WriteLine(
            $"{"driven", -9}{PlanCommand.Row(driven.Sum(leg => leg.From.DistanceTo(leg.To)), driven.Sum(leg => field.Along(leg.From, leg.To)))}"
        );
        terminal.Out.WriteLine($"{"allowed", -22}{allowance, 12:G6}");
        return ExitCode.Done;
    }

    private async Task<(double Seconds, double Allowance)> WatchAsync()
    {
        var clock = new MonotonicClock();
        for ((double nextReport, double allowance) = (0, 0); clock.Now() < LongestSeconds; )
        {
            simulator.Change(world => truth.Enqueue(world.Pose.Position));
            JsonObject state = await client.NextStateAsync(terminal.Stop);
            if (state["hold"] is { } hold)
                throw new IOException($"The vehicle holds: {hold["message"]} {hold["remedy"]}");
            if (state["mode"]?.ToString() == "arrived")
                return (clock.Now(), allowance);
            await client.HeartbeatAsync(state, terminal.Stop);
            allowance = state["progress"].Number("allowance");
            if (clock.Now() < nextReport)
                continue;
            nextReport += ReportEverySeconds;
            terminal.Error.WriteLine(MessageText.StateLine(state));
        }

        throw new IOException($"The vehicle did not arrive within {LongestSeconds} s.");
    }
}
