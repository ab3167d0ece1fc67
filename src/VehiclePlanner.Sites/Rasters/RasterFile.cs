using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>A GeoTIFF or an ESRI ASCII grid, of which only the header has been read.</summary>
internal abstract class RasterFile(string path) : IDisposable
{
    public string Path => path;

    public abstract RasterPlacement Placement { get; }

    /// <summary>If its values are heights. Null if it does not say.</summary>
    public abstract double? MetresPerHeightUnit { get; }

    /// <summary>Judged by how the file begins.</summary>
    public static bool IsRaster(string path) => TiffDirectory.IsTiff(path) || AsciiGrid.IsGrid(path);

    public static RasterFile Open(string path, Action<string>? warn)
    {
        if (!IsRaster(path))
            throw new InputException($"{path}: not a GeoTIFF or an ESRI ASCII grid.");
        RasterFile file = TiffDirectory.IsTiff(path) ? GeoTiff.Open(path) : new AsciiGrid(path);
        EarthModel earth = file.Placement.System.Earth;
        if (earth.IsShifted)
            warn?.Invoke(
                $"{path}: its datum, {UserText.Quote(earth.Name)}, is shifted to WGS 84 by a formula that can be "
                    + "20 m out. gdalwarp -t_srs EPSG:4326, with the country's grid files, does better."
            );
        return file;
    }

    /// <summary>The first band, with NaN for no data.</summary>
    public Raster ReadValues(GeoBox? within)
    {
        PixelWindow window = Placement.WindowOver(within);
        if (window.Count > SiteLimits.RasterPixels)
            throw new InputException(
                $"{path}: {window.Width} x {window.Height} pixels are wanted of it, which is past the limit of "
                    + $"{SiteLimits.RasterPixels}. Take a smaller area, or thin it with gdalwarp -tr."
            );
        return new Raster(Placement.Of(window), window.Count == 0 ? [] : ReadValues(window));
    }

    public abstract void Dispose();

    protected abstract float[] ReadValues(PixelWindow window);

    /// <summary>A file of the same name with another ending, in either letter case. Null if there is none.</summary>
    protected static string? Sidecar(string path, params string[] endings)
    {
        string plain = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path;
        return endings
            .SelectMany(ending => (string[])[ending, ending.ToUpperInvariant()])
            .Select(ending => System.IO.Path.ChangeExtension(plain, ending))
            .FirstOrDefault(File.Exists);
    }

    /// <summary>For a raster that does not hold its own coordinate system.</summary>
    protected static PrjFile ReadPrjBeside(string path)
    {
        string prj = Sidecar(path, ".prj")
            ?? throw new InputException(
                $"{path}: it names no coordinate system, and no .prj file lies beside it. Ask its source for the EPSG "
                    + "code, and write that file with: gdalsrsinfo -o wkt1 EPSG:CODE > "
                    + System.IO.Path.ChangeExtension(path, ".prj")
            );
        return PrjFile.Parse(InputFile.ReadText(prj), prj, path);
    }
}
