using System.CommandLine;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Sites;

namespace VehiclePlanner;

internal static class ImportCommand
{
    private const string TrustAdvice =
        "An imported map is only as true as its source, which can be metres out and lacks what has changed since. "
        + "With an RTK receiver, set localization.trust to gps: fixes then give the pose, and the map serves planning "
        + "only. Leave it at scans only where the LIDAR always sees walls that you know to be drawn truly.";

    private enum HeightUnit
    {
        Metres,
        Meters,
        Feet,
    }

    public static Verb Create(Terminal terminal)
    {
        var verb = new Verb(
            "import",
            "Make a map from OpenStreetMap, GeoJSON and elevation files.",
            "import campus.osm heights.tif --out campus"
        );
        Func<ParseResult, Field[]> files = verb.Operands(
            "FILE",
            "OpenStreetMap XML or PBF, GeoJSON, a GeoTIFF or an ESRI ASCII grid."
        );
        Func<ParseResult, Field> output = verb.RequiredFlag(
            "--out",
            "DIR",
            "Gets map.yaml with its files, and the picture map.svg."
        );
        Func<ParseResult, Field?> resolution = verb.Flag(
            "--resolution",
            "M",
            "A cell's side in metres. By default from 0.25 up, by the site's size."
        );
        Func<ParseResult, Field?> bounds = verb.Flag("--bounds", "S,W,N,E", "In degrees. By default the files' own.");
        Func<ParseResult, Field?> maxSlope = verb.Flag(
            "--max-slope",
            "DEGREES",
            "Steeper ground blocks the way. Default 20."
        );
        Func<ParseResult, Field?> heightUnit = verb.Flag(
            "--height-unit",
            "UNIT",
            "metres or feet. By default what the file says, or else metres."
        );
        Func<ParseResult, bool> isJson = verb.JsonSwitch();
        return verb.Does(parsed =>
        {
            string folder = output(parsed).Text();

            // Warnings wait, so that they do not break into the progress bar's line.
            List<string> warnings = [];
            OccupancyGrid map;
            Datum datum;
            using (var bar = new ProgressBar(terminal.Error, "Importing"))
            {
                var import = new SiteImport(warnings.Add, bar.Show)
                {
                    Resolution = resolution(parsed)?.Number(0.02, 100),
                    Bounds = bounds(parsed) is { } box ? ReadBounds(box) : null,
                    MaxSlopeDegrees = maxSlope(parsed)?.Number(1, 90) ?? SiteImport.UsualMaxSlopeDegrees,
                    MetresPerHeightUnit = heightUnit(parsed) is { } unit ? MetresPer(unit.Choice<HeightUnit>()) : null,
                };
                UserFile.RequireFolder(folder);
                (map, datum) = import.Run(Array.ConvertAll(files(parsed), file => file.Text()));
            }

            warnings.ForEach(terminal.Warn);
            if (!map.Cells.Contains(OccupancyGrid.Free))
                terminal.Warn(
                    "The map has no free cell to drive on. Look at the picture, and check --bounds and --max-slope."
                );
            string mapPath = Path.Combine(folder, "map.yaml");
            string picturePath = Path.Combine(folder, "map.svg");
            MapWriter.Save(map, datum, mapPath, "map.pgm");
            UserFile.WriteText(picturePath, file => file.WriteLine(new SitePicture(map, datum).Draw()));
            if (isJson(parsed))
                WriteJson(terminal, map, datum, mapPath, picturePath);
            else
                Print(terminal.Out, map, datum, mapPath, picturePath);
            return ExitCode.Done;
        });
    }

    private static double MetresPer(HeightUnit unit) => unit == HeightUnit.Feet ? CoordinateSystem.Foot : 1;

    private static GeoBox ReadBounds(Field field)
    {
        Field edges = field.Tuple("S,W,N,E", ["south", "west", "north", "east"]);
        double south = LatLonText.Latitude(edges["south"]);
        double west = LatLonText.Longitude(edges["west"]);
        double north = LatLonText.Latitude(edges["north"]);
        double east = LatLonText.Longitude(edges["east"]);

        // A site may lie across ±180°.
        if (west - east > 180)
            east += 360;
        if (south >= north || west >= east)
            throw field.Error("must be S,W,N,E, with south below north and west below east.");
        return new GeoBox(south, west, north, east);
    }

    private static void Print(TextWriter output, OccupancyGrid map, Datum datum, string mapPath, string picturePath)
    {
        string Share(sbyte cell) => $"{100.0 * map.Cells.Count(cell) / map.Cells.Length:0.#} %";

        output.WriteLine(
            $"Made {mapPath}: {map.Width * map.Resolution:0.#} x {map.Height * map.Resolution:0.#} m in cells of {map.Resolution} m."
        );
        output.WriteLine($"Its middle, 0,0, is at {datum.Latitude},{datum.Longitude}, and +x is east.");
        output.WriteLine(
            $"{Share(OccupancyGrid.Free)} is free, {Share(OccupancyGrid.Occupied)} blocks the way and the view, "
                + $"{Share(OccupancyGrid.Barrier)} blocks only the way, and {Share(OccupancyGrid.Unknown)} is unknown."
        );
        if (SitePicture.HeightRange(map) is (float lowest, float highest))
            output.WriteLine($"Heights run from {lowest:0.0} to {highest:0.0} m.");
        if (map.Credit is not null)
            output.WriteLine($"Map data {map.Credit}.");
        output.WriteLine($"Look at {picturePath} before you drive.");
        output.WriteLine(TrustAdvice);
    }

    private static void WriteJson(Terminal terminal, OccupancyGrid map, Datum datum, string mapPath, string picturePath)
    {
        terminal.Error.WriteLine(TrustAdvice);
        terminal.WriteJson(json =>
        {
            json.WriteString("map", mapPath);
            json.WriteString("picture", picturePath);
            json.Geometry(map);
            json.Section("datum", () =>
            {
                json.Number("latitude", datum.Latitude);
                json.Number("longitude", datum.Longitude);
                json.Number("yawDegrees", datum.YawDegrees);
            });
            json.WriteNumber("free", map.Cells.Count(OccupancyGrid.Free));
            json.WriteNumber("occupied", map.Cells.Count(OccupancyGrid.Occupied));
            json.WriteNumber("unknown", map.Cells.Count(OccupancyGrid.Unknown));
            json.WriteNumber("other", map.Cells.Count(OccupancyGrid.Barrier));
            json.WriteBoolean("hasHeights", map.Heights is not null);
            json.WriteString("credit", map.Credit);
        });
    }
}
