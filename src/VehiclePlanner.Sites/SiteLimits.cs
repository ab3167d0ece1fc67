namespace VehiclePlanner.Sites;

/// <summary>The most that is read of a site's files. docs/your-site.md lists these.</summary>
internal static class SiteLimits
{
    /// <summary>Of a whole raster. Only the part that is wanted is decoded.</summary>
    public const int RasterSide = 1_000_000;

    /// <summary>Of the part of a raster that is wanted.</summary>
    public const int RasterPixels = 50_000_000;

    public const int RasterBands = 16;

    /// <summary>One strip or tile of a TIFF, or a whole ASCII grid's values, once decoded.</summary>
    public const int BlockBytes = 128 << 20;

    /// <summary>The strips or tiles of a TIFF.</summary>
    public const int Blocks = 2_000_000;

    /// <summary>Of a text file or a PBF file, after any decompression.</summary>
    public const int FileBytes = 512 << 20;

    /// <summary>A GeoJSON file is held in memory.</summary>
    public const int GeoJsonBytes = 64 << 20;

    /// <summary>OpenStreetMap's nodes; and apart from those, the points of all lines and outlines.</summary>
    public const int Points = 4_000_000;

    /// <summary>Ways, relations and features.</summary>
    public const int Features = 1_000_000;

    public const int Nesting = 32;

    /// <summary>Of an imported map.</summary>
    public const int MapCells = 50_000_000;
}
