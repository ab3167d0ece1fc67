namespace VehiclePlanner.Maps;

/// <summary>The portable grey map format, binary (P5) and text (P2), with any maximum value.</summary>
internal static class Pgm
{
    public static MapImage Decode(ReadOnlySpan<byte> bytes, string path, int mostCells)
    {
        bool isText = bytes[1] == '2';
        int position = 2;
        int width = ReadNumber(bytes, ref position, path, "the width");
        int height = ReadNumber(bytes, ref position, path, "the height");
        int maximum = ReadNumber(bytes, ref position, path, "the maximum value");
        MapImage.CheckSize(width, height, path, mostCells);
        if (maximum is < 1 or > ushort.MaxValue)
            throw new InputException($"{path}: the maximum value must be from 1 to 65535, not {maximum}.");

        // Exactly one byte ends the header: the next is a pixel even if it looks like a space.
        position++;
        int bytesPerPixel = !isText && maximum > byte.MaxValue ? 2 : 1;
        if (bytes.Length - position < (long)width * height * bytesPerPixel)
            throw new InputException($"{path}: the file is cut short; it cannot hold {width} x {height} pixels.");
        if (
            !isText
            && bytes[position - 1] == '\r'
            && bytes[position] == '\n'
            && bytes.Length - position == (long)width * height * bytesPerPixel + 1
        )
            position++;

        short[] greys = new short[width * height];
        for (int pixel = 0; pixel < greys.Length; pixel++)
        {
            int value =
                isText ? ReadNumber(bytes, ref position, path, "a pixel")
                : bytesPerPixel == 1 ? bytes[position++]
                : bytes[position++] << 8 | bytes[position++];
            if (value > maximum)
                throw new InputException(
                    $"{path}: pixel {pixel % width},{pixel / width} is {value}, above the maximum value {maximum}."
                );
            greys[pixel] = (short)(maximum == byte.MaxValue ? value : (value * 255 + maximum / 2) / maximum);
        }

        return new(width, height, greys);
    }

    private static int ReadNumber(ReadOnlySpan<byte> bytes, ref int position, string path, string what)
    {
        for (bool inComment = false; position < bytes.Length; position++)
        {
            inComment = bytes[position] == '#' || (inComment && bytes[position] is not ((byte)'\n' or (byte)'\r'));
            if (!inComment && !char.IsWhiteSpace((char)bytes[position]))
                break;
        }

        int start = position;
        long value = 0;
        for (; position < bytes.Length && char.IsAsciiDigit((char)bytes[position]) && value <= int.MaxValue; position++)
            value = value * 10 + bytes[position] - '0';
        if (position > start && value <= int.MaxValue)
            return (int)value;
        throw new InputException(
            start >= bytes.Length
                ? $"{path}: the file is cut short; it ends before {what}."
                : $"{path}: expected {what} as a whole number at byte {start}."
        );
    }
}
