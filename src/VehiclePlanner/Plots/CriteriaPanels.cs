using System.Xml.Linq;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>The first cost against the second, in a panel for each further cost, which colours the dots.</summary>
internal static class CriteriaPanels
{
    private const int Colors = 5;
    private const double DotRadiusPixels = 3;

    public static XElement[] Draw(string[] names, IReadOnlyList<CriteriaRoute> routes) =>
        Draw(names, [.. routes.Select(route => route.Costs.Select(cost => (double)cost).ToArray())]);

    /// <param name="names">Of the criteria.</param>
    /// <param name="routes">The costs of each route. There is at least one.</param>
    public static XElement[] Draw(string[] names, double[][] routes)
    {
        string count = FrontTable.CountOfRoutes(routes.Length);
        if (names.Length == 2)
            return [Panel($"Pareto front: {count}", names, [Dots("", routes, color: null)])];
        return
        [
            .. Enumerable
                .Range(2, names.Length - 2)
                .Select(criterion =>
                    Panel($"{count}, coloured by {names[criterion]}", names, Ranges(routes, criterion))
                ),
        ];
    }

    private static XElement Panel(string title, string[] names, Series[] series) =>
        Graph.Draw(title, names[1], names[0], series, logAcross: true);

    /// <summary>The routes in groups of equal size, by one of their costs.</summary>
    private static Series[] Ranges(double[][] routes, int criterion)
    {
        int groupSize = (routes.Length + Colors - 1) / Colors;
        double[][][] groups = [.. routes.OrderBy(costs => costs[criterion]).Chunk(groupSize)];
        var series = new Series[groups.Length];
        for (int index = 0; index < groups.Length; index++)
        {
            double[][] group = groups[index];
            string range = $"{Label(group[0][criterion])} to {Label(group[^1][criterion])}";
            series[index] = Dots(range, group, Svg.ColorOfOption(index, groups.Length));
        }

        return series;
    }

    /// <summary>A graph's costs are whole numbers, and may be large.</summary>
    private static string Label(double cost) => double.IsInteger(cost) ? $"{cost:G8}" : $"{cost:G4}";

    private static Series Dots(string name, double[][] routes, string? color) =>
        new(name, Array.ConvertAll(routes, costs => (costs[1], costs[0])), color, DotRadiusPixels);
}
