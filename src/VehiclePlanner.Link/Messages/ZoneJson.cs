using System.Text.Json;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Mission;

namespace VehiclePlanner.Link;

/// <summary>Zones, as the <c>zones</c> topic and the <c>setZones</c> command hold them.</summary>
internal static class ZoneJson
{
    public static byte[] Message(ZonesInForce zones) =>
        Json.Object(json =>
        {
            json.WriteString("mapId", zones.MapId);
            json.WriteNumber("revision", zones.Revision);
            WriteList(json, zones.Zones.All.Select(GivenZones.Entry.Of));
        });

    public static void WriteList(Utf8JsonWriter json, IEnumerable<GivenZones.Entry> zones) =>
        json.Objects("zones", zones, zone =>
        {
            json.WriteString("id", zone.Rule.Id);
            json.WriteString("kind", Json.NameOf(zone.Rule.Kind));
            if (zone.Rule.Kind == ZoneKind.Slow)
                json.Number("maxSpeed", zone.Rule.MaxSpeed);
            if (zone.Rule.Kind == ZoneKind.Exposure)
                json.Number("level", zone.Rule.Level);
            json.Objects("polygon", zone.Corners, corner => WriteCorner(json, corner));
        });

    /// <summary>Not rounded, so that a station which sends a zone back has not changed it.</summary>
    private static void WriteCorner(Utf8JsonWriter json, GivenPoint corner)
    {
        if (corner.OnEarth is { } place)
        {
            json.Number("latitude", place.Latitude);
            json.Number("longitude", place.Longitude);
            return;
        }

        json.Number("x", corner.Point.X);
        json.Number("y", corner.Point.Y);
    }
}
