using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>One offline query. Any part may be missing, for a flag to supply.</summary>
internal sealed record Scenario(string? MapFile, Point2? Start, Point2? Goal, Threat[] Threats, PlannerSettings Planner)
{
    public static Scenario Empty { get; } =
        new(null, null, null, [], new PlannerSettings { BudgetMs = double.PositiveInfinity });

    public GivenZones Zones { get; init; } = GivenZones.None;

    public static Scenario Read(Field root, string path)
    {
        string? mapFile = root.Optional("map") is { } map ? InputFile.Beside(path, map["file"].Text()) : null;
        Point2? start = root.Optional("start")?.Point();
        Point2? goal = root.Optional("goal")?.Point();
        Threat[] threats = root.Optional("threats") is { } list ? Threat.ReadAll(list) : [];
        GivenZones zones = root.Optional("zones") is { } given ? GivenZones.Read(given) : GivenZones.None;
        PlannerSettings planner = Empty.Planner.With(root.Optional("planner")) with
        {
            Body = VehicleModel.Read(root.Optional("vehicle"))?.Body,
        };
        root.RejectUnknownKeys();
        return new Scenario(mapFile, start, goal, threats, planner) { Zones = zones };
    }
}
