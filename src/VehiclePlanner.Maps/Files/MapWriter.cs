using System.Globalization;
using System.Text;

namespace VehiclePlanner.Maps;

/// <summary>
/// Writes a ROS map that loads back cell for cell. ROS ignores the two extra keys, the format's version and the datum.
/// </summary>
internal static class MapWriter
{
    public const int FormatVersion = 1;

    private const byte FreeGrey = 254;
    private const byte OccupiedGrey = 0;

    /// <summary>The datum that a description carries, if it is one of ours and has one.</summary>
    public static Datum? ReadDatum(string path)
    {
        Field description = YamlInput.Load(path);
        if (description.Optional("format_version") is not { } version)
            return null;
        if (version.Integer(1, int.MaxValue) > FormatVersion)
            throw version.Error("is that of a later release.");
        return description.Optional("datum") is { } datum ? Datum.Read(datum) : null;
    }

    /// <summary>The image goes first, so the description never names one that is not whole.</summary>
    /// <param name="map">With free, occupied and unknown cells only.</param>
    /// <param name="datum">Null if it has none.</param>
    /// <param name="path">Of the description.</param>
    /// <param name="imageName">Beside it.</param>
    public static void Save(OccupancyGrid map, Datum? datum, string path, string imageName)
    {
        OutputFile.Replace(InputFile.Beside(path, imageName), file => WriteImage(map, file));
        string description = Describe(map, datum, imageName);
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
            _ => OccupiedGrey,
        };

    private static string Describe(OccupancyGrid map, Datum? datum, string imageName)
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
            format_version: {FormatVersion}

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
