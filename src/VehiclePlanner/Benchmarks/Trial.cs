using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>One of the built-in scenarios, with its roadmap made.</summary>
internal sealed class Trial
{
    public Trial(Scenario scenario, int mostLevels, Method costliest = Method.Sweep)
    {
        Scenario = scenario;
        Map = MapFile.Load(scenario.MapFile ?? "");
        Planner = new(
            Map,
            scenario.Planner with
            {
                Levels = mostLevels,
                Labels = FrontSearch.LabelsFor(costliest),
            },
            TimeProvider.System
        );
        Field = new(Map, scenario.Threats);
    }

    public Scenario Scenario { get; }

    public OccupancyGrid Map { get; }

    public RoutePlanner Planner { get; }

    public Point2 Start => Scenario.Start.GetValueOrDefault();

    public Point2 Goal => Scenario.Goal.GetValueOrDefault();

    public ExposureField Field { get; }

    public static double Median(int times, Func<double> measure) =>
        Enumerable.Range(0, times).Select(_ => measure()).Order().ElementAt(times / 2);

    /// <param name="options">How to search.</param>
    /// <param name="withNewThreats">Whether the arcs' exposure is worked out afresh.</param>
    public Plan Solve(SearchOptions options, bool withNewThreats = false)
    {
        Deadline deadline = new Deadline(TimeProvider.System).Start();
        var request = new PlanRequest(
            Start,
            Goal,
            withNewThreats ? new(Map, Scenario.Threats) : Field,
            ObstacleSet.None,
            options
        );
        return Plan.Of(Planner, request, Planner.Solve(request, deadline), deadline);
    }

    public double SolveMs(SearchOptions options, int times) => Median(times, () => Solve(options).Timings.SolveMs);
}
