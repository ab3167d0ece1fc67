using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>One offline query. Any part may be missing, for a flag to supply.</summary>
internal sealed record Scenario(string? MapFile, Point2? Start, Point2? Goal, Threat[] Threats, PlannerSettings Planner)
{
    public static Scenario Empty { get; } =
        new(null, null, null, [], new PlannerSettings { BudgetMs = double.PositiveInfinity });

    /// <summary>The stops between the start and the goal.</summary>
    public TourStop[] Via { get; init; } = [];

    /// <summary>Those stops and the goal, once the flags have had their say. Null if there are no stops.</summary>
    public Itinerary? Itinerary { get; init; }

    public GivenZones Zones { get; init; } = GivenZones.None;

    public LayerFile[] Layers { get; init; } = [];

    public double TargetHeight { get; init; } = ExposureSources.DefaultTargetHeightMetres;

    /// <param name="root">The document.</param>
    /// <param name="path">Its file.</param>
    /// <param name="otherMap">The file of a map to use instead of the document's.</param>
    public static Scenario Read(Field root, string path, string? otherMap = null)
    {
        string? ownMap = root.Optional("map") is { } map ? InputFile.Beside(path, map["file"].Text()) : null;
        string? mapFile = otherMap ?? ownMap;
        Point2? start = ReadPoint(root.Optional("start"), mapFile);
        Point2? goal = ReadPoint(root.Optional("goal"), mapFile);
        Threat[] threats = root.Optional("threats") is { } list ? ReadThreats(list, mapFile) : [];
        GivenZones zones = root.Optional("zones") is { } given ? GivenZones.Read(given) : GivenZones.None;
        PlannerSettings planner = Empty.Planner.With(root.Optional("planner")) with
        {
            Body = VehicleModel.Read(root.Optional("vehicle"))?.Body,
        };
        var scenario = new Scenario(mapFile, start, goal, threats, planner)
        {
            Via = root.Optional("via") is { } via ? ReadStops(via, mapFile) : [],
            Zones = zones,
            Layers = LayerFile.ReadAll(root.Optional("layers"), path),
            TargetHeight = ExposureSources.ReadTargetHeight(root),
        };
        root.RejectUnknownKeys();
        return scenario;
    }

    /// <summary>Reads the layers, and gathers all that causes exposure on a map.</summary>
    public ExposureSources SourcesOn(OccupancyGrid map, Datum? datum, Action<string> warn)
    {
        foreach (Threat threat in Threats)
        {
            if (threat.PlacementWarning(map) is { } doubt)
                warn(doubt);
        }

        var sources = new ExposureSources(Threats) { Zones = Zones.Place(datum).All, TargetHeight = TargetHeight };
        return LayerFile.AddTo(sources, Layers, map, datum, warn);
    }

    private static Point2? ReadPoint(Field? section, string? mapFile)
    {
        if (section is null)
            return null;
        GivenPoint point = GivenPoint.Read(section);
        return point.OnEarth is null ? point.Point : point.Place(DatumFor(section, mapFile));
    }

    private static TourStop[] ReadStops(Field list, string? mapFile)
    {
        GivenStop[] stops = GivenStop.ReadAll(list);
        Datum? datum = Array.Exists(stops, stop => stop.Point.OnEarth is not null) ? DatumFor(list, mapFile) : null;
        return Array.ConvertAll(stops, stop => stop.Place(datum));
    }

    private static Threat[] ReadThreats(Field list, string? mapFile)
    {
        Threat[] threats = Threat.ReadAll(list);
        if (Array.TrueForAll(threats, threat => threat.Place is null))
            return threats;
        Datum datum = DatumFor(list, mapFile);
        return Array.ConvertAll(threats, threat => threat.On(datum));
    }

    private static Datum DatumFor(Field placed, string? mapFile)
    {
        if (mapFile is not null && MapWriter.ReadDatum(mapFile) is { } datum)
            return datum;
        throw placed.Error("has a latitude and longitude, but there is no map with a datum. Give one, or x and y.");
    }
}
