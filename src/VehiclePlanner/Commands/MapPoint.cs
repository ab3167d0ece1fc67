using System.Text.Json;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>What <c>map --at</c> says of one point.</summary>
/// <param name="Position">In the map frame.</param>
/// <param name="Cell">The kind of its cell. Off the map that is unknown.</param>
/// <param name="Height">NaN if the map has none there.</param>
/// <param name="Level">Exposure per metre.</param>
/// <param name="SeenBy">The ids of the threats that have it within their range, their sector and their sight.</param>
internal sealed record MapPoint(Point2 Position, string Cell, double Height, double Level, string[] SeenBy)
{
    public static MapPoint At(Point2 point, OccupancyGrid map, ExposureField field)
    {
        string cell = map.At(point) switch
        {
            OccupancyGrid.Free => "free",
            OccupancyGrid.Occupied => "occupied",
            OccupancyGrid.Unknown => "unknown",
            _ => "other",
        };
        string[] seenBy = [.. field.Threats.Where((_, index) => field.Sees(index, point)).Select(threat => threat.Id)];
        return new MapPoint(point, cell, map.HeightAt(point), field.LevelAt(point), seenBy);
    }

    public void WriteMembers(Utf8JsonWriter json)
    {
        json.Coordinates(Position);
        json.WriteString("cell", Cell);
        json.Number("height", Height, decimals: 3);
        json.Number("exposurePerMetre", Level);
        json.WriteStartArray("seenBy");
        foreach (string id in SeenBy)
            json.WriteStringValue(id);
        json.WriteEndArray();
    }

    public string Describe(bool withExposure)
    {
        string line = $"At {Position}: {Cell}";
        if (!double.IsNaN(Height))
            line += $", height {Height:0.00} m";
        if (!withExposure)
            return line;
        string level = double.IsFinite(Level) ? $"{Level:G4}" : "endless";
        string observers = SeenBy.Length > 0 ? string.Join(", ", SeenBy.Select(id => UserText.Quote(id))) : "none";
        return $"{line}, exposure {level} a metre, seen by {observers}";
    }
}
