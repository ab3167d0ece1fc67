using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Mission;

namespace VehiclePlanner;

/// <summary>
/// The zones as zones.json and a recording's header hold them. The MQTT messages look alike but share no code with
/// this, so that a change to a message cannot change what is on vehicles' disks.
/// </summary>
internal static class StoredZones
{
    private const int FormatVersion = 1;

    public static byte[] Write(ZonesInForce zones) =>
        Json.Object(json =>
        {
            json.WriteNumber("formatVersion", FormatVersion);
            json.WriteString("mapId", zones.MapId);
            StoredDatum.Write(json, zones.Datum);
            json.WriteNumber("revision", zones.Revision);
            json.Objects("zones", zones.Zones.All, zone =>
            {
                json.WriteString("id", zone.Id);
                json.WriteString("kind", Json.NameOf(zone.Kind));
                if (zone.Kind == ZoneKind.Slow)
                    json.Number("maxSpeed", zone.MaxSpeed);
                if (zone.Kind == ZoneKind.Exposure)
                    json.Number("level", zone.Level);
                json.Objects("polygon", zone.Polygon, corner =>
                {
                    json.Number("x", corner.X);
                    json.Number("y", corner.Y);
                });
            });
        });

    public static ZonesInForce Read(Field root)
    {
        if (root["formatVersion"].Integer(1, int.MaxValue) > FormatVersion)
            throw root["formatVersion"].Error("is that of a later release.");
        string? mapId = root.Optional("mapId")?.RawText;
        int revision = root["revision"].Integer(0, int.MaxValue - 1);
        var zones = new ZoneSet(root["zones"].Items(ZoneLimits.Zones).Select(ReadZone));
        return new ZonesInForce(mapId, revision, zones) { Datum = StoredDatum.Read(root) };
    }

    private static Zone ReadZone(Field item)
    {
        Point2[] corners = [.. item["polygon"].Items(ZoneLimits.CornersOfOne).Select(corner => corner.Point())];
        var zone = new Zone(item["id"].Text(DocumentLimits.NameLength), item["kind"].Choice<ZoneKind>(), corners);
        return zone.Kind switch
        {
            ZoneKind.Slow => zone with { MaxSpeed = item["maxSpeed"].Number(0, double.MaxValue) },
            ZoneKind.Exposure => zone with { Level = item["level"].Number(0, double.MaxValue) },
            _ => zone,
        };
    }
}
