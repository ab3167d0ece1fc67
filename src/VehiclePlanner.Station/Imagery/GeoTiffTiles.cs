using System.Runtime.InteropServices;
using StbImageWriteSharp;
using VehiclePlanner.Maps;
using VehiclePlanner.Sites;

namespace VehiclePlanner.Station;

/// <summary>Cuts tiles from a picture that is held in memory.</summary>
internal sealed class GeoTiffTiles : ITileSource
{
    /// <summary>At four bytes each. A larger picture is thinned to this.</summary>
    public const int MaxPixels = 25_000_000;

    private const int TilePixels = 256;
    private const double EquatorMetres = 40_075_017;

    /// <summary>A pixel is the mean of this many samples each way, so that a distant view does not sparkle.</summary>
    private const int SamplesPerSide = 3;

    private readonly ColorRaster picture;

    public GeoTiffTiles(ColorRaster picture)
    {
        this.picture = picture;
        RasterPlacement placement = picture.Placement;
        Bounds = placement.Bounds;

        // From the zoom at which the picture is about one tile, to that at which all its detail shows.
        double parallelMetres = EquatorMetres * Math.Cos(Bounds.Centre.Latitude * Angles.Degree);
        double sharpZoom = Math.Ceiling(Math.Log2(parallelMetres / TilePixels / placement.PixelMetres));
        double halvings = Math.Ceiling(Math.Log2((double)Math.Max(placement.Width, placement.Height) / TilePixels));
        int finest = (int)Math.Clamp(sharpZoom, 0, Tile.MaxZoom);
        int coarsest = (int)Math.Clamp(sharpZoom - halvings, 0, finest);
        Zooms = [.. Enumerable.Range(coarsest, finest - coarsest + 1)];
    }

    public GeoBox Bounds { get; }

    public IReadOnlyList<int> Zooms { get; }

    public TileImage? Read(Tile tile)
    {
        if (!Zooms.Contains(tile.Zoom))
            return null;
        uint[] colors = Cut(tile);
        if (!colors.AsSpan().ContainsAnyExcept(0u))
            return null;

        using var png = new MemoryStream();
        byte[] bytes = MemoryMarshal.AsBytes(colors.AsSpan()).ToArray();
        new ImageWriter().WritePng(bytes, TilePixels, TilePixels, ColorComponents.RedGreenBlueAlpha, png);
        return new TileImage(png.ToArray(), "image/png");
    }

    /// <summary>Only each row's ends are projected. Between them a row is as good as straight.</summary>
    private uint[] Cut(Tile tile)
    {
        uint[] colors = new uint[TilePixels * TilePixels];
        Point2 PixelAt(double across, int row) =>
            picture.Placement.ToPixels(tile.PlaceAt(across, (double)row / TilePixels));

        for (int row = 0; row < TilePixels; row++)
        {
            Point2 start = PixelAt(0, row);
            Point2 across = (PixelAt(1, row) - start) * (1.0 / TilePixels);
            Point2 down = PixelAt(0, row + 1) - start;
            for (int column = 0; column < TilePixels; column++)
                colors[row * TilePixels + column] = MeanColor(start + across * column, across, down);
        }

        return colors;
    }

    /// <summary>Over a parallelogram of the picture. Each sample counts by its opacity.</summary>
    private uint MeanColor(Point2 corner, Point2 across, Point2 down)
    {
        const int samples = SamplesPerSide * SamplesPerSide;
        uint red = 0;
        uint green = 0;
        uint blue = 0;
        uint opacity = 0;
        for (int sample = 0; sample < samples; sample++)
        {
            (int row, int column) = Math.DivRem(sample, SamplesPerSide);
            Point2 pixel = corner + (across * (column + 0.5) + down * (row + 0.5)) * (1.0 / SamplesPerSide);
            if (!picture.Placement.Contains(pixel))
                continue;
            uint color = picture.Colors[(int)pixel.Y * picture.Placement.Width + (int)pixel.X];
            uint weight = color >> 24;
            red += weight * (byte)color;
            green += weight * (byte)(color >> 8);
            blue += weight * (byte)(color >> 16);
            opacity += weight;
        }

        if (opacity == 0)
            return 0;
        return red / opacity | green / opacity << 8 | blue / opacity << 16 | opacity / samples << 24;
    }
}
