using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>One number for each pixel of some ground, such as its height. NaN is no data.</summary>
internal sealed record Raster(RasterPlacement Placement, float[] Values)
{
    /// <summary>NaN off the raster.</summary>
    public float this[int x, int y] =>
        (uint)x < (uint)Placement.Width && (uint)y < (uint)Placement.Height
            ? Values[y * Placement.Width + x]
            : float.NaN;

    /// <summary>Reads the first band of a GeoTIFF or an ESRI ASCII grid: all of it, or what covers a box.</summary>
    public static Raster Load(string path, GeoBox? within = null, Action<string>? warn = null)
    {
        using RasterFile file = RasterFile.Open(path, warn);
        return file.ReadValues(within);
    }

    public float At(LatLon place) => Interpolated(Placement.ToPixels(place));

    /// <summary>The value at the centre of each of a map's cells.</summary>
    public float[] Resample(OccupancyGrid map, Datum datum) =>
        Placement.Resample(PlaneGrid.Of(map, datum), Interpolated);

    /// <summary>The value of the pixel that a point in pixel coordinates is in.</summary>
    public float Nearest(Point2 pixel) => Placement.Contains(pixel) ? this[(int)pixel.X, (int)pixel.Y] : float.NaN;

    /// <summary>Bilinear among those of the four nearest pixels that have data. NaN in a pixel that has none.</summary>
    public float Interpolated(Point2 pixel)
    {
        if (float.IsNaN(Nearest(pixel)))
            return float.NaN;
        int left = (int)Math.Floor(pixel.X - 0.5);
        int top = (int)Math.Floor(pixel.Y - 0.5);
        double sum = 0;
        double weights = 0;
        for (int y = top; y <= top + 1; y++)
        for (int x = left; x <= left + 1; x++)
        {
            float value = this[x, y];
            if (float.IsNaN(value))
                continue;
            double weight = (1 - Math.Abs(x + 0.5 - pixel.X)) * (1 - Math.Abs(y + 0.5 - pixel.Y));
            sum += weight * value;
            weights += weight;
        }

        return (float)(sum / weights);
    }
}
