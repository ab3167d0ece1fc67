using System.Runtime.InteropServices;
using System.Text.Json;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Mission;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>
/// A map as a recording's header holds it. The MQTT message looks alike but shares no code with this, so that a change
/// to the message cannot change the recordings' format.
/// </summary>
internal static class RecordedMap
{
    private const double MinResolutionMetres = 1e-4;
    private const double MaxResolutionMetres = 1000;

    public static void WriteMembers(Utf8JsonWriter json, GeoMap map)
    {
        WriteGrid(json, map.Grid.Value);
        json.WriteBoolean("saved", map.IsSaved);
        WriteDatum(json, map.Datum);
        if (!HasTerrainOrLayers(map))
            return;
        json.Number("targetHeight", map.Sources.TargetHeight);
        json.Objects("layers", map.Sources.Layers, layer => RecordedLayer.WriteMembers(json, layer));
        if (map.Sources.Criteria.Count > 0)
            json.Objects("criteria", map.Sources.Criteria, criterion => RecordedLayer.WriteMembers(json, criterion));
    }

    /// <summary>Whether it has anything that the first version of the format has no place for.</summary>
    public static bool HasTerrainOrLayers(GeoMap map) =>
        map.Grid.Value.Heights is not null || map.Sources.Layers.Count > 0 || map.Sources.Criteria.Count > 0;

    public static GeoMap Read(Field section)
    {
        OccupancyGrid grid = ReadGrid(section);
        Datum? datum = section.Optional("datum") is { } given ? ReadDatum(given) : null;
        return new GeoMap(new Lazy<OccupancyGrid>(grid), datum, IsSaved: section["saved"].Flag())
        {
            Sources = ReadSources(section, grid),
        };
    }

    private static void WriteGrid(Utf8JsonWriter json, OccupancyGrid grid)
    {
        json.WriteString("mapId", grid.Id);
        json.WriteNumber("width", grid.Width);
        json.WriteNumber("height", grid.Height);
        json.WriteNumber("resolution", grid.Resolution);
        json.WriteStartArray("origin");
        json.WriteNumberValue(grid.Origin.X);
        json.WriteNumberValue(grid.Origin.Y);
        json.WriteNumberValue(grid.Origin.Yaw);
        json.WriteEndArray();
        json.WriteString("encoding", "gzip+base64");
        json.Compressed("cells", MemoryMarshal.AsBytes(grid.Cells));
        if (grid.Heights is { } heights)
            json.Compressed("heights", MemoryMarshal.AsBytes(heights.AsSpan()));
        if (grid.Credit is { } credit)
            json.WriteString("credit", credit);
    }

    private static void WriteDatum(Utf8JsonWriter json, Datum? datum)
    {
        if (datum is null)
        {
            json.WriteNull("datum");
            return;
        }

        json.WriteStartObject("datum");
        json.Number("latitude", datum.Latitude);
        json.Number("longitude", datum.Longitude);
        json.Number("yawDegrees", datum.YawDegrees);
        json.WriteEndObject();
    }

    private static OccupancyGrid ReadGrid(Field section)
    {
        int width = section["width"].Integer(1, MapLimits.MapSide);
        int height = section["height"].Integer(1, Math.Min(MapLimits.MapSide, MapLimits.MapCells / width));
        if (section["origin"].Items(3) is not [Field x, Field y, Field yaw])
            throw section["origin"].Error("must have three entries.");
        sbyte[] cells = RecordedBytes.Read<sbyte>(section["cells"], width * height);
        double resolution = section["resolution"].Number(MinResolutionMetres, MaxResolutionMetres);
        var origin = new Pose2(x.Coordinate(), y.Coordinate(), yaw.Angle());
        return new OccupancyGrid(width, height, resolution, origin, cells)
        {
            Heights = section.Optional("heights") is { } heights
                ? RecordedBytes.Read<float>(heights, cells.Length)
                : null,
            Credit = section.Optional("credit")?.Text(),
        };
    }

    private static ExposureSources ReadSources(Field section, OccupancyGrid grid) =>
        new([])
        {
            Layers = [.. (section.Optional("layers")?.Items(LayerFile.MaxLayers) ?? []).Select(RecordedLayer.Read)],
            Criteria =
            [
                .. (section.Optional("criteria")?.Items(Criterion.MaxFurther) ?? []).Select(item =>
                    RecordedLayer.ReadCriterion(item, grid)
                ),
            ],
            TargetHeight = ExposureSources.ReadTargetHeight(section),
        };

    private static Datum ReadDatum(Field section)
    {
        LatLon origin = section.LatLon();
        return new Datum(origin.Latitude, origin.Longitude, section.Optional("yawDegrees")?.Degrees() ?? 0);
    }
}
