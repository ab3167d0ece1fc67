namespace VehiclePlanner.Maps;

/// <summary>
/// ROS map files: a YAML description beside an image, such as a PGM or a PNG. Pixels become cells as in Nav2 Jazzy.
/// </summary>
public static class MapFile
{
    private const double MinResolutionMetres = 1e-4;
    private const double MaxResolutionMetres = 1000;

    private enum Mode
    {
        Trinary,
        Scale,
        Raw,
    }

    /// <summary>Loads a map.</summary>
    /// <param name="path">The YAML file.</param>
    /// <param name="warn">Told of anything that loads but is probably not what the map's author meant.</param>
    /// <exception cref="InputException">The description or the image cannot be used.</exception>
    public static OccupancyGrid Load(string path, Action<string>? warn = null) => Load(path, MapLimits.MapCells, warn);

    internal static OccupancyGrid Load(string path, int maxCells, Action<string>? warn)
    {
        if (
            Path.GetExtension(path).ToUpperInvariant()
            is ".PGM"
                or ".PNG"
                or ".BMP"
                or ".JPG"
                or ".JPEG"
                or ".GIF"
                or ".PPM"
        )
            throw new InputException(
                $"{path}: this is an image; give the map's YAML file, which holds its scale and origin."
            );
        if (Path.GetExtension(path).ToUpperInvariant() is ".OSM" or ".PBF" or ".GEOJSON" or ".TIF" or ".TIFF" or ".ASC")
            throw new InputException(
                $"{path}: this is no map yet. Make one of it with: vehicle-planner import FILE --out DIR"
            );
        Field yaml = YamlInput.Load(path);
        string imagePath = FindFile(path, yaml["image"].Text(), warn);
        double resolution = yaml["resolution"].Number(MinResolutionMetres, MaxResolutionMetres);
        Pose2 origin = ReadOrigin(yaml["origin"]);
        Mode mode = yaml.Optional("mode")?.Choice<Mode>() ?? Mode.Trinary;
        sbyte[] cellOfGrey = CellTable(yaml, mode);

        // Another program may use the same keys for its own ends.
        Field? siteKeys = MapWriter.VersionOf(yaml) >= MapWriter.SiteFormatVersion ? yaml : null;
        if (siteKeys?.Optional("barrier_grey") is { } barrierGrey)
            cellOfGrey[barrierGrey.Integer(0, byte.MaxValue)] = OccupancyGrid.Barrier;

        MapImage image = MapImage.Load(imagePath, maxCells);
        if (mode == Mode.Trinary && cellOfGrey[MapImage.UnknownGrey] == OccupancyGrid.Free)
            WarnOfUnknownMadeFree(path, yaml, image, warn);
        else if (image.IsLossy)
            WarnOfBlurredUnknown(imagePath, image, cellOfGrey, warn);

        string? heightsPath = siteKeys?.Optional("heights") is { } name ? FindFile(path, name.Text(), warn) : null;
        var map = new OccupancyGrid(image.Width, image.Height, resolution, origin, ToCells(image, cellOfGrey))
        {
            Heights = heightsPath is null ? null : HeightFile.Read(heightsPath, image.Width, image.Height),
            Credit = siteKeys?.Optional("credit") is { } credit
                ? UserText.Sanitize(credit.Text(DocumentLimits.NameLength))
                : null,
        };
        if (!map.Cells.Contains(OccupancyGrid.Free))
            warn?.Invoke(
                $"{path}: the map has no free cell to drive on. Check negate, free_thresh and mode, and the image."
            );
        return map;
    }

    /// <summary>
    /// A description may name the folder of the computer that saved it, or come from one that ignores letter case. If
    /// what it names is not there, a file of that name beside it will do.
    /// </summary>
    private static string FindFile(string description, string name, Action<string>? warn)
    {
        string named = InputFile.Beside(description, name);
        if (Path.Exists(named))
            return named;
        string withSlashes = name.Replace('\\', '/');
        string fileName = Path.GetFileName(withSlashes);
        string folder = Path.GetDirectoryName(Path.GetFullPath(description)) ?? "/";
        string[] candidates = [InputFile.Beside(description, withSlashes), InputFile.Beside(description, fileName)];
        string? found = Array.Find(candidates, File.Exists) ?? OnlyFileLike(folder, fileName);
        if (found is null)
            return named;
        warn?.Invoke($"{description}: {UserText.Sanitize(name)} is not there, so {UserText.Sanitize(found)} is used.");
        return found;
    }

    private static string? OnlyFileLike(string folder, string fileName)
    {
        IEnumerable<string> files = Directory.EnumerateFiles(folder, "*", new EnumerationOptions());
        string[] alike =
        [
            .. files.Where(file => Path.GetFileName(file).Equals(fileName, StringComparison.OrdinalIgnoreCase)),
        ];
        return alike is [string only] ? only : null;
    }

    /// <summary>Grey 205 is only just unknown, so the least change to it makes free ground.</summary>
    private static void WarnOfBlurredUnknown(string path, MapImage image, sbyte[] cellOfGrey, Action<string>? warn)
    {
        const int BlurGreys = 20;
        int count = image.Greys.Count(grey =>
            Math.Abs(grey - MapImage.UnknownGrey) <= BlurGreys && cellOfGrey[grey] == OccupancyGrid.Free
        );
        if (count == 0)
            return;
        warn?.Invoke(
            $"{path}: {count} pixels are free but near grey 205, which is unknown ground. JPEG may have blurred them. "
                + "Set free_thresh to 0.1, or use the map's PGM or PNG."
        );
    }

    private static Pose2 ReadOrigin(Field origin)
    {
        if (origin.Items(int.MaxValue) is not [Field x, Field y, Field yaw])
            throw origin.Error("must have three entries, [x, y, yaw], written with decimal points.");
        return new Pose2(x.Coordinate(), y.Coordinate(), yaw.Angle());
    }

    private static void WarnOfUnknownMadeFree(string path, Field yaml, MapImage image, Action<string>? warn)
    {
        int count = image.Greys.AsSpan().Count(MapImage.UnknownGrey);
        if (count == 0)
            return;
        warn?.Invoke(
            $"{path}: free_thresh {yaml["free_thresh"].Text()} turns {count} pixels of grey 205, "
                + "which map savers write for unknown ground, into free ground. "
                + "Set free_thresh to 0.196 unless that is meant."
        );
    }

    /// <summary>An image starts with its top row, and a grid with its bottom row.</summary>
    private static sbyte[] ToCells(MapImage image, sbyte[] cellOfGrey)
    {
        sbyte[] cells = new sbyte[image.Greys.Length];
        for (int row = 0; row < image.Height; row++)
        {
            int imageRow = image.Height - 1 - row;
            ReadOnlySpan<short> greys = image.Greys.AsSpan(imageRow * image.Width, image.Width);
            for (int column = 0; column < greys.Length; column++)
                cells[row * image.Width + column] = cellOfGrey[greys[column]];
        }

        return cells;
    }

    /// <summary>The cell that each grey level becomes.</summary>
    private static sbyte[] CellTable(Field yaml, Mode mode)
    {
        bool negate = yaml["negate"].Flag();

        // Single precision, as in Nav2: it decides the greys that sit exactly on a threshold.
        float occupied = (float)yaml["occupied_thresh"].Number(0, 1);
        float free = (float)yaml["free_thresh"].Number(0, 1);
        if (free >= occupied && mode != Mode.Raw)
            throw yaml["free_thresh"]
                .Error($"must be below occupied_thresh, which is {yaml["occupied_thresh"].Text()}.");

        sbyte CellOf(int grey)
        {
            if (mode == Mode.Raw)
                return grey <= OccupancyGrid.Occupied ? (sbyte)grey : OccupancyGrid.Unknown;
            float darkness = negate ? grey / 255f : 1 - grey / 255f;
            if (darkness >= occupied)
                return OccupancyGrid.Occupied;
            if (darkness <= free)
                return OccupancyGrid.Free;
            if (mode == Mode.Scale)
                return (sbyte)MathF.Round(100 * (darkness - free) / (occupied - free));
            return OccupancyGrid.Unknown;
        }

        sbyte[] table = new sbyte[MapImage.Transparent + 1];
        for (int grey = 0; grey < MapImage.Transparent; grey++)
            table[grey] = CellOf(grey);
        table[MapImage.Transparent] = OccupancyGrid.Unknown;
        return table;
    }
}
