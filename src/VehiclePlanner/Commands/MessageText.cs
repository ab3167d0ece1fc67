using System.Text.Json.Nodes;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

/// <summary>A vehicle's messages, for people at a terminal. Anybody on the broker may have written their text.</summary>
internal static class MessageText
{
    public static double Number(this JsonNode? node, string key) =>
        node?[key] is JsonValue value && value.TryGetValue(out double number) ? number : double.NaN;

    public static void PrintFront(Terminal terminal, JsonObject front)
    {
        if (front["options"] is not JsonArray { Count: > 0 } options)
        {
            terminal.Error.WriteLine(UserText.Harmless($"No route ({front["status"]}): {front["message"]}"));
            return;
        }

        string found =
            $"{options.Count} {(options.Count == 1 ? "route" : "routes")} in {front["timings"].Number("totalMs"):0.0} ms";
        terminal.Out.WriteLine(UserText.Harmless($"Plan {front["planId"]} is {front["status"]}: {found}."));
        if (front["refined"] is not null)
            terminal.Out.WriteLine("This is only the refined range: there may be safer and shorter routes.");
        if (front.Number("exposureLimit") is >= 0 and double limit)
            terminal.Out.WriteLine(
                $"{options.Count(option => option.Number("exposure") <= limit)} of them are within the limit of {limit}."
            );
        SearchFlags.PrintRows(terminal, options.Count, PlanCommand.Heading, option =>
            PlanCommand.Row(options[option].Number("distance"), options[option].Number("exposure"))
        );
    }

    public static string StateLine(JsonObject state)
    {
        string pose = state["pose"] is not JsonObject known
            ? "pose unknown"
            : $"at ({known.Number("x"):0.00}, {known.Number("y"):0.00}) "
                + (known["yaw"] is null ? "heading unknown" : $"yaw {known.Number("yaw"):0.00}");
        IEnumerable<string> devices = (state["devices"] as JsonObject ?? []).Select(device =>
            $"{device.Key} {device.Value?["status"]}"
        );
        string[] progress = state["progress"] is JsonObject made
            ?
            [
                $"{made.Number("distanceToGo"):0.0} m to go",
                $"exposure {made.Number("exposureSpent"):G3} of {made.Number("allowance"):G3}",
            ]
            : [];
        return UserText.Harmless(string.Join("  ", [$"{state["mode"], -9}", pose, .. progress, .. devices]));
    }

    public static IEnumerable<string> Problems(JsonObject state) =>
        (state["problems"] as JsonArray ?? []).Select(problem =>
            UserText.Harmless($"{problem?["level"]}: {problem?["message"]} {problem?["remedy"]}")
        );
}
