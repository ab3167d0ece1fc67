using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>One offline query. Any part may be missing, for a flag to supply.</summary>
internal sealed record Scenario(string? MapFile, Point2? Start, Point2? Goal, Threat[] Threats, PlannerSettings Planner)
{
    public static Scenario Empty { get; } = new(null, null, null, [], new() { BudgetMs = double.PositiveInfinity });

    public static Scenario Read(Field root, string path)
    {
        var scenario = new Scenario(
            root.Optional("map") is { } map ? InputFile.Beside(path, map["file"].Text()) : null,
            root.Optional("start")?.Point(),
            root.Optional("goal")?.Point(),
            root.Optional("threats") is { } threats ? Threat.ReadAll(threats) : [],
            Empty.Planner.With(root.Optional("planner"))
        );
        root.RejectUnknownKeys();
        return scenario;
    }
}
