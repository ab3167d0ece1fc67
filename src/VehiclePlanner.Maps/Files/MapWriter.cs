using System.Globalization;
using System.Text;

namespace VehiclePlanner.Maps;

/// <summary>
/// Writes a ROS map that loads back cell for cell. ROS ignores the extra keys, and takes barriers for occupied.
/// </summary>
internal static class MapWriter
{
    /// <summary>It has a datum. A map that needs no more is written so, and older releases open it.</summary>
    public const int FormatVersion = 1;

    /// <summary>It may also have barriers, heights and a credit.</summary>
    public const int SiteFormatVersion = 2;

    public const string HowToAddDatum =
        "Make the map with import, or add to its YAML file the lines 'format_version: 1' and "
        + "'datum: { latitude: ..., longitude: ..., yawDegrees: ... }'.";

    private const byte FreeGrey = 254;
    private const byte OccupiedGrey = 0;
    private const byte BarrierGrey = 80;

    /// <summary>The datum that a description carries, if it is one of ours and has one.</summary>
    public static Datum? ReadDatum(string path)
    {
        Field description = YamlInput.Load(path);
        if (description.Optional("format_version") is not { } version)
            return null;
        if (version.Integer(1, int.MaxValue) > SiteFormatVersion)
            throw version.Error("is that of a later release.");
        return description.Optional("datum") is { } datum ? Datum.Read(datum) : null;
    }

    /// <summary>0 for a description that is not one of ours.</summary>
    public static double VersionOf(Field description) =>
        Numbers.TryParse(description.Optional("format_version")?.RawText, out double version) ? version : 0;

    /// <summary>The description goes last, so it never names a file that is not whole.</summary>
    /// <param name="map">With free, occupied, unknown and barrier cells only.</param>
    /// <param name="datum">Null if it has none.</param>
    /// <param name="path">Of the description.</param>
    /// <param name="imageName">Beside it. Any heights get the same name, ending in .pfm.</param>
    public static void Save(OccupancyGrid map, Datum? datum, string path, string imageName)
    {
        OutputFile.Replace(InputFile.Beside(path, imageName), file => WriteImage(map, file));
        string heightsName = Path.ChangeExtension(imageName, ".pfm");
        if (map.Heights is not null)
            OutputFile.Replace(InputFile.Beside(path, heightsName), file => HeightFile.Write(map, file));
        string description = Describe(map, datum, imageName, DescribeSite(map, heightsName));
        OutputFile.Replace(path, file => file.Write(Encoding.UTF8.GetBytes(description)));
    }

    private static void WriteImage(OccupancyGrid map, Stream file)
    {
        file.Write(Encoding.ASCII.GetBytes($"P5\n{map.Width} {map.Height}\n255\n"));
        byte[] row = new byte[map.Width];
        for (int y = map.Height - 1; y >= 0; y--)
        {
            for (int x = 0; x < map.Width; x++)
                row[x] = GreyOf(map[x, y]);
            file.Write(row);
        }
    }

    private static byte GreyOf(sbyte cell) =>
        cell switch
        {
            OccupancyGrid.Free => FreeGrey,
            OccupancyGrid.Unknown => MapImage.UnknownGrey,
            OccupancyGrid.Barrier => BarrierGrey,
            _ => OccupiedGrey,
        };

    /// <summary>The keys that only the later format has.</summary>
    private static string DescribeSite(OccupancyGrid map, string heightsName)
    {
        var keys = new StringBuilder();
        if (map.Cells.Contains(OccupancyGrid.Barrier))
            keys.Append(CultureInfo.InvariantCulture, $"barrier_grey: {BarrierGrey}\n");
        if (map.Heights is not null)
            keys.Append(CultureInfo.InvariantCulture, $"heights: {heightsName}\n");
        if (map.Credit?.Replace("'", "''", StringComparison.Ordinal) is { } credit)
            keys.Append(CultureInfo.InvariantCulture, $"credit: '{credit}'\n");
        return keys.ToString();
    }

    private static string Describe(OccupancyGrid map, Datum? datum, string imageName, string siteKeys)
    {
        // With a free_thresh of 0.25, as some savers write, the unknown grey would load as free.
        string text = string.Create(
            CultureInfo.InvariantCulture,
            $"""
            image: {imageName}
            mode: trinary
            resolution: {map.Resolution}
            origin: [{map.Origin.X}, {map.Origin.Y}, {map.Origin.Yaw}]
            negate: 0
            occupied_thresh: 0.65
            free_thresh: 0.196
            format_version: {(siteKeys.Length == 0 ? FormatVersion : SiteFormatVersion)}
            {siteKeys}
            """
        );
        if (datum is null)
            return text;
        return string.Create(
            CultureInfo.InvariantCulture,
            $"{text}datum: {{ latitude: {datum.Latitude}, longitude: {datum.Longitude}, "
                + $"yawDegrees: {datum.YawDegrees} }}\n"
        );
    }
}
