using System.Xml.Linq;
using VehiclePlanner.Core;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>A plan's Pareto front, with a dot for each route.</summary>
internal static class FrontPanel
{
    public const string XLabel = "Exposure";
    public const string YLabel = "Distance (m)";

    /// <summary>From this many routes on, the dots are small.</summary>
    private const int CrowdedRoutes = 40;

    public static XElement Draw(Plan plan)
    {
        string title = $"Pareto front: {plan.Options.Length} routes by {Json.NameOf(plan.Method)}";
        if (plan.Status == PlanStatus.Partial)
            title += ", partial";
        double radius = plan.Options.Length < CrowdedRoutes ? 4 : 2.5;
        return Graph.Draw(title, XLabel, YLabel, [new Series("", PointsOf(plan), Radius: radius)], logAcross: true);
    }

    public static (double X, double Y)[] PointsOf(Plan plan) =>
        [.. plan.Options.Select(option => (option.Exposure, option.Distance))];
}
