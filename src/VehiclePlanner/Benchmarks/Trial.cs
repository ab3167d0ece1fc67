using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>One of the built-in scenarios, with its roadmap made.</summary>
internal sealed class Trial
{
    public Trial(Scenario scenario, int maxLevels, Method costliest = Method.Sweep)
    {
        Scenario = scenario;
        Map = MapFile.Load(scenario.MapFile ?? "");
        PlannerSettings settings = scenario.Planner with
        {
            Levels = maxLevels,
            Labels = FrontSearch.LabelsFor(costliest),
        };
        Planner = new RoutePlanner(Map, settings, TimeProvider.System);
        Field = new ExposureField(Map, scenario.Threats);
    }

    public Scenario Scenario { get; }

    public OccupancyGrid Map { get; }

    public RoutePlanner Planner { get; }

    public Point2 Start => Scenario.Start.GetValueOrDefault();

    public Point2 Goal => Scenario.Goal.GetValueOrDefault();

    public ExposureField Field { get; }

    /// <param name="options">How to search.</param>
    /// <param name="withNewThreats">Whether the arcs' exposure is worked out afresh.</param>
    public Plan Solve(SearchOptions options, bool withNewThreats = false)
    {
        Deadline deadline = new Deadline(TimeProvider.System).Start();
        ExposureField field = withNewThreats ? new ExposureField(Map, Scenario.Threats) : Field;
        var request = new PlanRequest(Start, Goal, field, ObstacleSet.None, options);
        return Plan.Of(Planner, request, Planner.Solve(request, deadline), deadline);
    }

    public double SolveMs(SearchOptions options, int times) =>
        Statistics.MedianOfRuns(times, () => Solve(options).Timings.SolveMs);
}
