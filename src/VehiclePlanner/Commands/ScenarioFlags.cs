using System.CommandLine;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>The scenario file of <c>plan</c>, and the flags that override its parts.</summary>
internal sealed class ScenarioFlags
{
    private readonly Func<ParseResult, Field?> file;
    private readonly Func<ParseResult, Field?> map;
    private readonly Func<ParseResult, Field?> start;
    private readonly Func<ParseResult, Field?> goal;
    private readonly Func<ParseResult, Field[]> via;
    private readonly Func<ParseResult, bool> isGeographic;
    private readonly Func<ParseResult, Field[]> threats;
    private readonly Func<ParseResult, bool> lineOfSight;
    private readonly Func<ParseResult, Field?> radius;
    private readonly Func<ParseResult, Field?> margin;
    private readonly Func<ParseResult, Field?> nodes;
    private readonly Func<ParseResult, Field?> neighbors;
    private readonly Func<ParseResult, Field?> seed;
    private readonly Func<ParseResult, bool> noPolish;

    public ScenarioFlags(Verb verb)
    {
        file = verb.OptionalOperand("SCENARIO", "A scenario file. Flags override it.");
        map = verb.Flag("--map", "FILE", "A ROS map's YAML file.");
        start = verb.Flag("--start", "X,Y", "In metres.");
        goal = verb.Flag("--goal", "X,Y", "In metres.");
        via = verb.RepeatedFlag(
            "--via",
            "X,Y",
            "A stop on the way to the goal. Repeat it for more, in order. These replace the scenario's."
        );
        isGeographic = verb.Switch(
            "--latlon",
            "The points of --start, --via and --goal are LATITUDE,LONGITUDE in degrees."
        );
        threats = verb.RepeatedFlag(
            "--threat",
            Tuples.ThreatForm,
            "A threat of severity S. Repeat it for more. These replace the scenario's."
        );
        lineOfSight = verb.Switch("--line-of-sight", "Walls and terrain give cover from every threat.");
        radius = verb.Flag("--radius", "R", "The robot's radius in metres. Default 0.6.");
        margin = verb.Flag("--margin", "M", "Clearance beyond the radius, in metres. Default 0.15.");
        nodes = verb.Flag("--nodes", "N", "Samples in the roadmap. Default 8000.");
        neighbors = verb.Flag("--neighbors", "K", "Nearest nodes that each is joined to. Default 13.");
        seed = verb.Flag("--seed", "N", "Picks the roadmap's samples. Default 1.");
        noPolish = verb.Switch("--no-polish", "Give the routes as they are on the roadmap.");
    }

    public Scenario Read(ParseResult parsed)
    {
        Scenario scenario = Scenario.Empty;
        if (file(parsed)?.Text() is { } path)
            scenario = Scenario.Read(JsonInput.Load(path), path, map(parsed)?.Text());
        string? mapFile = map(parsed)?.Text() ?? scenario.MapFile;
        return scenario with
        {
            Threats = ReadThreats(parsed, scenario.Threats),
            MapFile = mapFile,
            Start = start(parsed) is { } from ? ReadPoint(parsed, from, mapFile) : scenario.Start,
            Goal = goal(parsed) is { } to ? ReadPoint(parsed, to, mapFile) : scenario.Goal,
            Via = via(parsed) is { Length: > 0 } stops ? ReadStops(parsed, stops, mapFile) : scenario.Via,
            Planner = ReadPlanner(parsed, scenario.Planner),
        };
    }

    private Point2 ReadPoint(ParseResult parsed, Field typed, string? mapFile)
    {
        if (!isGeographic(parsed))
            return Tuples.Point(typed);
        Datum? datum = mapFile is null ? null : MapWriter.ReadDatum(mapFile);
        return new GivenPoint(default, LatLonText.Pair(typed)).Place(datum);
    }

    private TourStop[] ReadStops(ParseResult parsed, Field[] typed, string? mapFile)
    {
        if (typed.Length > TourStop.MaxCount)
            throw typed[0].Error($"is given {typed.Length} times; the limit is {TourStop.MaxCount} stops.");
        return Array.ConvertAll(typed, point => new TourStop(ReadPoint(parsed, point, mapFile)));
    }

    private Threat[] ReadThreats(ParseResult parsed, Threat[] fromFile)
    {
        Field[] typed = threats(parsed);
        if (typed.Length > 0)
            return Tuples.Threats(typed, lineOfSight(parsed));
        if (lineOfSight(parsed))
            return Array.ConvertAll(fromFile, threat => threat with { LineOfSight = true });
        return fromFile;
    }

    private PlannerSettings ReadPlanner(ParseResult parsed, PlannerSettings fromFile) =>
        fromFile with
        {
            Body = radius(parsed) is null ? fromFile.Body : null,
            RobotRadius = radius(parsed)?.Number(0, PlannerSettings.MaxRadius) ?? fromFile.RobotRadius,
            ClearanceMargin = margin(parsed)?.Number(0, PlannerSettings.MaxRadius) ?? fromFile.ClearanceMargin,
            Nodes = nodes(parsed)?.Integer(1, PlannerLimits.RoadmapNodes) ?? fromFile.Nodes,
            Neighbors = neighbors(parsed)?.Integer(1, PlannerLimits.Neighbors) ?? fromFile.Neighbors,
            Seed = seed(parsed)?.Integer(int.MinValue, int.MaxValue) ?? fromFile.Seed,
            Polish = fromFile.Polish && !noPolish(parsed),
        };
}
