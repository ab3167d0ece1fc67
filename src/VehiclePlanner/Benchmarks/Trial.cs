using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>A scenario, with its roadmap made.</summary>
internal sealed class Trial
{
    // Enough that no exposure can be kept, and too little to change the problem.
    private const double MoveMetres = 1e-6;

    private readonly ExposureSources sources;
    private readonly ObstacleSet forbidden;
    private int moves;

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

    /// <summary>The roadmap's own front, unpolished.</summary>
    public Plan Solve(SearchOptions options, double budgetMs = double.PositiveInfinity)
    {
        Deadline deadline = new Deadline(TimeProvider.System).Start(budgetMs);
        var request = new PlanRequest(Start, Goal, Field, forbidden, options) { PolishScope = PolishScope.None };
        return PlanMaker.Solve(Planner, request, deadline);
    }

    /// <summary>A whole query, with polishing if the scenario has it, after every threat has moved.</summary>
    public PlanTimings TimeWithNewThreats(SearchOptions options)
    {
        moves++;
        var shift = new Point2(moves * MoveMetres, 0);
        Threat[] moved = [.. sources.Threats.Select(threat => threat with { Position = threat.Position + shift })];
        Deadline deadline = new Deadline(TimeProvider.System).Start();
        var field = new ExposureField(Map, sources with { Threats = moved });
        return PlanMaker.Solve(Planner, new PlanRequest(Start, Goal, field, forbidden, options), deadline).Timings;
    }

    public double SolveMs(SearchOptions options, int times) =>
        Statistics.MedianOfRuns(times, () => Solve(options).Timings.SolveMs);
}
