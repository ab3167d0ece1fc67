using System.Text;
using StbImageSharp;

namespace VehiclePlanner.Maps;

/// <summary>A picture as grey levels from 0 to 255, the top row first. Pixels that are at all see-through are <see cref="Transparent"/>.</summary>
internal sealed record MapImage(int Width, int Height, short[] Greys)
{
    public const short Transparent = 256;

    public static MapImage Load(string path, int mostCells)
    {
        byte[] bytes = InputFile.ReadBytes(path, MapLimits.ImageBytes);
        return bytes switch
        {
            [(byte)'P', (byte)'2' or (byte)'5', ..] => Pgm.Decode(bytes, path, mostCells),
            [0xEF, 0xBB, 0xBF, (byte)'P', (byte)'2', ..] => Pgm.Decode(bytes.AsSpan(3), path, mostCells),
            [0xFF, 0xFE, (byte)'P', 0, (byte)'2', 0, ..] => Pgm.Decode(
                Encoding.Convert(Encoding.Unicode, Encoding.ASCII, bytes, 2, bytes.Length - 2),
                path,
                mostCells
            ),
            [0x89, (byte)'P', (byte)'N', (byte)'G', ..] or [(byte)'B', (byte)'M', ..] => DecodeWithStb(
                bytes,
                path,
                mostCells
            ),
            _ => throw new InputException($"{path}: not a PGM (P2 or P5), PNG or BMP image."),
        };
    }

    public static void CheckSize(long width, long height, string path, int mostCells)
    {
        if (width < 1 || height < 1)
            throw new InputException($"{path}: the image has no pixels.");
        if (Math.Max(width, height) > MapLimits.MapSide || width * height > mostCells)
            throw new InputException(
                $"{path}: {width} x {height} pixels is past the limit of {mostCells} cells and {MapLimits.MapSide} a side."
            );
    }

    private static MapImage DecodeWithStb(byte[] bytes, string path, int mostCells)
    {
        ImageResult image;
        try
        {
            ImageInfo header = ImageInfo.FromStream(new MemoryStream(bytes))
                ?? throw new InvalidOperationException("bad header");
            CheckSize(header.Width, Math.Abs((long)header.Height), path, mostCells);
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

            // Rec. 601 luma, with weights that sum to 1024 so that a grey pixel keeps its level.
            greys[pixel] =
                rgba[3] < 255 ? Transparent : (short)((306 * rgba[0] + 601 * rgba[1] + 117 * rgba[2] + 512) >> 10);
        }

        return new(image.Width, image.Height, greys);
    }
}
