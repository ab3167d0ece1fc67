using System.Text.Json;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

/// <summary>The datum under which stored threats or zones were set. A file need not have one.</summary>
internal static class StoredDatum
{
    public static void Write(Utf8JsonWriter json, Datum? datum)
    {
        if (datum is null)
            return;
        json.Section("datum", () =>
        {
            json.Number("latitude", datum.Latitude);
            json.Number("longitude", datum.Longitude);
            json.Number("yawDegrees", datum.YawDegrees);
        });
    }

    public static Datum? Read(Field root) => root.Optional("datum") is { } section ? Datum.Read(section) : null;
}
