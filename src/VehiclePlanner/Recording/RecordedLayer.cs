using System.Runtime.InteropServices;
using System.Text.Json;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;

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
