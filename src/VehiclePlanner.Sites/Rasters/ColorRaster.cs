using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>A picture of some ground. A colour's bytes are red, green, blue and opacity, from the lowest up.</summary>
internal sealed record ColorRaster(RasterPlacement Placement, uint[] Colors)
{
    /// <summary>Reads a GeoTIFF, or what covers a box, leaving out rows and columns until it fits.</summary>
    public static ColorRaster Load(string path, GeoBox? within, int maxPixels, Action<string>? warn = null)
    {
        using RasterFile file = RasterFile.Open(path, warn);
        if (file is not GeoTiff tiff)
            throw new InputException($"{path}: a picture must be a GeoTIFF.");
        PixelWindow window = file.Placement.WindowOver(within).ThinnedTo(maxPixels);
        return new ColorRaster(file.Placement.Of(window), tiff.ReadColors(window));
    }

    /// <summary>0, which is see-through, off the picture.</summary>
    public uint At(LatLon place) => Nearest(Placement.ToPixels(place));

    /// <summary>The colour at the centre of each cell, the bottom row first.</summary>
    public uint[] Resample(PlaneGrid grid) => Placement.Resample(grid, Nearest);

    private uint Nearest(Point2 pixel) =>
        Placement.Contains(pixel) ? Colors[(int)pixel.Y * Placement.Width + (int)pixel.X] : 0;
}
