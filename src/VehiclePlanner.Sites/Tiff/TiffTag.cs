namespace VehiclePlanner.Sites;

/// <summary>The tags of TIFF, GeoTIFF and GDAL that are read.</summary>
internal enum TiffTag
{
    SubfileType = 254,
    Width = 256,
    Height = 257,
    BitsPerSample = 258,
    Compression = 259,
    Photometric = 262,
    StripOffsets = 273,
    SamplesPerPixel = 277,
    RowsPerStrip = 278,
    StripByteCounts = 279,
    PlanarConfiguration = 284,
    Predictor = 317,
    ColorMap = 320,
    TileWidth = 322,
    TileHeight = 323,
    TileOffsets = 324,
    TileByteCounts = 325,
    ExtraSamples = 338,
    SampleFormat = 339,
    JpegTables = 347,
    PixelScale = 33550,
    Tiepoints = 33922,
    Transformation = 34264,
    GeoKeys = 34735,
    GeoDoubles = 34736,
    GeoText = 34737,
    GdalMetadata = 42112,
    GdalNoData = 42113,
}
