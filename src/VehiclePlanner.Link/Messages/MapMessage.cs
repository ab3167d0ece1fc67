using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text.Json;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Link;

/// <summary>A grid as JSON, for the <c>map</c> topic.</summary>
internal static class MapMessage
{
    private const double MinResolutionMetres = 1e-4;
    private const double MaxResolutionMetres = 1000;

    public static void Write(Utf8JsonWriter json, OccupancyGrid map)
    {
        json.Geometry(map);
        json.WriteString("encoding", "gzip+base64");
        json.Compressed("cells", MemoryMarshal.AsBytes(map.Cells));
    }

    public static OccupancyGrid Read(Field map)
    {
        int width = map["width"].Integer(1, MapLimits.MapSide);
        int height = map["height"].Integer(1, Math.Min(MapLimits.MapSide, MapLimits.MapCells / width));
        if (map["origin"].Items(3) is not [Field x, Field y, Field yaw])
            throw map["origin"].Error("must have three entries.");
        sbyte[] cells = ReadCells(map["cells"], width * height);
        double resolution = map["resolution"].Number(MinResolutionMetres, MaxResolutionMetres);
        var origin = new Pose2(x.Coordinate(), y.Coordinate(), yaw.Angle());
        return new OccupancyGrid(width, height, resolution, origin, cells);
    }

    private static sbyte[] ReadCells(Field field, int count)
    {
        sbyte[] cells = new sbyte[count];
        try
        {
            byte[] compressed = Convert.FromBase64String(field.Text(int.MaxValue));
            using var gzip = new GZipStream(new MemoryStream(compressed), CompressionMode.Decompress);
            gzip.ReadExactly(MemoryMarshal.AsBytes(cells.AsSpan()));
        }
        catch (Exception error) when (error is FormatException or InvalidDataException or EndOfStreamException)
        {
            throw field.Error("is damaged.");
        }

        return cells;
    }
}
