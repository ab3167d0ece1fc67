using System.Globalization;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>
/// Writes the graph that a query searched as DIMACS files: one for each cost, and one of coordinates.
/// </summary>
internal static class GraphExport
{
    private const string Ends = "The start is node 1 and the goal is node 2.";

    /// <param name="planner">It has just answered the request.</param>
    /// <param name="request">Gives the start and the goal their places.</param>
    /// <param name="prefix">Of the files' names.</param>
    public static void Write(RoutePlanner planner, PlanRequest request, string prefix)
    {
        int start = planner.StartNode;
        int[] nodes = [start, start + 1, .. Enumerable.Range(0, planner.NodesInUse)];
        int Renumber(int node) => node >= start ? node - start : node + 2;
        Arc[] arcs =
        [
            .. planner.Graph.UsableArcs().Select(arc => arc with { From = Renumber(arc.From), To = Renumber(arc.To) }),
        ];

        void WriteCosts(string suffix, string unit, Func<Arc, long> costOf) =>
            UserFile.WriteText(prefix + suffix, file =>
                Dimacs.Write(file, $"{unit}. {Ends}", nodes.Length, arcs, costOf)
            );

        WriteCosts("-c1.gr", "Distance in units of 1e-6 m", arc => arc.Primary);
        WriteCosts("-c2.gr", "Exposure in units of 1e-9", arc => arc.Secondary);
        Point2[] places = Array.ConvertAll(nodes, node => planner.PositionOf(node, request));
        int number = Criterion.FirstFurther;
        foreach (Criterion criterion in planner.Settings.Criteria)
        {
            number++;
            long CostOf(Arc arc) =>
                Math.Min(Units.OfExposure(criterion.Along(places[arc.From], places[arc.To])), CostGraph.MaxCost);
            WriteCosts($"-c{number}.gr", $"{UserText.Quote(criterion.Name)} in units of 1e-9", CostOf);
        }

        UserFile.WriteText(prefix + ".co", file => WriteCoordinates(file, places));
    }

    private static void WriteCoordinates(TextWriter file, Point2[] places)
    {
        file.Write($"c X and Y in the map frame, in units of 1e-6 m. {Ends}\np aux sp co {places.Length}\n");
        for (int node = 0; node < places.Length; node++)
        {
            long x = (long)Math.Round(places[node].X * Units.PerMetre);
            long y = (long)Math.Round(places[node].Y * Units.PerMetre);
            file.Write(string.Create(CultureInfo.InvariantCulture, $"v {node + 1} {x} {y}\n"));
        }
    }
}
