using System.Buffers;
using System.IO.Compression;
using System.Text.Encodings.Web;
using System.Text.Json;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Core;

/// <summary>Writes the product's JSON. JSON has no NaN or infinity, so they become null.</summary>
internal static class Json
{
    /// <summary>Coordinates are written to the micrometre.</summary>
    private const int CoordinateDecimals = 6;

    // The documents are never pasted into HTML, and people read their messages.
    private static readonly JsonWriterOptions Options = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        SkipValidation = true,
    };

    public static byte[] Object(Action<Utf8JsonWriter> members)
    {
        var bytes = new ArrayBufferWriter<byte>(1024);
        using (var json = new Utf8JsonWriter(bytes, Options))
        {
            json.WriteStartObject();
            members(json);
            json.WriteEndObject();
        }

        return bytes.WrittenSpan.ToArray();
    }

    public static string NameOf<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.CamelCase.ConvertName(value.ToString());

    public static void Number(this Utf8JsonWriter json, string name, double? value, int? decimals = null)
    {
        json.WritePropertyName(name);
        json.Value(value, decimals);
    }

    public static void Value(this Utf8JsonWriter json, double? value, int? decimals = null)
    {
        if (value is not { } number || !double.IsFinite(number))
        {
            json.WriteNullValue();
            return;
        }

        // Adding zero turns the -0 that rounding may leave into 0.
        if (decimals is { } places)
            number = Math.Round(number, places) + 0.0;
        json.WriteNumberValue(number);
    }

    /// <summary>A nested object, or null if <paramref name="isPresent"/> is false.</summary>
    public static void Section(this Utf8JsonWriter json, string name, Action members, bool isPresent = true)
    {
        if (!isPresent)
        {
            json.WriteNull(name);
            return;
        }

        json.WriteStartObject(name);
        members();
        json.WriteEndObject();
    }

    public static void Objects<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> members)
    {
        json.WriteStartArray(name);
        foreach (T item in items)
        {
            json.WriteStartObject();
            members(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    public static void Integers(this Utf8JsonWriter json, string name, ReadOnlySpan<int> values, int plus = 0)
    {
        json.WriteStartArray(name);
        foreach (int value in values)
            json.WriteNumberValue(value + plus);
        json.WriteEndArray();
    }

    public static void Numbers(this Utf8JsonWriter json, string name, IEnumerable<double> values)
    {
        json.WriteStartArray(name);
        foreach (double value in values)
            json.Value(value);
        json.WriteEndArray();
    }

    public static void Strings(this Utf8JsonWriter json, string name, IEnumerable<string> values)
    {
        json.WriteStartArray(name);
        foreach (string value in values)
            json.WriteStringValue(value);
        json.WriteEndArray();
    }

    /// <summary>Bytes as gzip in base64.</summary>
    public static void Compressed(this Utf8JsonWriter json, string name, ReadOnlySpan<byte> bytes)
    {
        using var compressed = new MemoryStream();
        using (var gzip = new GZipStream(compressed, CompressionLevel.Optimal))
            gzip.Write(bytes);
        json.WriteBase64String(name, compressed.ToArray());
    }

    public static void Coordinates(this Utf8JsonWriter json, Point2 point)
    {
        json.Number("x", point.X, CoordinateDecimals);
        json.Number("y", point.Y, CoordinateDecimals);
    }

    public static void Point(this Utf8JsonWriter json, string name, Point2? point) =>
        json.Section(name, () => json.Coordinates(point.GetValueOrDefault()), point is not null);

    public static void Points(
        this Utf8JsonWriter json,
        string name,
        ReadOnlySpan<Point2> points,
        int decimals = CoordinateDecimals
    )
    {
        json.WriteStartArray(name);
        Span<byte> text = stackalloc byte[PointText.MaxBytes];
        foreach (Point2 point in points)
        {
            if (PointText.TryFormat(point, decimals, text, out int length))
            {
                json.WriteRawValue(text[..length], skipInputValidation: true);
                continue;
            }

            json.WriteStartArray();
            json.Value(point.X, decimals);
            json.Value(point.Y, decimals);
            json.WriteEndArray();
        }

        json.WriteEndArray();
    }

    public static void Geometry(this Utf8JsonWriter json, OccupancyGrid map)
    {
        json.WriteString("mapId", map.Id);
        json.WriteNumber("width", map.Width);
        json.WriteNumber("height", map.Height);
        json.WriteNumber("resolution", map.Resolution);
        json.WriteStartArray("origin");
        json.WriteNumberValue(map.Origin.X);
        json.WriteNumberValue(map.Origin.Y);
        json.WriteNumberValue(map.Origin.Yaw);
        json.WriteEndArray();
    }
}
