using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>A TIFF that says where it lies, with what GDAL adds to it: no data, masks, scale, offset and unit.</summary>
internal sealed partial class GeoTiff : RasterFile
{
    private const int MaskSubfile = 4;
    private const int MaxImagesSearched = 64;
    private const int WhiteIsZero = 0;
    private const int Rgb = 2;
    private const int Palette = 3;
    private const int YCbCr = 6;
    private const uint Opaque = 0xFF000000;

    /// <summary>Makers of files round the largest float in many ways when they write it as the mark of no data.</summary>
    private const double MaxValue = 1e38;

    private readonly FileStream file;
    private readonly TiffDirectory tags;
    private readonly TiffImage image;
    private readonly GeoKeys keys;
    private readonly double noData;
    private readonly int alphaBand;

    private GeoTiff(FileStream file, string path)
        : base(path)
    {
        this.file = file;
        tags = new TiffDirectory(file, path);
        image = new TiffImage(tags);
        keys = new GeoKeys(tags);
        noData = Numbers.TryParse(tags.Text(TiffTag.GdalNoData), out double mark) ? mark : double.NaN;
        if (image.Samples is { Format: TiffSamples.Floating, Bits: 32 })
            noData = (float)noData;
        alphaBand = image.Bands > 1 && tags.Numbers(TiffTag.ExtraSamples) is [.., 1 or 2] ? image.Bands - 1 : -1;

        PrjFile? prj = keys.NamesSystem ? null : ReadPrjBeside(path);
        MetresPerHeightUnit = UnitNamed(Metadata("unittype")) ?? keys.MetresPerHeightUnit ?? prj?.MetresPerHeightUnit;
        Placement = ReadPlacement(prj?.System ?? keys.ReadSystem());
        Placement.Check(path);
    }

    public override RasterPlacement Placement { get; }

    public override double? MetresPerHeightUnit { get; }

    /// <summary>Whether it holds colours, which cannot be heights.</summary>
    public bool IsPicture => tags.Integer(TiffTag.Photometric, 1) is Rgb or YCbCr or Palette;

    public static GeoTiff Open(string path)
    {
        FileStream file = InputFile.Open(path);
        try
        {
            return new GeoTiff(file, path);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public override void Dispose() => file.Dispose();

    /// <summary>As <see cref="ColorRaster"/> holds them.</summary>
    public uint[] ReadColors(PixelWindow window)
    {
        int photometric = tags.Integer(TiffTag.Photometric, 1);
        bool isJpeg = tags.Integer(TiffTag.Compression, 0) == TiffCompression.Jpeg;
        bool isKnownKind = photometric <= Palette || (photometric == YCbCr && isJpeg);
        if (!isKnownKind || image.Samples is not { Format: TiffSamples.Unsigned, Bits: <= 16 })
            throw new InputException(
                $"{Path}: a picture must be grey, RGB or from a palette, of 8 or 16 bits. Make it so with gdal_translate -ot Byte -scale."
            );
        int colorBands = image.Bands >= 3 ? 3 : 1;
        uint[] colorOfSample = ColorTable(photometric, colorBands);
        uint[] colors = new uint[window.Count];
        image.Read(window, (pixel, band, sample) =>
        {
            uint color = colorOfSample[(int)sample];

            // A pixel is see-through only if every band has no data.
            if (band < colorBands)
                colors[pixel] |= (color << (8 * band)) | (sample == noData ? 0 : Opaque);
            else if (band == alphaBand)
                colors[pixel] = (colors[pixel] & ~Opaque) | (color << 24);
        });
        ForEachMasked(window, pixel => colors[pixel] = 0);
        return colors;
    }

    protected override float[] ReadValues(PixelWindow window)
    {
        (double scale, double offset) = ReadScale();
        float[] values = new float[window.Count];
        Array.Fill(values, float.NaN);
        image.Read(window, (pixel, band, sample) =>
        {
            if (band == 0 && sample != noData && Math.Abs(sample * scale + offset) < MaxValue)
                values[pixel] = (float)(sample * scale + offset);
            else if (band == alphaBand && sample == 0)
                values[pixel] = float.NaN;
        });
        ForEachMasked(window, pixel => values[pixel] = float.NaN);
        return values;
    }

    private static double? UnitNamed(string? name) =>
        Wkt.Plain(name ?? "") switch
        {
            "M" or "METRE" or "METER" or "METRES" or "METERS" => 1,
            "FT" or "FOOT" or "FEET" or "INTERNATIONALFOOT" => CoordinateSystem.Foot,
            "USSURVEYFOOT" or "USSURVEYFEET" or "FTUS" or "USFT" or "FOOTUS" => CoordinateSystem.SurveyFoot,
            "DM" or "DECIMETRE" or "DECIMETER" => 0.1,
            "CM" or "CENTIMETRE" or "CENTIMETER" => 0.01,
            "MM" or "MILLIMETRE" or "MILLIMETER" => 0.001,
            _ => null,
        };

    [GeneratedRegex("""<Item [^<>]{0,200}sample="0" role="(\w{1,20})">([^<]{0,100})<""")]
    private static partial Regex FirstBandItem();

    private string? Metadata(string role) =>
        FirstBandItem()
            .Matches(tags.Text(TiffTag.GdalMetadata))
            .FirstOrDefault(item => item.Groups[1].Value == role)
            ?.Groups[2]
            .Value;

    private (double Scale, double Offset) ReadScale()
    {
        bool hasScale = Numbers.TryParse(Metadata("scale"), out double scale);
        bool hasOffset = Numbers.TryParse(Metadata("offset"), out double offset);
        if (hasScale || hasOffset)
            return (hasScale ? scale : 1, offset);

        // With a system of heights, they are the third coordinate of the pixel's size and of the tie point.
        bool hasThird = keys.HasVerticalSystem && tags.Numbers(TiffTag.PixelScale) is [_, _, not 0];
        if (!hasThird || tags.Numbers(TiffTag.Tiepoints) is not [_, _, double sample, _, _, double height])
            return (1, 0);
        scale = tags.Numbers(TiffTag.PixelScale)[2];
        return (scale, height - sample * scale);
    }

    /// <summary>For each value of a sample: a whole colour if there is one band, or else the level of its own band.</summary>
    private uint[] ColorTable(int photometric, int colorBands)
    {
        const uint EveryChannel = 0x010101;
        uint[] table = new uint[1 << image.Samples.Bits];
        double[] palette = tags.Numbers(TiffTag.ColorMap);
        if (photometric == Palette && palette.Length < 3 * table.Length)
            throw tags.Damaged("its palette is too short");
        for (int sample = 0; sample < table.Length; sample++)
        {
            uint level = (uint)(sample * 255 / (table.Length - 1));
            if (photometric == WhiteIsZero)
                level = 255 - level;
            table[sample] = colorBands == 1 ? level * EveryChannel : level;
            Span<byte> channels = MemoryMarshal.AsBytes(table.AsSpan(sample, 1));
            for (int channel = 0; photometric == Palette && channel < 3; channel++)
                channels[channel] = (byte)(palette[channel * table.Length + sample] / 256);
        }

        return table;
    }

    /// <summary>A further image in the file may mark the pixels that have no data.</summary>
    private void ForEachMasked(PixelWindow window, Action<int> clear)
    {
        TiffDirectory? other = tags.Next();
        for (int count = 0; other is not null && count < MaxImagesSearched; count++)
        {
            bool isSameSize =
                other.Integer(TiffTag.Width, 0) == image.Width && other.Integer(TiffTag.Height, 0) == image.Height;
            if (isSameSize && other.Integer(TiffTag.SubfileType, 0) == MaskSubfile)
            {
                new TiffImage(other).Read(window, (pixel, _, sample) =>
                {
                    if (sample == 0)
                        clear(pixel);
                });
                return;
            }

            other = other.Next();
        }
    }

    private RasterPlacement ReadPlacement(CoordinateSystem system)
    {
        RasterPlacement Placed(Point2 first, Point2 across, Point2 down, bool isCentre)
        {
            Point2 corner = isCentre ? first - (across + down) * 0.5 : first;
            return new RasterPlacement(image.Width, image.Height, system, corner, across, down);
        }

        if (
            tags.Numbers(TiffTag.PixelScale) is [double width, double height, ..]
            && tags.Numbers(TiffTag.Tiepoints) is [double column, double row, _, double x, double y, ..]
        )
        {
            var first = new Point2(x - column * width, y + row * height);
            return Placed(first, new Point2(width, 0), new Point2(0, -height), keys.IsPixelPoint);
        }

        if (tags.Numbers(TiffTag.Transformation) is { Length: 16 } matrix)
            return Placed(
                new Point2(matrix[3], matrix[7]),
                new Point2(matrix[0], matrix[4]),
                new Point2(matrix[1], matrix[5]),
                keys.IsPixelPoint
            );

        double[] world = ReadWorldFile();
        return Placed(
            new Point2(world[4], world[5]),
            new Point2(world[0], world[1]),
            new Point2(world[2], world[3]),
            isCentre: true
        );
    }

    private double[] ReadWorldFile()
    {
        string path = Sidecar(Path, ".tfw", ".tifw", ".wld")
            ?? throw new InputException(
                $"{Path}: it has no pixel size and corner, and no .tfw file lies beside it. If it has control points, "
                    + $"convert it with: gdalwarp '{Path}' converted.tif"
            );
        string[] words = InputFile.ReadText(path).Split([' ', '\t', '\n'], StringSplitOptions.RemoveEmptyEntries);
        double[] terms = Array.ConvertAll(words, word => Numbers.TryParse(word, out double term) ? term : double.NaN);
        if (terms.Length != 6 || terms.Any(double.IsNaN))
            throw new InputException($"{path}: a world file must hold six numbers, written with decimal points.");
        return terms;
    }
}
