using System.Text.Json;
using VehiclePlanner.Core;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;
using VehiclePlanner.Mission;

namespace VehiclePlanner;

/// <summary>The first message of each file: all that the daemon had before any input, less the link and its secrets.</summary>
/// <param name="Boot">Names the run.</param>
/// <param name="Part">Counts the run's files from 1.</param>
/// <param name="Config">The configuration.</param>
/// <param name="Threats">In force as the file began.</param>
/// <param name="Map">The map in use then, if any.</param>
internal sealed record RecordingHeader(string Boot, int Part, VehicleConfig Config, ThreatSet Threats, GeoMap? Map)
{
    private const int FormatVersion = 1;

    public static RecordingHeader Read(byte[] data, string name)
    {
        Field root = JsonInput.Parse(data, name);
        if (root["formatVersion"].Integer(1, int.MaxValue) > FormatVersion)
            throw root["formatVersion"].Error("is that of a later release.");
        GeoMap? chart = root.Optional("map") is { } map
            ? new(
                new(MapMessage.Read(map)),
                map.Optional("datum") is { } datum ? Datum.Read(datum) : null,
                map["saved"].Flag()
            )
            : null;
        return new(
            root["boot"].Text(),
            root["part"].Integer(1, int.MaxValue),
            new(root["config"], name),
            ThreatSet.Read(root["threats"]),
            chart
        );
    }

    public byte[] Write() =>
        Json.Object(json =>
        {
            json.WriteNumber("formatVersion", FormatVersion);
            json.WriteString("version", CommandLine.Version);
            json.WriteString("boot", Boot);
            json.WriteNumber("part", Part);
            json.Section("config", () => Config.Document.WriteMembers(json, except: ["link", "station"]));
            json.Section("threats", () => ReportWriter.WriteThreats(json, Threats));
            json.Section("map", () => WriteChart(json), Map is not null);
        });

    private void WriteChart(Utf8JsonWriter json)
    {
        MapMessage.Write(json, Map!.Grid.Value);
        json.WriteBoolean("saved", Map.IsSaved);
        ReportWriter.WriteDatum(json, Map.Datum);
    }
}
