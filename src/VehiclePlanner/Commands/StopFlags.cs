using System.CommandLine;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;
using VehiclePlanner.Sites;

namespace VehiclePlanner;

/// <summary>The flags of <c>plan</c> that bring in a mission file, and make an itinerary of the stops.</summary>
internal sealed class StopFlags(Verb verb, Terminal terminal)
{
    private readonly Func<ParseResult, Field?> file = verb.Flag(
        "--stops",
        "FILE",
        "Take the stops and fences of a GPX, KML, GeoJSON or QGroundControl file. The map needs a datum."
    );
    private readonly Func<ParseResult, Field?> fence = verb.Flag(
        "--fence",
        "KIND",
        "keepIn or keepOut: what the polygons of --stops are, where the file does not say."
    );
    private readonly Func<ParseResult, Field?> laps = verb.Flag(
        "--laps",
        "N",
        "Visit the stops and the goal N times over. Default 1."
    );

    /// <summary>Adds what the mission file gives. With no goal, the last stop becomes the goal.</summary>
    public Scenario Apply(ParseResult parsed, Scenario scenario)
    {
        FenceKind? kind = fence(parsed)?.Choice<FenceKind>();
        if (file(parsed) is { } given)
            scenario = WithFile(given, kind, scenario);
        else if (fence(parsed) is { } needless)
            throw needless.Error("is only for the file of --stops.");

        if (scenario.Via.Length == 0)
            return laps(parsed) is { } alone ? throw alone.Error("needs stops. Give --via or --stops.") : scenario;
        TourStop[] stops = scenario.Goal is { } goal ? [.. scenario.Via, new TourStop(goal)] : scenario.Via;
        int lapCount = laps(parsed)?.Integer(1, Itinerary.MaxVisits) ?? 1;
        return scenario with { Goal = stops[^1].Point, Itinerary = Itinerary.Of(stops, lapCount) };
    }

    private static Zone[] ZonesOf(MissionFile mission, FenceKind? kind, Datum datum, string path)
    {
        InputException OfNoKind(Fence unsure) =>
            new(
                $"{path}: it does not say whether to stay in {UserText.Quote(unsure.Name)} or out of it. "
                    + "Give --fence keepIn or --fence keepOut."
            );

        return [.. mission.Fences.SelectMany(each => each.Place(datum, each.Kind ?? kind ?? throw OfNoKind(each)))];
    }

    private Scenario WithFile(Field given, FenceKind? kind, Scenario scenario)
    {
        string path = given.Text();
        MissionFile mission = MissionFile.Load(path, terminal.Warn);
        if (scenario.MapFile is null || MapWriter.ReadDatum(scenario.MapFile) is not { } datum)
            throw given.Error($"needs to know where on Earth the map is. {MapWriter.HowToAddDatum}");
        scenario = WithFences(ZonesOf(mission, kind, datum, path), datum, path, scenario);
        if (mission.Stops.Length == 0)
            return scenario;
        if (scenario.Via.Length > 0)
            throw given.Error("has stops, and so has --via or the scenario. Give them in one place.");

        TourStop[] stops = Array.ConvertAll(mission.Stops, stop => stop.Place(datum));
        Point2 start = scenario.Start ?? (mission.Home is { } home ? datum.ToMap(home) : stops[0].Point);
        Point2? goal = scenario.Goal ?? (mission.ReturnsHome ? start : null);
        return scenario with { Start = start, Goal = goal, Via = stops };
    }

    private Scenario WithFences(Zone[] fences, Datum datum, string path, Scenario scenario)
    {
        static bool IsKeepIn(Zone zone) => zone.Kind == ZoneKind.KeepIn;

        Zone[] own = scenario.Zones.Place(datum).All;
        if (fences.Any(IsKeepIn) && fences.Concat(own).Count(IsKeepIn) > 1)
            terminal.Warn($"{path}: with its fences there are several keep-in zones, and routes may use any of them.");
        try
        {
            return scenario with { Zones = new GivenZones([.. own, .. fences]) };
        }
        catch (InputException error)
        {
            throw new InputException($"{path}: {error.Message}");
        }
    }
}
