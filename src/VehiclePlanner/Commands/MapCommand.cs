using System.CommandLine;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

internal static class MapCommand
{
    public static Verb Create(Terminal terminal)
    {
        var verb = new Verb(
            "map",
            "Show what a ROS map loads as, and what is at some points.",
            "map config/maps/course.yaml"
        );
        Func<ParseResult, Field> file = verb.Operand("FILE", "The map's YAML file.");
        Func<ParseResult, Field?> threats = verb.Flag(
            "--threats",
            "FILE",
            "A threats file or a scenario, whose exposure --at then gives."
        );
        Func<ParseResult, Field[]> at = verb.RepeatedFlag("--at", "POINT", "Say what is at each X,Y.");
        verb.Options[^1].AllowMultipleArgumentsPerToken = true;
        Func<ParseResult, bool> isGeographic = verb.Switch("--latlon", "The points are LATITUDE,LONGITUDE in degrees.");
        Func<ParseResult, bool> isJson = verb.JsonSwitch();
        return verb.Does(parsed =>
        {
            string mapFile = file(parsed).Text();
            OccupancyGrid map = MapFile.Load(mapFile, terminal.Warn);
            Datum? datum = MapWriter.ReadDatum(mapFile);
            Point2[] places = Array.ConvertAll(at(parsed), given => ReadPoint(given, isGeographic(parsed), datum));
            Scenario scenario = ReadThreatsFile(threats(parsed), mapFile);
            MapPoint[] points = Inspect(places, map, scenario.SourcesOn(map, datum, terminal.Warn));
            if (isJson(parsed))
            {
                WriteJson(terminal, map, points);
                return ExitCode.Done;
            }

            Print(terminal, map);
            foreach (MapPoint point in points)
                terminal.Out.WriteLine(point.Describe(withExposure: threats(parsed) is not null));
            return ExitCode.Done;
        });
    }

    private static Point2 ReadPoint(Field given, bool isGeographic, Datum? datum) =>
        isGeographic ? new GivenPoint(default, LatLonText.Pair(given)).Place(datum) : Tuples.Point(given);

    private static Scenario ReadThreatsFile(Field? file, string mapFile)
    {
        if (file?.Text() is not { } path)
            return Scenario.Empty;
        Field root = JsonInput.Load(path);

        // These come with a copy of the threats topic.
        _ = root.Optional("mapId");
        _ = root.Optional("revision");
        return Scenario.Read(root, path, mapFile);
    }

    private static MapPoint[] Inspect(Point2[] places, OccupancyGrid map, ExposureSources sources)
    {
        if (places.Length == 0)
            return [];
        ExposureField field = ExposureField.Prepared(map, sources);
        return Array.ConvertAll(places, place => MapPoint.At(place, map, field));
    }

    private static (string Kind, int Count)[] CountCells(OccupancyGrid map)
    {
        int free = map.Cells.Count(OccupancyGrid.Free);
        int occupied = map.Cells.Count(OccupancyGrid.Occupied);
        int unknown = map.Cells.Count(OccupancyGrid.Unknown);
        int other = map.Cells.Length - free - occupied - unknown;
        return [("free", free), ("occupied", occupied), ("unknown", unknown), ("other", other)];
    }

    private static void WriteJson(Terminal terminal, OccupancyGrid map, MapPoint[] points) =>
        terminal.WriteJson(json =>
        {
            json.Geometry(map);
            foreach ((string kind, int count) in CountCells(map))
                json.WriteNumber(kind, count);
            if (points.Length > 0)
                json.Objects("points", points, point => point.WriteMembers(json));
        });

    private static void Print(Terminal terminal, OccupancyGrid map)
    {
        string size = $"{map.Width * map.Resolution:0.##} x {map.Height * map.Resolution:0.##} m";
        Point2 farCorner = map.FromCells(new Point2(map.Width, map.Height));
        terminal.Out.WriteLine($"{map.Width} x {map.Height} cells of {map.Resolution} m: {size}");
        terminal.Out.WriteLine($"From {map.Origin.Position} to {farCorner}, turned by {map.Origin.Yaw:0.####} rad");
        foreach ((string kind, int count) in CountCells(map))
            terminal.Out.WriteLine($"{kind, -9}{count, 10} {100.0 * count / map.Cells.Length, 5:0.0} %");
    }
}
