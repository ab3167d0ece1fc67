using System.Text;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Mission;

namespace VehiclePlanner;

/// <summary>
/// The first message of each file: all that the daemon had before any input, less the link and its secrets.
/// </summary>
/// <param name="Boot">Names the run.</param>
/// <param name="Part">Counts the run's files from 1.</param>
/// <param name="Config">The configuration.</param>
/// <param name="Threats">In force as the file began.</param>
/// <param name="Map">The map in use then, if any.</param>
internal sealed record RecordingHeader(string Boot, int Part, VehicleConfig Config, ThreatSet Threats, GeoMap? Map)
{
    /// <summary>The newest. Version 1 is written if it can hold everything, so that older releases can read it.</summary>
    private const int FormatVersion = 2;

    /// <summary>The version of the program that recorded it.</summary>
    public string Release { get; init; } = CommandLine.Version;

    /// <summary>Whether the recording says when each job of mapping ended. Older releases had no such jobs.</summary>
    public bool HasMapResults { get; init; } = true;

    /// <summary>In force as the file began.</summary>
    public ZonesInForce Zones { get; init; } = ZonesInForce.NeverSet;

    private bool HasZones => Zones is not { MapId: not null, Revision: 0, Zones.All: [] };

    private bool NeedsNewestFormat =>
        HasZones || StoredThreats.VersionFor(Threats) > 1 || (Map is not null && RecordedMap.HasTerrainOrLayers(Map));

    public static RecordingHeader Read(byte[] data, string name)
    {
        Field root = JsonInput.Parse(data, name);
        if (root["formatVersion"].Integer(1, int.MaxValue) > FormatVersion)
            throw root["formatVersion"].Error("is that of a later release.");
        GeoMap? map = root.Optional("map") is { } section ? RecordedMap.Read(section) : null;
        string boot = root["boot"].Text();
        int part = root["part"].Integer(1, int.MaxValue);
        var config = new VehicleConfig(root["config"], name);
        ThreatSet threats = StoredThreats.Read(root["threats"]);
        return new RecordingHeader(boot, part, config, threats, map)
        {
            Release = root["version"].Text(),
            HasMapResults = root.Optional("hasMapResults")?.Flag() ?? false,
            Zones = root.Optional("zones") is { } zones ? ReadZones(zones, name) : ZonesInForce.NeverSet,
        };
    }

    public byte[] Write() =>
        Json.Object(json =>
        {
            json.WriteNumber("formatVersion", NeedsNewestFormat ? FormatVersion : 1);
            json.WriteString("version", Release);
            json.WriteString("boot", Boot);
            json.WriteNumber("part", Part);
            if (HasMapResults)
                json.WriteBoolean("hasMapResults", true);
            json.Section("config", () => Config.Document.WriteMembers(json, except: ["link", "station"]));
            json.Section("threats", () => StoredThreats.WriteMembers(json, Threats));
            if (HasZones)
                json.WriteString("zones", StoredZones.Write(Zones));
            if (Map is null)
                json.WriteNull("map");
            else
                json.Section("map", () => RecordedMap.WriteMembers(json, Map));
        });

    /// <summary>They are a document within a text, since their corners alone may be as many as a document holds.</summary>
    private static ZonesInForce ReadZones(Field text, string name) =>
        StoredZones.Read(JsonInput.Parse(Encoding.UTF8.GetBytes(text.Text(int.MaxValue)), name));
}
