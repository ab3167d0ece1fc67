using System.Text;
using StbImageSharp;

namespace VehiclePlanner.Maps;

/// <summary>
/// A picture as grey levels from 0 to 255, the top row first. Pixels that are at all see-through are
/// <see cref="Transparent"/>.
/// </summary>
internal sealed record MapImage(int Width, int Height, short[] Greys)
{
    public const short Transparent = 256;

    /// <summary>What ROS map savers write for unknown ground.</summary>
    public const byte UnknownGrey = 205;

    /// <summary>Whether its format changes greys a little.</summary>
    public bool IsLossy { get; private init; }

    public static MapImage Load(string path, int maxCells)
    {
        byte[] bytes = InputFile.ReadBytes(path, MapLimits.ImageBytes);
        ReadOnlySpan<byte> content = bytes;
        if (content is [(byte)'P', (byte)'2' or (byte)'3' or (byte)'5' or (byte)'6', ..])
            return Pgm.Decode(content, path, maxCells);

        // An editor may have saved a text PGM with a byte-order mark, in UTF-8 or UTF-16.
        if (content is [0xEF, 0xBB, 0xBF, (byte)'P', (byte)'2', ..])
            return Pgm.Decode(content[3..], path, maxCells);
        if (content is [0xFF, 0xFE, (byte)'P', 0, (byte)'2', 0, ..])
        {
            byte[] ascii = Encoding.Convert(Encoding.Unicode, Encoding.ASCII, bytes, 2, bytes.Length - 2);
            return Pgm.Decode(ascii, path, maxCells);
        }

        bool isPng = content is [0x89, (byte)'P', (byte)'N', (byte)'G', ..];
        bool isBmp = content.StartsWith("BM"u8);
        bool isJpeg = content is [0xFF, 0xD8, 0xFF, ..];
        if (RunLengthBmp.IsOne(content))
            return RunLengthBmp.Decode(bytes, path, maxCells);
        if (isPng || isBmp || isJpeg || content.StartsWith("GIF8"u8))
            return DecodeWithStb(bytes, path, maxCells) with { IsLossy = isJpeg };
        throw new InputException($"{path}: not a PGM, PPM, PNG, BMP, JPEG or GIF image. Save it as a PNG.");
    }

    /// <summary>Rec. 601 luma, with weights that sum to 1024 so that a grey pixel keeps its level.</summary>
    public static short GreyOf(int red, int green, int blue) =>
        (short)((306 * red + 601 * green + 117 * blue + 512) >> 10);

    public static void CheckSize(long width, long height, string path, int maxCells)
    {
        if (width < 1 || height < 1)
            throw new InputException($"{path}: the image has no pixels.");
        if (Math.Max(width, height) > MapLimits.MapSide || width * height > maxCells)
            throw new InputException(
                $"{path}: {width} x {height} pixels is past the limit of {maxCells} cells "
                    + $"and {MapLimits.MapSide} a side."
            );
    }

    private static MapImage DecodeWithStb(byte[] bytes, string path, int maxCells)
    {
        // The decoder would make up the rest of a JPEG that stops before its end mark.
        ReadOnlySpan<byte> scanStart = [0xFF, 0xDA];
        ReadOnlySpan<byte> imageEnd = [0xFF, 0xD9];
        if (bytes[0] == 0xFF && bytes.AsSpan().LastIndexOf(imageEnd) <= bytes.AsSpan().LastIndexOf(scanStart))
            throw new InputException($"{path}: the image is damaged or cut short.");

        ImageResult image;
        try
        {
            ImageInfo header = ImageInfo.FromStream(new MemoryStream(bytes))
                ?? throw new InvalidOperationException("bad header");

            // A BMP stored top row first has a negative height.
            CheckSize(header.Width, Math.Abs((long)header.Height), path, maxCells);
            image = ImageResult.FromMemory(bytes, ColorComponents.RedGreenBlueAlpha);
        }
        catch (Exception error) when (error is not InputException)
        {
            throw new InputException($"{path}: the image is damaged or cut short ({error.Message}).");
        }

        short[] greys = new short[image.Width * image.Height];
        for (int pixel = 0; pixel < greys.Length; pixel++)
        {
            ReadOnlySpan<byte> rgba = image.Data.AsSpan(4 * pixel, 4);
            greys[pixel] = rgba[3] < byte.MaxValue ? Transparent : GreyOf(rgba[0], rgba[1], rgba[2]);
        }

        return new MapImage(image.Width, image.Height, greys);
    }
}
