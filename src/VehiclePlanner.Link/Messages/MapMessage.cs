using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text.Json;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Link;

/// <summary>A grid as JSON, for the <c>map</c> topic.</summary>
internal static class MapMessage
{
    private const double MinResolutionMetres = 1e-4;
    private const double MaxResolutionMetres = 1000;

    /// <summary>Enough to draw the layers, and keeps them to a megabyte.</summary>
    private const int MaxLayerPixelsPerSide = 500;

    public static void Write(Utf8JsonWriter json, OccupancyGrid map, ExposureSources? sources)
    {
        json.Geometry(map);
        json.WriteString("encoding", "gzip+base64");
        json.Compressed("cells", MemoryMarshal.AsBytes(map.Cells));
        if (map.Heights is { } heights)
            json.Compressed("heights", PackedHeights.Pack(heights));
        if (map.Credit is { } credit)
            json.WriteString("credit", credit);
        if (sources is null)
            return;
        json.Number("targetHeight", sources.TargetHeight);
        if (sources.Layers.Count > 0)
            json.Section("layers", () => WriteLayers(json, map, sources.Layers));
    }

    public static SentMap Read(Field map)
    {
        int width = map["width"].Integer(1, MapLimits.MapSide);
        int height = map["height"].Integer(1, Math.Min(MapLimits.MapSide, MapLimits.MapCells / width));
        if (map["origin"].Items(3) is not [Field x, Field y, Field yaw])
            throw map["origin"].Error("must have three entries.");
        sbyte[] cells = Inflate(map["cells"], bytes => ReadValues<sbyte>(bytes, width * height));
        float[]? heights = map.Optional("heights") is { } packed
            ? Inflate(packed, bytes => PackedHeights.Unpack(bytes, width * height))
            : null;
        double resolution = map["resolution"].Number(MinResolutionMetres, MaxResolutionMetres);
        var origin = new Pose2(x.Coordinate(), y.Coordinate(), yaw.Angle());
        var grid = new OccupancyGrid(width, height, resolution, origin, cells) { Heights = heights };
        var sources = new ExposureSources([])
        {
            TargetHeight = map.Optional("targetHeight")?.Number(0, Threat.MaxHeightMetres)
                ?? ExposureSources.DefaultTargetHeightMetres,
            Layers = map.Optional("layers") is { } layers ? [ReadLayers(layers, grid)] : [],
        };
        return new SentMap(map["mapId"].Text(), grid, sources);
    }

    /// <summary>Their sum at the centre of each pixel, so that a station can draw them without their files.</summary>
    private static void WriteLayers(Utf8JsonWriter json, OccupancyGrid map, IReadOnlyList<CostLayer> layers)
    {
        int cellsPerPixel = (int)Math.Ceiling((double)Math.Max(map.Width, map.Height) / MaxLayerPixelsPerSide);
        int width = (int)Math.Ceiling((double)map.Width / cellsPerPixel);
        int height = (int)Math.Ceiling((double)map.Height / cellsPerPixel);
        float[] levels = new float[width * height];
        for (int pixel = 0; pixel < levels.Length; pixel++)
        {
            (int row, int column) = Math.DivRem(pixel, width);
            Point2 centre = map.FromCells(new Point2(column + 0.5, row + 0.5) * cellsPerPixel);
            levels[pixel] = (float)Math.Min(layers.Sum(layer => layer.LevelAt(centre)), CostLayer.MaxLevel);
        }

        json.WriteNumber("width", width);
        json.WriteNumber("height", height);
        json.WriteNumber("cellsPerPixel", cellsPerPixel);
        json.Compressed("levels", MemoryMarshal.AsBytes(levels.AsSpan()));
    }

    private static CostLayer ReadLayers(Field layers, OccupancyGrid map)
    {
        int width = layers["width"].Integer(1, MaxLayerPixelsPerSide);
        int height = layers["height"].Integer(1, MaxLayerPixelsPerSide);
        double resolution = map.Resolution * layers["cellsPerPixel"].Integer(1, MapLimits.MapSide);
        float[] levels = Inflate(layers["levels"], bytes => ReadValues<float>(bytes, width * height));
        if (!Array.TrueForAll(levels, level => level is >= 0 and <= CostLayer.MaxLevel))
            throw layers["levels"].Error("is damaged.");
        return new CostLayer("layers", width, height, resolution, map.Origin, levels);
    }

    private static T[] ReadValues<T>(Stream bytes, int count)
        where T : struct
    {
        var values = new T[count];
        bytes.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    private static T Inflate<T>(Field field, Func<Stream, T> read)
    {
        try
        {
            byte[] compressed = Convert.FromBase64String(field.Text(int.MaxValue));
            using var gzip = new GZipStream(new MemoryStream(compressed), CompressionMode.Decompress);
            return read(gzip);
        }
        catch (Exception error) when (error is FormatException or InvalidDataException or EndOfStreamException)
        {
            throw field.Error("is damaged.");
        }
    }
}
