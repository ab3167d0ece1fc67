using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>Times whole replans, as the daemon makes them, after one thing has changed.</summary>
internal static class ReplanBench
{
    private const int Repeats = 15;
    private const int ManyThreats = 64;
    private const double MoveMetres = 0.05;
    private const double DiscRadiusMetres = 0.1;

    /// <summary>The scenario must have a threat.</summary>
    public static IEnumerable<Measurement> Run(string name, Scenario scenario)
    {
        OccupancyGrid map = MapFile.Load(scenario.MapFile ?? "");
        var planner = new RoutePlanner(map, scenario.Planner, TimeProvider.System);
        Point2 start = scenario.Start.GetValueOrDefault();
        Point2 goal = scenario.Goal.GetValueOrDefault();
        var obstacles = new ObstacleSet(Repeats + 1, DiscRadiusMetres);
        Threat[] threats = [.. scenario.Threats];
        var field = new ExposureField(map, threats);

        PlanTimings Replan()
        {
            var request = new PlanRequest(start, goal, field, obstacles, new SearchOptions(scenario.Planner.Levels));
            return NearestGoal.Solve(planner, request, tolerance: 0, new Deadline(TimeProvider.System).Start()).Timings;
        }

        Measurement Row(string change, Action makeChange)
        {
            Replan();
            List<PlanTimings> runs = [];
            while (runs.Count < Repeats)
            {
                makeChange();
                runs.Add(Replan());
            }

            double totalMs = Statistics.Median(runs.Select(run => run.TotalMs));
            string remark = $"of which costs {Statistics.Median(runs.Select(run => run.CostsMs)):0.00} ms";
            return new Measurement($"{name}: a replan after one change", change, totalMs, "ms", remark);
        }

        void MoveAThreat()
        {
            threats[0] = threats[0] with { Position = threats[0].Position + new Point2(MoveMetres, 0) };
            field = new ExposureField(map, threats, earlier: field);
        }

        var random = new SeededRandom(1);
        Point2 AnyNode() => planner.Roadmap.Nodes[(int)random.Between(0, planner.Roadmap.Nodes.Length)];

        yield return Row("replan after a threat moves", MoveAThreat);
        yield return Row("after an obstacle appears", () => obstacles.Add(AnyNode()));

        obstacles.Clear();
        Threat weak = threats[0] with { Severity = threats[0].Severity / ManyThreats, MinRadius = 1 };
        threats = [.. Enumerable.Range(0, ManyThreats).Select(_ => weak with { Position = AnyNode() })];
        MoveAThreat();
        yield return Row($"after 1 threat of {ManyThreats} moves", MoveAThreat);
    }
}
