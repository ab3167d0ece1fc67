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
            int free = map.Cells.Count(OccupancyGrid.Free);
            int occupied = map.Cells.Count(OccupancyGrid.Occupied);
            int unknown = map.Cells.Count(OccupancyGrid.Unknown);
            (string Name, int Count)[] counts =
            [
                ("free", free),
                ("occupied", occupied),
                ("unknown", unknown),
                ("other", map.Cells.Length - free - occupied - unknown),
            ];
            if (isJson(parsed))
            {
                terminal.WriteJson(json =>
                {
                    json.Geometry(map);
                    Array.ForEach(counts, kind => json.WriteNumber(kind.Name, kind.Count));
                });
                return ExitCode.Done;
            }

            terminal.Out.WriteLine(
                $"{map.Width} x {map.Height} cells of {map.Resolution} m: {map.Width * map.Resolution:0.##} x {map.Height * map.Resolution:0.##} m"
            );
            terminal.Out.WriteLine(
                $"From {map.Origin.Position} to {map.FromCells(new(map.Width, map.Height))}, turned by {map.Origin.Yaw:0.####} rad"
            );
            foreach ((string name, int count) in counts)
                terminal.Out.WriteLine($"{name, -9}{count, 10} {100.0 * count / map.Cells.Length, 5:0.0} %");
            return ExitCode.Done;
        });
    }
}
