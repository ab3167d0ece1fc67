using System.Text.Json.Nodes;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>A vehicle's messages, for a terminal. Anybody on the broker may have written their text.</summary>
internal static class MessageText
{
    /// <summary>NaN if the member is missing or is not a number.</summary>
    public static double Number(this JsonNode? node, string key) =>
        node?[key] is JsonValue value && value.TryGetValue(out double number) ? number : double.NaN;

    public static void PrintFront(Terminal terminal, JsonObject front)
    {
        if (front["options"] is not JsonArray { Count: > 0 } options)
        {
            terminal.Error.WriteLine(UserText.Sanitize($"No route ({front["status"]}): {front["message"]}"));
            return;
        }

        string found = $"{FrontTable.CountOfRoutes(options.Count)} in {front["timings"].Number("totalMs"):0.0} ms";
        terminal.Out.WriteLine(UserText.Sanitize($"Plan {front["planId"]} is {front["status"]}: {found}."));
        if (front["movedGoal"] is JsonObject moved)
        {
            var end = new Point2(moved.Number("x"), moved.Number("y"));
            var goal = new Point2(front["goal"].Number("x"), front["goal"].Number("y"));
            terminal.Out.WriteLine($"The routes end at {end}, {end.DistanceTo(goal):0.00} m from the goal.");
        }

        if (front["refined"] is not null)
            terminal.Out.WriteLine("This is only the refined range: there may be safer and shorter routes.");
        double limit = front.Number("exposureLimit");
        if (limit >= 0)
        {
            int within = options.Count(option => option.Number("exposure") <= limit);
            terminal.Out.WriteLine($"{within} of them are within the limit of {limit}.");
        }

        if (front["criteria"] is JsonArray)
        {
            string[] names = CriteriaOf(front);
            double[][] costs = [.. options.Select(option => CostsOf(option, names.Length))];
            FrontTable.PrintCosts<double>(terminal, names, costs, FrontTable.CostFormat);
            return;
        }

        // An older vehicle gives no allowances.
        bool hasAllowances = options[0]?["allowance"] is not null;
        string Row(int option)
        {
            JsonNode? route = options[option];
            string costs = FrontTable.RouteRow(route.Number("distance"), route.Number("exposure"));
            return hasAllowances ? $"{costs} {route.Number("allowance"), 12:G6}" : costs;
        }

        string heading = hasAllowances ? $"{FrontTable.RouteHeading}    allowance" : FrontTable.RouteHeading;
        FrontTable.PrintRows(terminal, options.Count, heading, Row);
    }

    public static string StateLine(JsonObject state)
    {
        List<string> parts = [$"{state["mode"], -9}", DescribePose(state["pose"] as JsonObject)];
        if (state["progress"] is JsonObject progress)
        {
            if (state["mode"]?.ToString() == "planning" && state["phase"] is { } phase)
                parts.Add(phase.ToString());
            parts.Add($"{progress.Number("distanceToGo"):0.0} m to go");
            parts.Add($"exposure {progress.Number("exposureSpent"):G3} of {progress.Number("allowance"):G3}");
            foreach (JsonObject other in (progress["criteria"] as JsonArray ?? []).OfType<JsonObject>())
                parts.Add($"{other["name"]} {other.Number("spent"):G4} of {other.Number("allowance"):G4}");
        }

        foreach ((string name, JsonNode? device) in state["devices"] as JsonObject ?? [])
            parts.Add($"{name} {device?["status"]}");
        return UserText.Sanitize(string.Join("  ", parts));
    }

    public static IEnumerable<string> Problems(JsonObject state) =>
        (state["problems"] as JsonArray ?? []).Select(problem =>
            UserText.Sanitize($"{problem?["level"]}: {problem?["message"]} {problem?["remedy"]}")
        );

    public static string[] CriteriaOf(JsonObject front) =>
        front["criteria"] is JsonArray names ? [.. names.Select(name => $"{name}")] : Criterion.NamesWith([]);

    /// <summary>NaN for each that is missing or is not a number.</summary>
    public static double[] CostsOf(JsonNode? option, int criteria)
    {
        if (option?["costs"] is not JsonArray costs)
        {
            double[] two = [option.Number("distance"), option.Number("exposure")];
            return [.. two.Concat(Enumerable.Repeat(double.NaN, criteria)).Take(criteria)];
        }

        double CostAt(int place) =>
            costs.ElementAtOrDefault(place) is JsonValue value && value.TryGetValue(out double cost)
                ? cost
                : double.NaN;
        return [.. Enumerable.Range(0, criteria).Select(CostAt)];
    }

    private static string DescribePose(JsonObject? pose)
    {
        if (pose is null)
            return "pose unknown";
        string heading = pose["yaw"] is null ? "heading unknown" : $"yaw {pose.Number("yaw"):0.00}";
        return $"at ({pose.Number("x"):0.00}, {pose.Number("y"):0.00}) {heading}";
    }
}
