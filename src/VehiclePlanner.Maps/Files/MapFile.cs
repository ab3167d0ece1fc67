namespace VehiclePlanner.Maps;

/// <summary>
/// ROS map files: a YAML description beside a PGM, PNG or BMP image. Pixels become cells as in Nav2 Jazzy.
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
        if (Path.GetExtension(path).ToUpperInvariant() is ".PGM" or ".PNG" or ".BMP")
            throw new InputException(
                $"{path}: this is an image; give the map's YAML file, which holds its scale and origin."
            );
        Field yaml = YamlInput.Load(path);
        string imagePath = InputFile.Beside(path, yaml["image"].Text());
        double resolution = yaml["resolution"].Number(MinResolutionMetres, MaxResolutionMetres);
        Pose2 origin = ReadOrigin(yaml["origin"]);
        Mode mode = yaml.Optional("mode")?.Choice<Mode>() ?? Mode.Trinary;
        sbyte[] cellOfGrey = CellTable(yaml, mode);

        MapImage image = MapImage.Load(imagePath, maxCells);
        if (mode == Mode.Trinary && cellOfGrey[MapImage.UnknownGrey] == OccupancyGrid.Free)
            WarnOfUnknownMadeFree(path, yaml, image, warn);
        return new OccupancyGrid(image.Width, image.Height, resolution, origin, ToCells(image, cellOfGrey));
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
