using System.Text.Json;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Mission;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>
/// The threats as threats.json and a recording's header hold them. The MQTT messages look alike but share no code with
/// this, so that a change to a message cannot change what is on vehicles' disks.
/// </summary>
internal static class StoredThreats
{
    /// <summary>The newest. Version 2 added range, sector, sigma and height.</summary>
    public const int FormatVersion = 2;

    private const double MaxSeverity = 1e6;
    private const double SmallestMaxRadiusMetres = 1e-3;
    private const double SmallestRangeMetres = 1e-3;
    private const double SmallestSectorDegrees = 1e-3;
    private const double MaxSigmaOrHeightMetres = 1e4;
    private const double DefaultHeightMetres = 2;

    /// <summary>The oldest that can hold them, so that an older release refuses only what it would misread.</summary>
    public static int VersionFor(ThreatSet threats) =>
        Array.Exists(threats.Threats, threat => threat.HasDetails) ? FormatVersion : 1;

    public static void WriteMembers(Utf8JsonWriter json, ThreatSet threats)
    {
        json.WriteString("mapId", threats.MapId);
        StoredDatum.Write(json, threats.Datum);
        json.WriteNumber("revision", threats.Revision);
        json.Objects("threats", threats.Threats, threat => WriteThreat(json, threat));
    }

    public static ThreatSet Read(Field root)
    {
        string? mapId = ReadMapId(root.Optional("mapId"));
        int revision = root["revision"].Integer(0, int.MaxValue - 1);
        List<Threat> threats = [];
        foreach (Field item in root["threats"].Items(PlannerLimits.Threats))
        {
            Threat threat = ReadThreat(item, defaultId: $"threat-{threats.Count + 1}");
            if (threats.Exists(other => other.Id == threat.Id))
                throw item.Error($"repeats the id {UserText.Quote(threat.Id)}.");
            threats.Add(threat);
        }

        return new ThreatSet(mapId, revision, [.. threats]) { Datum = StoredDatum.Read(root) };
    }

    /// <returns>Null if the threats were lost, and empty if none were ever set.</returns>
    private static string? ReadMapId(Field? field)
    {
        if (field is null)
            return null;
        return field.IsText ? field.Text() : "";
    }

    private static void WriteThreat(Utf8JsonWriter json, Threat threat)
    {
        json.WriteString("id", threat.Id);
        json.Number("x", threat.Position.X);
        json.Number("y", threat.Position.Y);
        json.Number("severity", threat.Severity);
        json.Number("minRadius", threat.MinRadius);
        json.Number("maxRadius", threat.MaxRadius);
        json.WriteBoolean("lineOfSight", threat.LineOfSight);
        if (!threat.HasDetails)
            return;
        json.Number("range", threat.Range);
        json.Number("sigma", threat.Sigma);
        json.Number("height", threat.Height);
        if (threat.Sector is not { } sector)
            return;
        json.Section("sector", () =>
        {
            json.Number("yawDegrees", sector.YawDegrees);
            json.Number("widthDegrees", sector.WidthDegrees);
        });
    }

    private static Threat ReadThreat(Field item, string defaultId)
    {
        var threat = new Threat(
            item.Optional("id")?.Text(DocumentLimits.NameLength) ?? defaultId,
            item.Point(),
            item.Optional("severity")?.Number(0, MaxSeverity) ?? 1,
            item.Optional("minRadius")?.Number(0, MapLimits.Coordinate) ?? 0,
            item.Optional("maxRadius")?.Number(SmallestMaxRadiusMetres, MapLimits.Coordinate)
                ?? double.PositiveInfinity,
            item.Optional("lineOfSight")?.Flag() ?? false
        )
        {
            Range = item.Optional("range")?.Number(SmallestRangeMetres, MapLimits.Coordinate)
                ?? double.PositiveInfinity,
            Sector = item.Optional("sector") is { } sector
                ? new Sector(sector["yawDegrees"].Degrees(), sector["widthDegrees"].Number(SmallestSectorDegrees, 360))
                : null,
            Sigma = item.Optional("sigma")?.Number(0, MaxSigmaOrHeightMetres) ?? 0,
            Height = item.Optional("height")?.Number(0, MaxSigmaOrHeightMetres) ?? DefaultHeightMetres,
        };
        if (threat.MaxRadius < threat.MinRadius)
            throw item["maxRadius"].Error("must not be less than minRadius.");
        return threat;
    }
}
