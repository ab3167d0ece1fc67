using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>The pixels of one image of a TIFF. They are kept in blocks: tiles, or strips as wide as the image.</summary>
internal sealed class TiffImage
{
    private const int SeparatePlanes = 2;

    /// <summary>Blocks may overlap in a hostile file, so the work of one reading has its own limit.</summary>
    private const long MaxUnpackedBytes = 8L << 30;

    private readonly TiffDirectory tags;
    private readonly int compression;
    private readonly int blockWidth;
    private readonly int blockHeight;
    private readonly int blocksAcross;
    private readonly int blocksDown;
    private readonly int rowBytes;
    private readonly double[] offsets;
    private readonly double[] byteCounts;
    private readonly byte[] jpegTables;

    public TiffImage(TiffDirectory tags)
    {
        this.tags = tags;
        Width = InRange(TiffTag.Width, 0, SiteLimits.RasterSide);
        Height = InRange(TiffTag.Height, 0, SiteLimits.RasterSide);
        Bands = InRange(TiffTag.SamplesPerPixel, 1, SiteLimits.RasterBands);
        compression = tags.Integer(TiffTag.Compression, TiffCompression.None);
        if (!TiffCompression.IsRead(compression))
            throw tags.NotRead($"its compression, {TiffCompression.NameOf(compression)}, is not one that is read");
        Samples = ReadSamples();

        bool isTiled = tags.Has(TiffTag.TileWidth);
        blockWidth = isTiled ? InRange(TiffTag.TileWidth, 0, SiteLimits.RasterSide) : Width;
        blockHeight = isTiled
            ? InRange(TiffTag.TileHeight, 0, SiteLimits.RasterSide)
            : Math.Clamp(tags.Integer(TiffTag.RowsPerStrip, Height), 1, Height);
        blocksAcross = (Width + blockWidth - 1) / blockWidth;
        blocksDown = (Height + blockHeight - 1) / blockHeight;
        rowBytes = (int)(((long)blockWidth * Samples.Stride * Samples.Bits + 7) / 8);
        if ((long)rowBytes * blockHeight > SiteLimits.BlockBytes)
            throw tags.NotRead($"one strip or tile of it is larger than the limit of {SiteLimits.BlockBytes >> 20} MB");

        offsets = tags.Numbers(isTiled ? TiffTag.TileOffsets : TiffTag.StripOffsets);
        byteCounts = tags.Numbers(isTiled ? TiffTag.TileByteCounts : TiffTag.StripByteCounts);
        if (Math.Min(offsets.Length, byteCounts.Length) < (long)blocksAcross * blocksDown * (Bands / Samples.Stride))
            throw tags.Damaged($"it lists too few strips or tiles for {Width} x {Height} pixels");
        jpegTables = tags.Bytes(TiffTag.JpegTables);
    }

    /// <summary>Takes the sample of one band at a window's pixel, counted row after row.</summary>
    public delegate void SampleSink(int pixel, int band, double sample);

    public int Width { get; }

    public int Height { get; }

    public int Bands { get; }

    public TiffSamples Samples { get; }

    /// <summary>Gives every sample in a window, band after band for each pixel, but for blocks that the file leaves out.</summary>
    public void Read(PixelWindow window, SampleSink sink)
    {
        byte[] room = new byte[rowBytes * blockHeight];
        long unpackedBytes = 0;
        int planes = Bands / Samples.Stride;
        for (int index = 0; index < planes * blocksDown * blocksAcross; index++)
        {
            int left = index % blocksAcross * blockWidth;
            int top = index / blocksAcross % blocksDown * blockHeight;
            bool hasColumns = window.ColumnsBefore(left) < window.ColumnsBefore(left + blockWidth);
            bool hasRows = window.RowsBefore(top) < window.RowsBefore(top + blockHeight);
            if (!hasColumns || !hasRows || byteCounts[index] == 0)
                continue;
            Span<byte> block = room.AsSpan(0, rowBytes * Math.Min(blockHeight, Height - top));
            unpackedBytes += block.Length + (long)Math.Clamp(byteCounts[index], 0, int.MaxValue);
            if (unpackedBytes > MaxUnpackedBytes)
                throw tags.NotRead($"more than the limit of {MaxUnpackedBytes >> 30} GB would have to be unpacked");
            Unpack(index, block);
            Give(block, left, top, index / (blocksAcross * blocksDown), window, sink);
        }
    }

    private void Give(Span<byte> block, int left, int top, int plane, PixelWindow window, SampleSink sink)
    {
        int firstColumn = window.ColumnsBefore(left);
        int endColumn = window.ColumnsBefore(left + blockWidth);
        for (int y = window.RowsBefore(top); y < window.RowsBefore(top + blockHeight); y++)
        {
            Span<byte> row = block.Slice((window.Top + y * window.Step - top) * rowBytes, rowBytes);
            Samples.Restore(row);
            for (int x = firstColumn; x < endColumn; x++)
            {
                int firstSample = (window.Left + x * window.Step - left) * Samples.Stride;
                for (int band = 0; band < Samples.Stride; band++)
                    sink(y * window.Width + x, plane + band, Samples.At(row, firstSample + band));
            }
        }
    }

    private void Unpack(int index, Span<byte> block)
    {
        if (byteCounts[index] > 2.0 * SiteLimits.BlockBytes)
            throw tags.Damaged($"strip or tile {index} is too long");
        byte[] packed = tags.Read((long)offsets[index], (long)byteCounts[index]);
        bool isWhole =
            compression == TiffCompression.Jpeg
                ? TiffCompression.TryUnpackJpeg(jpegTables, packed, blockWidth, blockHeight, Samples.Stride, block)
                : TiffCompression.TryUnpack(compression, packed, block);
        if (!isWhole)
            throw tags.Damaged($"strip or tile {index} cannot be unpacked");
    }

    private TiffSamples ReadSamples()
    {
        var samples = new TiffSamples(
            tags.Integer(TiffTag.BitsPerSample, 1),
            tags.Integer(TiffTag.SampleFormat, TiffSamples.Unsigned),
            TiffCompression.UsesPredictor(compression)
                ? tags.Integer(TiffTag.Predictor, TiffSamples.NoPredictor)
                : TiffSamples.NoPredictor,
            tags.Integer(TiffTag.PlanarConfiguration, 1) == SeparatePlanes ? 1 : Bands,
            tags.IsBigEndian
        );
        bool isOddJpeg = compression == TiffCompression.Jpeg && (samples.Bits != 8 || samples.Stride is not (1 or 3));
        if (!samples.IsRead || isOddJpeg || tags.Numbers(TiffTag.BitsPerSample).Any(bits => bits != samples.Bits))
            throw tags.NotRead(
                $"its samples, of {samples.Bits} bits in format {samples.Format}, are not of a kind that is read"
            );
        return samples;
    }

    private int InRange(TiffTag tag, int usual, int max)
    {
        int value = tags.Integer(tag, usual);
        if (value < 1 || value > max)
            throw new InputException($"{tags.Path}: its {tag} must be from 1 to the limit of {max}, not {value}.");
        return value;
    }
}
