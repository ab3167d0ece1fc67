using VehiclePlanner.Core;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>Prints a front for people: some of its options, evenly spread.</summary>
internal static class FrontTable
{
    public const string RouteHeading = "distance (m)     exposure";

    private const int MaxRows = 12;

    public static string RouteRow(double distance, double exposure, double? slackness = null) =>
        $"{distance, 12:0.00} {exposure, 12:G6}{SlacknessColumn(slackness)}";

    public static string SlacknessColumn(double? slackness) =>
        slackness is null ? "" : $"  slackness {slackness, -9:G3}";

    public static string CountOfRoutes(int count) => count == 1 ? "1 route" : $"{count} routes";

    /// <summary>Prints a front's size and its rows, or else why there are none.</summary>
    public static void Print(Terminal terminal, Plan plan, int options, string heading, Func<int, string> row)
    {
        if (options == 0)
        {
            terminal.Error.WriteLine($"No route ({Json.NameOf(plan.Status)}): {plan.Message}");
            return;
        }

        terminal.Out.WriteLine(
            $"{CountOfRoutes(options)}{PartialRemark(plan)}. "
                + $"{plan.Nodes} nodes, {plan.Arcs} arcs; solved in {plan.Timings.SolveMs:0.0} ms."
        );
        PrintRows(terminal, options, heading, row);
    }

    public static void PrintRows(Terminal terminal, int options, string heading, Func<int, string> row)
    {
        terminal.Out.WriteLine($"option {heading}");
        int rows = Math.Min(options, MaxRows);
        for (int index = 0; index < rows; index++)
        {
            int option = rows == 1 ? 0 : index * (options - 1) / (rows - 1);
            terminal.Out.WriteLine($"{option, 6} {row(option)}{EndLabel(option, options)}");
        }

        if (rows < options)
            terminal.Out.WriteLine($"These are {rows} of the {options}. --json gives them all, with their routes.");
    }

    private static string PartialRemark(Plan plan)
    {
        const string remark = ", partial: time or memory ran out";
        if (plan.Status != PlanStatus.Partial)
            return "";
        bool hasLevels = plan.Method is Method.Sweep or Method.Basic;
        return hasLevels ? $"{remark} after {plan.LevelsDone} of {plan.Levels} levels" : remark;
    }

    private static string EndLabel(int option, int options)
    {
        if (options == 1)
            return "";
        if (option == 0)
            return "  safest";
        return option == options - 1 ? "  shortest" : "";
    }
}
