namespace VehiclePlanner.Maps;

/// <summary>The portable grey map, binary (P5) and text (P2), and its forms in colour (P6 and P3).</summary>
internal static class Pgm
{
    public static MapImage Decode(ReadOnlySpan<byte> bytes, string path, int maxCells)
    {
        bool isText = bytes[1] is (byte)'2' or (byte)'3';
        int channels = bytes[1] is (byte)'3' or (byte)'6' ? 3 : 1;
        int position = 2;
        int width = ReadNumber(bytes, ref position, path, "the width");
        int height = ReadNumber(bytes, ref position, path, "the height");
        int maximum = ReadNumber(bytes, ref position, path, "the maximum value");
        MapImage.CheckSize(width, height, path, maxCells);
        if (maximum is < 1 or > ushort.MaxValue)
            throw new InputException($"{path}: the maximum value must be from 1 to 65535, not {maximum}.");

        // Exactly one byte ends the header: the next is a pixel even if it looks like a space.
        position++;
        int bytesPerSample = !isText && maximum > byte.MaxValue ? 2 : 1;
        long pixelBytes = (long)width * height * channels * bytesPerSample;
        int bytesLeft = bytes.Length - position;
        if (bytesLeft < pixelBytes)
            throw new InputException($"{path}: the file is cut short; it cannot hold {width} x {height} pixels.");

        // A header that ends in CR LF is the exception. The one byte too many tells it from a pixel that looks like LF.
        bool endsInCrLf = bytes[(position - 1)..].StartsWith("\r\n"u8);
        if (!isText && endsInCrLf && bytesLeft == pixelBytes + 1)
            position++;

        short[] greys = new short[width * height];
        Span<int> levels = stackalloc int[channels];
        for (int sample = 0; sample < greys.Length * channels; sample++)
        {
            int pixel = sample / channels;
            int value;
            if (isText)
            {
                value = ReadNumber(bytes, ref position, path, "a pixel");
            }
            else
            {
                value = bytesPerSample == 1 ? bytes[position] : (bytes[position] << 8) | bytes[position + 1];
                position += bytesPerSample;
            }

            if (value > maximum)
                throw new InputException(
                    $"{path}: pixel {pixel % width},{pixel / width} is {value}, above the maximum value {maximum}."
                );
            levels[sample % channels] = maximum == byte.MaxValue ? value : (value * 255 + maximum / 2) / maximum;
            greys[pixel] = channels == 1 ? (short)levels[0] : MapImage.GreyOf(levels[0], levels[1], levels[2]);
        }

        return new MapImage(width, height, greys);
    }

    private static int ReadNumber(ReadOnlySpan<byte> bytes, ref int position, string path, string what)
    {
        SkipSpaceAndComments(bytes, ref position);
        if (position >= bytes.Length)
            throw new InputException($"{path}: the file is cut short; it ends before {what}.");

        int start = position;
        long value = 0;
        while (position < bytes.Length && char.IsAsciiDigit((char)bytes[position]) && value <= int.MaxValue)
        {
            value = value * 10 + bytes[position] - '0';
            position++;
        }

        if (position == start || value > int.MaxValue)
            throw new InputException($"{path}: expected {what} as a whole number at byte {start}.");
        return (int)value;
    }

    private static void SkipSpaceAndComments(ReadOnlySpan<byte> bytes, ref int position)
    {
        bool inComment = false;
        for (; position < bytes.Length; position++)
        {
            char letter = (char)bytes[position];
            if (letter == '#')
                inComment = true;
            else if (letter is '\n' or '\r')
                inComment = false;
            else if (!inComment && !char.IsWhiteSpace(letter))
                return;
        }
    }
}
