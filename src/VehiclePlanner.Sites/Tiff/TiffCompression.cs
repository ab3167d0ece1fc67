using System.IO.Compression;
using StbImageSharp;
using ZstdSharp;

namespace VehiclePlanner.Sites;

/// <summary>Unpacks one strip or tile into room of a known size, so that no file can claim more.</summary>
internal static class TiffCompression
{
    public const int None = 1;
    public const int Jpeg = 7;

    private const int Lzw = 5;
    private const int Deflate = 8;
    private const int OldDeflate = 32946;
    private const int PackBits = 32773;
    private const int Zstd = 50000;

    private const int LzwClear = 256;
    private const int LzwEnd = 257;
    private const int LzwMinBits = 9;
    private const int LzwMaxBits = 12;

    public static bool IsRead(int method) => method is None or Jpeg or Lzw or Deflate or OldDeflate or PackBits or Zstd;

    public static bool UsesPredictor(int method) => method is Lzw or Deflate or OldDeflate or Zstd;

    public static string NameOf(int method) =>
        method switch
        {
            34887 => "LERC",
            34925 => "LZMA",
            50001 => "WebP",
            50002 => "JPEG XL",
            _ => $"number {method}",
        };

    /// <returns>False if the data is damaged, or does not fill <paramref name="block"/>.</returns>
    public static bool TryUnpack(int method, byte[] packed, Span<byte> block)
    {
        if (method == Lzw)
            return TryUnpackLzw(packed, block);
        if (method == PackBits)
            return TryUnpackRuns(packed, block);
        try
        {
            using Stream stream = method switch
            {
                Zstd => new DecompressionStream(new MemoryStream(packed)),
                Deflate or OldDeflate => new ZLibStream(new MemoryStream(packed), CompressionMode.Decompress),
                _ => new MemoryStream(packed),
            };
            stream.ReadExactly(block);
            return true;
        }
        catch (Exception error) when (error is InvalidDataException or IOException or ZstdException)
        {
            return false;
        }
    }

    /// <summary>The blocks of a file may share their tables, which then go in front of each.</summary>
    public static bool TryUnpackJpeg(byte[] tables, byte[] packed, int width, int maxRows, int bands, Span<byte> block)
    {
        const int MarkerBytes = 2;
        if (packed.Length < MarkerBytes || bands is not (1 or 3))
            return false;
        byte[] whole = tables.Length > MarkerBytes ? [.. tables[..^MarkerBytes], .. packed[MarkerBytes..]] : packed;
        try
        {
            if (
                ImageInfo.FromStream(new MemoryStream(whole)) is not { } header
                || header.Width != width
                || header.Height > maxRows
            )
                return false;
            byte[] pixels = ImageResult
                .FromMemory(whole, bands == 1 ? ColorComponents.Grey : ColorComponents.RedGreenBlue)
                .Data;
            return pixels.Length >= block.Length && pixels.AsSpan(0, block.Length).TryCopyTo(block);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // The decoder has no exception of its own.
            return false;
        }
    }

    private static bool TryUnpackRuns(ReadOnlySpan<byte> packed, Span<byte> block)
    {
        while (!block.IsEmpty && packed.Length >= 2)
        {
            int header = (sbyte)packed[0];
            packed = packed[1..];
            if (header == sbyte.MinValue)
                continue;
            int count = Math.Min(Math.Abs(header) + 1, block.Length);
            int used = header < 0 ? 1 : count;
            if (used > packed.Length)
                return false;
            if (header < 0)
                block[..count].Fill(packed[0]);
            else
                packed[..count].CopyTo(block);
            packed = packed[used..];
            block = block[count..];
        }

        return block.IsEmpty;
    }

    /// <summary>Each code stands for bytes that have been written already, so the table holds only where.</summary>
    private static bool TryUnpackLzw(ReadOnlySpan<byte> packed, Span<byte> block)
    {
        Span<int> starts = stackalloc int[1 << LzwMaxBits];
        Span<int> lengths = stackalloc int[1 << LzwMaxBits];
        int codes = LzwEnd + 1;
        int written = 0;
        int lastLength = 0;
        long bitPosition = 0;
        while (written < block.Length)
        {
            // TIFF widens its codes one code sooner than it must.
            int bits = Math.Clamp(int.Log2(codes + 1) + 1, LzwMinBits, LzwMaxBits);
            if (bitPosition + bits > 8L * packed.Length)
                return false;
            int code = (int)TiffSamples.ReadBits(packed, bitPosition, bits);
            bitPosition += bits;
            if (code == LzwClear)
            {
                codes = LzwEnd + 1;
                lastLength = 0;
                continue;
            }

            if (lastLength > 0 && codes < starts.Length)
            {
                starts[codes] = written - lastLength;
                lengths[codes] = lastLength + 1;
                codes++;
            }

            if (code == LzwEnd || code >= codes)
                return false;
            lastLength = code < LzwClear ? 1 : Math.Min(lengths[code], block.Length - written);

            // Byte by byte, since the newest code ends with its own first byte.
            for (int index = 0; index < lastLength; index++)
                block[written + index] = code < LzwClear ? (byte)code : block[starts[code] + index];
            written += lastLength;
        }

        return true;
    }
}
