using System.Xml.Linq;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>The paper's studies on the built-in scenarios. Each draws one figure of docs/method.md.</summary>
internal static class Studies
{
    private const int MaxLevels = 2048;
    private const string Orange = "#d9530f";
    private const string Grey = "#aab3c5";

    private static readonly string Purple = Svg.Color(1);
    private static readonly string Green = Svg.Color(0.25);

    /// <summary>Yields each figure's path once it is written.</summary>
    public static IEnumerable<string> Draw(DemoFolder folder, string directory)
    {
        string Save(string name, XElement[] panels)
        {
            string path = Path.Combine(directory, $"study-{name}.svg");
            Svg.Save(path, panels);
            return path;
        }

        var site = new Trial(folder.Load("site"), MaxLevels, Method.Exact);
        Plan exact = site.Solve(new SearchOptions(1, Method: Method.Exact));
        yield return Save("non-convex", AgainstScalarization(new Trial(folder.Load("observers"), MaxLevels)));
        yield return Save("levels", AsLevelsDouble(site, exact));
        yield return Save(
            "swapped",
            [InEachOrder(site, exact, Method.Basic, 128), InEachOrder(site, exact, Method.Sweep, 16)]
        );
        yield return Save("nodes", AsNodesGrow(site, folder.Load("site-large")));
    }

    private static Series FrontOf(Plan plan, string name, string? color = null) =>
        new(name, FrontPanel.PointsOf(plan), color);

    private static XElement DrawFronts(string title, Series[] fronts, bool logAcross = true) =>
        Graph.Draw(title, FrontPanel.XLabel, FrontPanel.YLabel, fronts, logAcross);

    private static XElement DrawRoutes(string title, Trial trial, Plan plan) =>
        new MapPanel(trial.Map).Draw(title, plan, trial.Field, trial.Start, trial.Goal);

    private static XElement[] AgainstScalarization(Trial trial)
    {
        Plan swept = trial.Solve(new SearchOptions(MaxLevels));
        Plan hull = trial.Solve(new SearchOptions(MaxLevels, Method: Method.Scalarized));
        Series sweptFront = FrontOf(swept, $"sweep: {swept.Options.Length} routes");
        Series hullFront = FrontOf(hull, $"scalarized: {hull.Options.Length} routes", Orange);
        Series[] fronts = [sweptFront, hullFront with { Radius = 5, IsJoined = true }];
        return
        [
            DrawRoutes("Two observers with line of sight", trial, swept),
            DrawFronts("Weighted sums miss the dents in the front", fronts, logAcross: false),
        ];
    }

    private static XElement[] AsLevelsDouble(Trial trial, Plan exact)
    {
        int[] ladder = [16, 32, 64, 128, 256, 512, 1024, MaxLevels];
        Plan[] basic = Array.ConvertAll(ladder, levels => trial.Solve(new SearchOptions(levels, Method: Method.Basic)));
        Plan[] swept = Array.ConvertAll(ladder, levels => trial.Solve(new SearchOptions(levels)));
        return [DrawBudgets(exact, basic), DrawErrors(exact, basic, swept)];
    }

    /// <summary>Every other front, with each route at the budget it was found for and not at its exposure.</summary>
    private static XElement DrawBudgets(Plan exact, Plan[] basic)
    {
        Plan[] shown = [.. basic.Where((_, index) => index % 2 == 1)];
        List<Series> series = [FrontOf(exact, "exact", Orange) with { Radius = 1 }];
        foreach ((int index, Plan plan) in shown.Index())
        {
            (double, double)[] points = Array.ConvertAll(plan.Options, option =>
                (option.Exposure + (option.Slackness ?? 0), option.Distance)
            );
            string color = Svg.ColorOfOption(index, shown.Length);
            series.Add(new Series($"m = {plan.Levels}", points, color, Radius: 2.5, IsJoined: true));
        }

        return Graph.Draw(
            "Algorithm 1 as m grows",
            "Budget of exposure",
            FrontPanel.YLabel,
            [.. series],
            logAcross: true
        );
    }

    private static XElement DrawErrors(Plan exact, Plan[] basic, Plan[] swept)
    {
        static double MeanSlackness(Plan plan) =>
            plan.Options.Average(option => option.Slackness / option.Exposure) ?? 0;
        double Error(Plan plan) => FrontError.Of(exact, plan);
        static Series Line(string name, Plan[] plans, Func<Plan, double> share, string color)
        {
            (double, double)[] points = Array.ConvertAll(plans, plan => ((double)plan.Levels, 100 * share(plan)));
            return new Series(name, points, color, Radius: 3.5, IsJoined: true);
        }

        Series[] lines =
        [
            Line("basic: mean slackness", basic, MeanSlackness, Orange),
            Line("basic: front error", basic, Error, Purple),
            Line("sweep: front error", swept, Error, Green),
        ];
        return Graph.Draw("Error and slackness as m doubles", "m", "Per cent", lines, logAcross: true, logUp: true);
    }

    private static XElement InEachOrder(Trial trial, Plan exact, Method method, int levels)
    {
        Series Solve(string name, CostOrder order, string color, double radius)
        {
            Plan plan = trial.Solve(new SearchOptions(levels, Method: method, Order: order));
            string legend = $"{name}: error {100 * FrontError.Of(exact, plan):0.0} %";
            return new Series(legend, FrontPanel.PointsOf(plan), color, radius);
        }

        Series[] fronts =
        [
            new Series("exact", FrontPanel.PointsOf(exact), Grey, Radius: 1),
            Solve("levels of exposure", CostOrder.Usual, Purple, radius: 3),
            Solve("levels of distance", CostOrder.Swapped, Orange, radius: 3),
            Solve("both, collated", CostOrder.Both, Green, radius: 6),
        ];
        return DrawFronts($"{method} at m = {levels}, in each order", fronts);
    }

    private static XElement[] AsNodesGrow(Trial site, Scenario large)
    {
        const int levels = 512;
        static Plan Solve(Scenario scenario) => new Trial(scenario, levels).Solve(new SearchOptions(levels));

        Plan tiny = Solve(WithNodes(site.Scenario, 128));
        Plan small = Solve(WithNodes(site.Scenario, 512));
        Plan usual = Solve(site.Scenario);
        Plan[] plans = [tiny, small, usual, Solve(large)];
        List<Series> fronts = [];
        foreach ((int index, Plan plan) in plans.Index())
        {
            string legend = $"{plan.Nodes} nodes, {plan.Arcs} arcs";
            string color = Svg.ColorOfOption(index, plans.Length);
            fronts.Add(new Series(legend, FrontPanel.PointsOf(plan), color, Radius: 1.8));
        }

        return
        [
            DrawRoutes($"The site, with {usual.Nodes} nodes", site, usual),
            DrawFronts("The front as the roadmap grows", [.. fronts]),
        ];
    }

    /// <summary>As in PRM*, the neighbours grow with the logarithm of the nodes.</summary>
    private static Scenario WithNodes(Scenario scenario, int nodes)
    {
        PlannerSettings planner = scenario.Planner with { Nodes = nodes, Neighbors = (int)(6 * Math.Log(nodes)) };
        return scenario with { Planner = planner };
    }
}
