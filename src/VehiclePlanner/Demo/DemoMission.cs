using System.Collections.Concurrent;
using System.Text.Json;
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
    private const double TimeoutSeconds = 300;
    private const double ReportEverySeconds = 5;

    /// <summary>Far more than the search needs, so that a busy computer still shows the whole front.</summary>
    private const double BudgetMs = 5000;

    /// <summary>Where the vehicle really was. The simulator's thread adds to it.</summary>
    private readonly ConcurrentQueue<Point2> trueTrack = [];

    public async Task<int> RunAsync()
    {
        JsonObject front = await SetGoalAsync();
        MessageText.PrintFront(terminal, front);
        if (front["options"] is not JsonArray { Count: > 0 } options)
            return ExitCode.NoRoute;

        int choice = ChooseOption(options);
        JsonObject path = await SelectAsync(front, choice);
        Arrival arrival = await AwaitArrivalAsync();
        PrintSummary(options[choice], path, arrival);
        return ExitCode.Done;
    }

    private async Task<JsonObject> SetGoalAsync()
    {
        void WriteFields(Utf8JsonWriter json)
        {
            json.Point("goal", folder.Scenario.Goal);
            json.WriteNumber("budgetMs", BudgetMs);
        }

        JsonObject reply = await client.OrderAsync("setGoal", WriteFields, terminal.Stop);
        return await client.FrontForAsync(reply, null, terminal.Stop);
    }

    /// <summary>The option that saves the most distance over the one before it.</summary>
    private int ChooseOption(JsonArray options)
    {
        double MetresSaved(int option) =>
            option == 0 ? 0 : options[option - 1].Number("distance") - options[option].Number("distance");

        int choice = Enumerable.Range(0, options.Count).MaxBy(MetresSaved);
        int safer = Math.Max(choice - 1, 0);
        double extraExposure = options[choice].Number("exposure") / options[safer].Number("exposure") - 1;
        terminal.Out.WriteLine(
            $"Choosing option {choice}, where {100 * extraExposure:0.0} % more exposure "
                + $"saves {MetresSaved(choice):0.0} m."
        );
        return choice;
    }

    /// <summary>Returns the path that the vehicle sets out on.</summary>
    private async Task<JsonObject> SelectAsync(JsonObject front, int option)
    {
        void WriteFields(Utf8JsonWriter json)
        {
            json.WriteString("planId", front["planId"]?.ToString());
            json.WriteNumber("option", option);
        }

        await client.OrderAsync("select", WriteFields, terminal.Stop);
        return await client.AwaitAsync(Topic.Path, path => path["active"]?.GetValue<bool>() == true, terminal.Stop);
    }

    private async Task<Arrival> AwaitArrivalAsync()
    {
        var clock = new MonotonicClock();
        double nextReportAt = 0;
        double allowance = 0;
        while (clock.Now() < TimeoutSeconds)
        {
            simulator.Change(world => trueTrack.Enqueue(world.Pose.Position));
            JsonObject state = await client.NextStateAsync(terminal.Stop);
            if (state["hold"] is { } hold)
                throw new IOException($"The vehicle holds: {hold["message"]} {hold["remedy"]}");
            if (state["mode"]?.ToString() == "arrived")
                return new Arrival(clock.Now(), allowance);

            await client.HeartbeatAsync(state, terminal.Stop);
            allowance = state["progress"].Number("allowance");
            if (clock.Now() >= nextReportAt)
            {
                nextReportAt += ReportEverySeconds;
                terminal.Error.WriteLine(MessageText.StateLine(state));
            }
        }

        throw new IOException($"The vehicle did not arrive within {TimeoutSeconds} s.");
    }

    private void PrintSummary(JsonNode? planned, JsonObject smoothed, Arrival arrival)
    {
        var field = new ExposureField(MapFile.Load(folder.Config.MapFile ?? ""), folder.Scenario.Threats);
        field.Prepare(new Deadline(TimeProvider.System).Start());
        Point2[] track = [.. trueTrack];
        double drivenDistance = 0;
        double drivenExposure = 0;
        for (int index = 1; index < track.Length; index++)
        {
            drivenDistance += track[index - 1].DistanceTo(track[index]);
            drivenExposure += field.Along(track[index - 1], track[index]);
        }

        double metresOff = track[^1].DistanceTo(folder.Scenario.Goal.GetValueOrDefault());
        terminal.Out.WriteLine($"Arrived after {arrival.Seconds:0} s, {metresOff:0.00} m from the goal.");
        terminal.Out.WriteLine($"{"", -9}{FrontTable.RouteHeading}");
        PrintRow("planned", planned.Number("distance"), planned.Number("exposure"));
        PrintRow("smoothed", smoothed.Number("distance"), smoothed.Number("exposure"));
        PrintRow("driven", drivenDistance, drivenExposure);
        terminal.Out.WriteLine($"{"allowed", -22}{arrival.Allowance, 12:G6}");
    }

    private void PrintRow(string name, double distance, double exposure) =>
        terminal.Out.WriteLine($"{name, -9}{FrontTable.RouteRow(distance, exposure)}");

    private readonly record struct Arrival(double Seconds, double Allowance);
}
