using System.Globalization;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>Prints a front for people: some of its options, evenly spread.</summary>
internal static class FrontTable
{
    public const string RouteHeading = "distance (m)     exposure";
    public const string CostFormat = "G6";

    private const int MaxRows = 12;
    private const int ColumnWidth = 12;

    public static string RouteRow(double distance, double exposure, double? slackness = null) =>
        $"{distance, 12:0.00} {exposure, 12:G6}{SlacknessColumn(slackness)}";

    public static string SlacknessColumn(double? slackness) =>
        slackness is null ? "" : $"  slackness {slackness, -9:G3}";

    public static string CountOfRoutes(int count) => count == 1 ? "1 route" : $"{count} routes";

    /// <summary>Prints a front's size and its rows, or else why there are none.</summary>
    public static void Print(Terminal terminal, Plan plan, int options, string heading, Func<int, string> row)
    {
        PrintSummary(terminal, plan, options);
        if (options > 0)
            PrintRows(terminal, options, heading, row);
    }

    public static void Print(Terminal terminal, Plan plan, string[] names, IReadOnlyList<CriteriaRoute> routes)
    {
        PrintSummary(terminal, plan, routes.Count);
        if (routes.Count > 0)
            PrintCosts(terminal, names, [.. routes.Select(route => route.Costs)], format: "");
    }

    /// <summary>For a plan on a map with further criteria.</summary>
    public static void Print(Terminal terminal, Plan plan, string[] names)
    {
        PrintSummary(terminal, plan, plan.Options.Length);
        if (plan.Options.Length > 0)
            PrintCosts<double>(terminal, names, [.. plan.Options.Select(option => option.Costs!)], CostFormat);
    }

    /// <summary>The best route in each criterion is shown, wherever it comes in the order.</summary>
    public static void PrintCosts<T>(Terminal terminal, string[] names, IReadOnlyList<T>[] routes, string format)
        where T : IFormattable
    {
        IEnumerable<int> options = Enumerable.Range(0, routes.Length);
        int[] best = [.. names.Select((_, criterion) => options.MinBy(option => routes[option][criterion]))];
        string[] headings = Array.ConvertAll(names, name => UserText.Sanitize(name).PadLeft(ColumnWidth));
        terminal.Out.WriteLine($"option {string.Join(' ', headings)}");

        int[] shown = [.. Spread(routes.Length).Union(best).Order()];
        foreach (int option in shown)
        {
            IEnumerable<string> costs = headings.Select(
                (heading, criterion) =>
                    routes[option][criterion].ToString(format, CultureInfo.InvariantCulture).PadLeft(heading.Length)
            );
            string[] bestIn =
            [
                .. headings.Where((_, criterion) => best[criterion] == option).Select(name => name.Trim()),
            ];
            string label = bestIn.Length > 0 && routes.Length > 1 ? $"  least {string.Join(", ", bestIn)}" : "";
            terminal.Out.WriteLine($"{option, 6} {string.Join(' ', costs)}{label}");
        }

        PrintLeftOut(terminal, shown.Length, routes.Length);
    }

    public static void PrintRows(Terminal terminal, int options, string heading, Func<int, string> row)
    {
        terminal.Out.WriteLine($"option {heading}");
        int[] shown = Spread(options);
        foreach (int option in shown)
            terminal.Out.WriteLine($"{option, 6} {row(option)}{EndLabel(option, options)}");
        PrintLeftOut(terminal, shown.Length, options);
    }

    private static void PrintSummary(Terminal terminal, Plan plan, int options)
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
        if (plan.ErrorBound is not { } bound)
            return;

        // Rounded up, so that no more is claimed than was proved. In decimal, 0.07 does not gain a digit on the way.
        decimal percent = decimal.Round((decimal)bound * 100, 3, MidpointRounding.ToPositiveInfinity);
        terminal.Out.WriteLine($"Proved to be within {percent:0.###} % of the graph's exact answer.");
    }

    private static int[] Spread(int options)
    {
        int rows = Math.Min(options, MaxRows);
        return [.. Enumerable.Range(0, rows).Select(index => rows == 1 ? 0 : index * (options - 1) / (rows - 1))];
    }

    private static void PrintLeftOut(Terminal terminal, int rows, int options)
    {
        if (rows < options)
            terminal.Out.WriteLine($"These are {rows} of the {options}. --json gives them all, with their routes.");
    }

    private static string PartialRemark(Plan plan)
    {
        const string remark = ", partial: time or memory ran out";
        if (plan.Status != PlanStatus.Partial)
            return "";
        bool hasLevels = plan.Levels > 0 && plan.Method is Method.Sweep or Method.Basic;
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
