using System.Text.Json;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>GeoJSON whose points are stops, and whose polygons are fences.</summary>
internal sealed class GeoJsonMission(MissionBuilder mission) : GeoJsonReader(mission.Name)
{
    private ShapeProperties properties = new(mission.Name);

    /// <summary>Whether it lacks the <c>type</c> that all GeoJSON has, or is too damaged to tell.</summary>
    public static bool IsOtherJson(ReadOnlySpan<byte> utf8)
    {
        var json = new Utf8JsonReader(utf8, Options);
        try
        {
            json.Read();
            return IsAbsent(Member(json, "type"));
        }
        catch (JsonException)
        {
            return true;
        }
    }

    public void Read(ReadOnlySpan<byte> utf8) => ReadAll(utf8);

    protected override void TakeProperties(Utf8JsonReader json)
    {
        properties = new ShapeProperties(Where);
        if (json.TokenType != JsonTokenType.StartObject)
            return;
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            string name = TextOf(json);
            json.Read();
            properties.Add(name, TextOf(json));
            json.Skip();
        }
    }

    protected override void TakePoint(LatLon place) => mission.AddPoint(place, properties);

    protected override void TakeLine(LatLon[] line) => mission.AddLine(line, properties);

    protected override void TakePolygon(LatLon[][] rings) =>
        mission.AddPolygon(rings, properties.Kind, properties.Name);
}
