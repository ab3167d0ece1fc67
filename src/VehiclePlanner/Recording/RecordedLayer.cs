using System.Runtime.InteropServices;
using System.Text.Json;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>A cost layer as a recording's header holds it, so that a replay needs none of the layers' files.</summary>
internal static class RecordedLayer
{
    public static void WriteMembers(Utf8JsonWriter json, CostLayer layer)
    {
        json.WriteString("name", layer.Name);
        json.WriteNumber("width", layer.Cells.Width);
        json.WriteNumber("height", layer.Cells.Height);
        WriteExactly(json, "corner", layer.Cells.Corner);
        WriteExactly(json, "across", layer.Cells.Across);
        WriteExactly(json, "up", layer.Cells.Up);
        json.Compressed("levels", MemoryMarshal.AsBytes(layer.Levels));
    }

    public static void WriteMembers(Utf8JsonWriter json, Criterion criterion)
    {
        if (criterion is Climb climb)
            json.WriteNumber("climbScale", climb.Scale);
        else
            WriteMembers(json, ((LayerCriterion)criterion).Layer);
    }

    public static Criterion ReadCriterion(Field item, OccupancyGrid map)
    {
        if (item.Optional("climbScale") is not { } scale)
            return new LayerCriterion(Read(item));
        if (map.Heights is not { } heights || Array.TrueForAll(heights, float.IsNaN))
            throw item.Error("is the climb, but the map has no heights.");
        return new Climb(map, scale.Number(0, Climb.MaxScale));
    }

    public static CostLayer Read(Field item)
    {
        int width = item["width"].Integer(1, MapLimits.MapCells);
        int height = item["height"].Integer(1, MapLimits.MapCells / width);
        var cells = new RasterFrame(width, height, item["corner"].Point(), item["across"].Point(), item["up"].Point());
        try
        {
            return new CostLayer(item["name"].Text(), cells, RecordedBytes.Read<float>(item["levels"], width * height));
        }
        catch (ArgumentException)
        {
            throw item.Error("is damaged.");
        }
    }

    private static void WriteExactly(Utf8JsonWriter json, string name, Point2 point)
    {
        json.WriteStartObject(name);
        json.WriteNumber("x", point.X);
        json.WriteNumber("y", point.Y);
        json.WriteEndObject();
    }
}
