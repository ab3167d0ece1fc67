using System.IO.Compression;

namespace VehiclePlanner.TestSupport;

/// <summary>Writes the kinds of PNG that editors do and the image library does not.</summary>
internal static class Png
{
    /// <summary>The pixels are those of the first row, and the chunks go before them.</summary>
    public static byte[] Of(
        int width,
        int height,
        byte depth,
        byte colorType,
        byte[] row,
        params (string Type, byte[] Data)[] chunks
    )
    {
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Fastest))
            zlib.Write([0, .. row]);
        (string Type, byte[] Data)[] all =
        [
            ("IHDR", [.. BigEndian(width), .. BigEndian(height), depth, colorType, 0, 0, 0]),
            .. chunks,
            ("IDAT", packed.ToArray()),
            ("IEND", []),
        ];
        return
        [
            0x89,
            .. "PNG\r\n\u001A\n"u8,
            .. all.SelectMany(chunk => Sealed([.. System.Text.Encoding.ASCII.GetBytes(chunk.Type), .. chunk.Data])),
        ];
    }

    private static byte[] Sealed(byte[] body)
    {
        uint crc = uint.MaxValue;
        foreach (byte value in body)
            crc = Enumerable.Range(0, 8).Aggregate(crc ^ value, (sum, _) => sum >> 1 ^ (sum & 1) * 0xEDB88320);
        return [.. BigEndian(body.Length - 4), .. body, .. BigEndian((int)~crc)];
    }

    private static byte[] BigEndian(int value) => [.. BitConverter.GetBytes(value).Reverse()];
}
