using System.IO.Compression;
using System.Runtime.InteropServices;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

/// <summary>An array as a recording's header holds it: its little-endian bytes, as gzip in base64.</summary>
internal static class RecordedBytes
{
    public static T[] Read<T>(Field field, int count)
        where T : struct
    {
        var values = new T[count];
        try
        {
            byte[] compressed = Convert.FromBase64String(field.Text(int.MaxValue));
            using var gzip = new GZipStream(new MemoryStream(compressed), CompressionMode.Decompress);
            gzip.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
            return values;
        }
        catch (Exception error) when (error is FormatException or InvalidDataException or EndOfStreamException)
        {
            throw field.Error("is damaged.");
        }
    }
}
