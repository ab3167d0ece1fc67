using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>A scenario, with its roadmap made.</summary>
internal sealed class Trial
{
    private readonly ExposureSources sources;
    private readonly ObstacleSet forbidden;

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
        Datum? datum = MapWriter.ReadDatum(scenario.MapFile ?? "");
        sources = scenario.SourcesOn(Map, datum, warn: _ => { });
        forbidden = ObstacleSet.Of(scenario.Zones.Place(datum));
        Field = new ExposureField(Map, sources);
    }

    public Scenario Scenario { get; }

    public OccupancyGrid Map { get; }

    public RoutePlanner Planner { get; }

    public Point2 Start => Scenario.Start.GetValueOrDefault();

    public Point2 Goal => Scenario.Goal.GetValueOrDefault();

    public ExposureField Field { get; }

    /// <param name="options">How to search.</param>
    /// <param name="withNewThreats">Whether the arcs' exposure is worked out afresh.</param>
    /// <param name="budgetMs">The time allowed.</param>
    public Plan Solve(SearchOptions options, bool withNewThreats = false, double budgetMs = double.PositiveInfinity)
    {
        Deadline deadline = new Deadline(TimeProvider.System).Start(budgetMs);
        ExposureField field = withNewThreats ? new ExposureField(Map, sources) : Field;
        var request = new PlanRequest(Start, Goal, field, forbidden, options);
        return Plan.Of(Planner, request, Planner.Solve(request, deadline), deadline);
    }

    public double SolveMs(SearchOptions options, int times) =>
        Statistics.MedianOfRuns(times, () => Solve(options).Timings.SolveMs);
}
