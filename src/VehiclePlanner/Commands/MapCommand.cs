using System.CommandLine;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

internal static class MapCommand
{
    public static Verb Create(Terminal terminal)
    {
        var verb = new Verb("map", "Show what a ROS map loads as.", "map config/maps/course.yaml");
        Func<ParseResult, Field> file = verb.Operand("FILE", "The map's YAML file.");
        Func<ParseResult, bool> isJson = verb.JsonSwitch();
        return verb.Does(parsed =>
        {
            OccupancyGrid map = MapFile.Load(file(parsed).Text(), terminal.Warn);
            if (isJson(parsed))
                WriteJson(terminal, map);
            else
                Print(terminal, map);
            return ExitCode.Done;
        });
    }

    private static (string Kind, int Count)[] CountCells(OccupancyGrid map)
    {
        int free = map.Cells.Count(OccupancyGrid.Free);
        int occupied = map.Cells.Count(OccupancyGrid.Occupied);
        int unknown = map.Cells.Count(OccupancyGrid.Unknown);
        int other = map.Cells.Length - free - occupied - unknown;
        return [("free", free), ("occupied", occupied), ("unknown", unknown), ("other", other)];
    }

    private static void WriteJson(Terminal terminal, OccupancyGrid map) =>
        terminal.WriteJson(json =>
        {
            json.Geometry(map);
            foreach ((string kind, int count) in CountCells(map))
                json.WriteNumber(kind, count);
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
