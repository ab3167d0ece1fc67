using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text.Json;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Link;

/// <summary>A grid as JSON, for the <c>map</c> topic and for recordings.</summary>
internal static class MapMessage
{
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
        sbyte[] cells = new sbyte[width * height];
        try
        {
            using var gzip = new GZipStream(
                new MemoryStream(Convert.FromBase64String(map["cells"].Text(int.MaxValue))),
                CompressionMode.Decompress
            );
            gzip.ReadExactly(MemoryMarshal.AsBytes(cells.AsSpan()));
        }
        catch (Exception error) when (error is FormatException or InvalidDataException or EndOfStreamException)
        {
            throw map["cells"].Error("is damaged.");
        }

        return new(
            width,
            height,
            map["resolution"].Number(1e-4, 1000),
            new(x.Coordinate(), y.Coordinate(), yaw.Angle()),
            cells
        );
    }
}
