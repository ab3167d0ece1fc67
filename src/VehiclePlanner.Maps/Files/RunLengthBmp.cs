using System.Buffers.Binary;

namespace VehiclePlanner.Maps;

/// <summary>A BMP of 4 or 8 bits whose rows are packed into runs, as Nav2's map saver writes it.</summary>
internal static class RunLengthBmp
{
    // Where the header's fields are.
    private const int PixelsAt = 10;
    private const int InfoAt = 14;
    private const int WidthAt = 18;
    private const int HeightAt = 22;
    private const int CompressionAt = 30;
    private const int ShortestHeader = 54;

    private const int Runs8 = 1;
    private const int Runs4 = 2;

    // What may follow a count of 0. A greater number counts pixels that are given one by one.
    private const int EndOfRow = 0;
    private const int EndOfImage = 1;
    private const int Jump = 2;

    public static bool IsOne(ReadOnlySpan<byte> bytes) =>
        bytes.StartsWith("BM"u8)
        && bytes.Length >= ShortestHeader
        && Integer(bytes, InfoAt) >= ShortestHeader - InfoAt
        && Integer(bytes, CompressionAt) is Runs8 or Runs4;

    /// <summary>Pixels that the file skips are transparent, and so unknown.</summary>
    public static MapImage Decode(byte[] bytes, string path, int maxCells)
    {
        InputException Damaged() => new($"{path}: the image is damaged or cut short.");

        int width = Integer(bytes, WidthAt);
        int height = Integer(bytes, HeightAt);
        MapImage.CheckSize(width, height, path, maxCells);
        bool hasNibbles = Integer(bytes, CompressionAt) == Runs4;
        int position = Integer(bytes, PixelsAt);
        long paletteAt = (long)InfoAt + Integer(bytes, InfoAt);
        if (position < paletteAt || position > bytes.Length)
            throw Damaged();
        short[] palette = ReadPalette(bytes.AsSpan((int)paletteAt..position));

        short[] greys = new short[width * height];
        Array.Fill(greys, MapImage.Transparent);
        long x = 0;
        long y = 0;

        byte Next() => position < bytes.Length ? bytes[position++] : throw Damaged();

        void Put(byte packed, int index)
        {
            int shift = index % 2 == 0 ? 4 : 0;
            int color = hasNibbles ? (packed >> shift) & 0xF : packed;

            // Some writers pack a row's padding too.
            if (x < width)
                greys[(height - 1 - y) * width + x] = color < palette.Length ? palette[color] : throw Damaged();
            x++;
        }

        while (y < height)
        {
            byte count = Next();
            byte value = Next();
            if (count > 0)
            {
                for (int index = 0; index < count; index++)
                    Put(value, index);
            }
            else if (value == EndOfRow)
            {
                x = 0;
                y++;
            }
            else if (value == EndOfImage)
            {
                break;
            }
            else if (value == Jump)
            {
                x += Next();
                y += Next();
            }
            else
            {
                int start = position;
                for (int index = 0; index < value; index++)
                    Put(hasNibbles && index % 2 == 1 ? bytes[position - 1] : Next(), index);
                position += (position - start) % 2;
            }
        }

        return new MapImage(width, height, greys);
    }

    /// <summary>Each entry is blue, green, red and a spare byte.</summary>
    private static short[] ReadPalette(ReadOnlySpan<byte> entries)
    {
        short[] palette = new short[Math.Min(entries.Length / 4, 256)];
        for (int color = 0; color < palette.Length; color++)
            palette[color] = MapImage.GreyOf(entries[4 * color + 2], entries[4 * color + 1], entries[4 * color]);
        return palette;
    }

    private static int Integer(ReadOnlySpan<byte> bytes, int position) =>
        BinaryPrimitives.ReadInt32LittleEndian(bytes[position..]);
}
