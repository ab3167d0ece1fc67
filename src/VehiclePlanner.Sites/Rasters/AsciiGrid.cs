using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>ESRI's ASCII grid: a few keys, and then the values row by row from the north. A .prj file places it.</summary>
internal sealed class AsciiGrid : RasterFile
{
    /// <summary>What the format takes for no data when the header names nothing.</summary>
    private const double UsualNoData = -9999;

    private static readonly string[] Keys =
    [
        "NCOLS",
        "NROWS",
        "XLLCORNER",
        "YLLCORNER",
        "XLLCENTER",
        "YLLCENTER",
        "CELLSIZE",
        "DX",
        "DY",
        "NODATA_VALUE",
    ];

    private readonly Dictionary<string, double> header;

    public AsciiGrid(string path)
        : base(path)
    {
        using var words = new WordReader(path);
        header = ReadHeader(words);
        int width = Count("NCOLS");
        int height = Count("NROWS");
        if ((long)width * height > SiteLimits.FileBytes / 2)
            throw new InputException(
                $"{path}: {width} x {height} values cannot fit the limit of {SiteLimits.FileBytes >> 20} MB."
            );
        double across = Size("DX");
        double down = Size("DY");
        double west = header.TryGetValue("XLLCENTER", out double x) ? x - across / 2 : Required("XLLCORNER");
        double south = header.TryGetValue("YLLCENTER", out double y) ? y - down / 2 : Required("YLLCORNER");

        PrjFile prj = ReadPrjBeside(path);
        MetresPerHeightUnit = prj.MetresPerHeightUnit;
        var corner = new Point2(west, south + height * down);
        Placement = new RasterPlacement(width, height, prj.System, corner, new Point2(across, 0), new Point2(0, -down));
        Placement.Check(path);
    }

    public override RasterPlacement Placement { get; }

    public override double? MetresPerHeightUnit { get; }

    public static bool IsGrid(string path)
    {
        string head = LimitedText.Head(path);
        return Keys.Any(key => head.StartsWith(key, StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>The file is open only while it is read.</summary>
    public override void Dispose() { }

    protected override float[] ReadValues(PixelWindow window)
    {
        using var words = new WordReader(Path);
        ReadHeader(words);
        float noData = (float)header.GetValueOrDefault("NODATA_VALUE", UsualNoData);
        string size = $"{Placement.Width} x {Placement.Height}";

        // It grows as values come, so that a header cannot claim memory by itself.
        var values = new List<float>();
        for (int y = 0; y < Placement.Height; y++)
        for (int x = 0; x < Placement.Width; x++)
        {
            if (words.Word.IsEmpty)
                throw new InputException(
                    $"{Path}: the file is cut short; it ends in row {y + 1} of its {size} values."
                );
            if ((uint)(x - window.Left) < window.Width && (uint)(y - window.Top) < window.Height)
            {
                float value = (float)Number(words, "a value");
                values.Add(value == noData || !float.IsFinite(value) ? float.NaN : value);
            }

            words.MoveNext();
        }

        if (!words.Word.IsEmpty)
            throw new InputException(
                $"{Path}:{words.Line}: there is more than the {size} values that its header promises."
            );
        return [.. values];
    }

    /// <summary>Leaves the reader at the first value.</summary>
    private Dictionary<string, double> ReadHeader(WordReader words)
    {
        var found = new Dictionary<string, double>();
        while (words.MoveNext())
        {
            string key = words.Word.ToString().ToUpperInvariant();
            if (!Keys.Contains(key))
                break;
            words.MoveNext();
            if (!found.TryAdd(key, Number(words, key.ToLowerInvariant())))
                throw new InputException($"{Path}:{words.Line}: {key.ToLowerInvariant()} is given twice.");
        }

        return found;
    }

    private double Number(WordReader words, string what)
    {
        if (Numbers.TryParse(words.Word, out double value))
            return value;
        if (words.Word.TrimStart('-').Equals("nan", StringComparison.OrdinalIgnoreCase))
            return double.NaN;
        throw new InputException($"{Path}:{words.Line}: {what} {Numbers.Complaint(words.Word, 0, 0)}");
    }

    private double Required(string key) =>
        header.TryGetValue(key, out double value)
            ? value
            : throw new InputException($"{Path}: the header has no {key.ToLowerInvariant()}.");

    private double Size(string key)
    {
        double size = header.TryGetValue(key, out double own) ? own : Required("CELLSIZE");
        return size > 0 ? size : throw new InputException($"{Path}: the cell size must be above 0.");
    }

    private int Count(string key)
    {
        double count = Required(key);
        if (!double.IsInteger(count) || count is < 1 or > SiteLimits.RasterSide)
            throw new InputException(
                $"{Path}: {key.ToLowerInvariant()} must be a whole number from 1 to the limit of {SiteLimits.RasterSide}."
            );
        return (int)count;
    }
}
