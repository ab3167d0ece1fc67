using System.Xml.Linq;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>The paper's studies on the built-in scenarios. Each draws one figure of docs/method.md.</summary>
internal static class Studies
{
    private const string Across = "Exposure";
    private const string Up = "Distance (m)";
    private const string Orange = "#d9530f";

    public static IEnumerable<string> Draw(DemoFolder folder, string directory)
    {
        var site = new Trial(folder.Load("site"), 2048, Method.Exact);
        Plan exact = site.Solve(new(1, Method: Method.Exact));
        (string Name, Func<XElement[]> Panels)[] studies =
        [
            ("non-convex", () => AgainstScalarization(new(folder.Load("observers"), 2048))),
            ("levels", () => AsLevelsDouble(site, exact)),
            ("swapped", () => Swapped(site, exact)),
            ("nodes", () => AsNodesGrow(site, folder.Load("site-large"))),
        ];
        foreach ((string name, Func<XElement[]> panels) in studies)
        {
            string path = Path.Combine(directory, $"study-{name}.svg");
            Svg.Save(path, panels());
            yield return path;
        }
    }

    private static (double, double)[] PointsOf(Plan plan) =>
        [.. plan.Options.Select(option => (option.Exposure, option.Distance))];

    private static XElement[] AgainstScalarization(Trial trial)
    {
        Plan swept = trial.Solve(new(2048));
        Plan hull = trial.Solve(new(2048, Method: Method.Scalarized));
        return
        [
            new MapPanel(trial.Map).Draw(
                "Two observers with line of sight",
                swept,
                trial.Field,
                trial.Start,
                trial.Goal
            ),
            Graph.Draw(
                "Weighted sums miss the dents in the front",
                Across,
                Up,
                [
                    new($"sweep: {swept.Options.Length} routes", PointsOf(swept)),
                    new($"scalarized: {hull.Options.Length} routes", PointsOf(hull), Orange, 5, IsJoined: true),
                ]
            ),
        ];
    }

    private static XElement[] AsLevelsDouble(Trial trial, Plan exact)
    {
        int[] ladder = [16, 32, 64, 128, 256, 512, 1024, 2048];
        Plan[] basic = [.. ladder.Select(levels => trial.Solve(new(levels, Method: Method.Basic)))];
        Plan[] swept = [.. ladder.Select(levels => trial.Solve(new(levels)))];
        Series Budgets(Plan plan, int index) =>
            new(
                $"m = {plan.Levels}",
                [.. plan.Options.Select(option => (option.Exposure + (option.Slackness ?? 0), option.Distance))],
                Svg.Color(index / 3.0),
                2.5,
                IsJoined: true
            );
        Series Against(string name, Plan[] plans, Func<Plan, double> share, string color) =>
            new(name, [.. plans.Select(plan => ((double)plan.Levels, 100 * share(plan)))], color, 3.5, IsJoined: true);
        return
        [
            Graph.Draw(
                "Algorithm 1 as m grows",
                "Budget of exposure",
                Up,
                [
                    new("exact", PointsOf(exact), Orange, 1),
                    .. basic.Where((_, index) => index % 2 == 1).Select(Budgets),
                ],
                logAcross: true
            ),
            Graph.Draw(
                "Error and slackness as m doubles",
                "m",
                "Per cent",
                [
                    Against(
                        "basic: mean slackness",
                        basic,
                        plan => plan.Options.Average(option => option.Slackness / option.Exposure) ?? 0,
                        Orange
                    ),
                    Against("basic: front error", basic, plan => FrontError.Of(exact, plan), Svg.Color(1)),
                    Against("sweep: front error", swept, plan => FrontError.Of(exact, plan), Svg.Color(0.25)),
                ],
                logAcross: true,
                logUp: true
            ),
        ];
    }

    private static XElement[] Swapped(Trial trial, Plan exact)
    {
        XElement Panel(Method method, int levels)
        {
            Series Run(string name, CostOrder order, string color, double radius)
            {
                Plan plan = trial.Solve(new(levels, Method: method, Order: order));
                return new($"{name}: error {100 * FrontError.Of(exact, plan):0.0} %", PointsOf(plan), color, radius);
            }

            return Graph.Draw(
                $"{method} at m = {levels}, in each order",
                Across,
                Up,
                [
                    new("exact", PointsOf(exact), "#aab3c5", 1),
                    Run("levels of exposure", CostOrder.Usual, Svg.Color(1), 3),
                    Run("levels of distance", CostOrder.Swapped, Orange, 3),
                    Run("both, collated", CostOrder.Both, Svg.Color(0.25), 6),
                ],
                logAcross: true
            );
        }

        return [Panel(Method.Basic, 128), Panel(Method.Sweep, 16)];
    }

    private static XElement[] AsNodesGrow(Trial site, Scenario large)
    {
        // As in PRM*, the neighbours grow with the logarithm of the nodes.
        Scenario Sized(int nodes) =>
            site.Scenario with
            {
                Planner = site.Scenario.Planner with { Nodes = nodes, Neighbors = (int)(6 * Math.Log(nodes)) },
            };

        Scenario[] scenarios = [Sized(128), Sized(512), site.Scenario, large];
        Plan[] plans = [.. scenarios.Select(scenario => new Trial(scenario, 512).Solve(new(512)))];
        return
        [
            new MapPanel(site.Map).Draw(
                $"The site, with {plans[2].Nodes} nodes",
                plans[2],
                site.Field,
                site.Start,
                site.Goal
            ),
            Graph.Draw(
                "The front as the roadmap grows",
                Across,
                Up,
                [
                    .. plans.Select(
                        (plan, index) =>
                            new Series(
                                $"{plan.Nodes} nodes, {plan.Arcs} arcs",
                                PointsOf(plan),
                                Svg.Color(index / 3.0),
                                1.8
                            )
                    ),
                ],
                logAcross: true
            ),
        ];
    }
}
