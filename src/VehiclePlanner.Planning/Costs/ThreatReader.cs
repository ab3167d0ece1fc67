using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>Reads threats as users write them, in scenarios, threats files and commands.</summary>
internal static class ThreatReader
{
    /// <summary>
    /// Those given by latitude and longitude have yet to be put on a map, by <see cref="Threat.OnMap"/>.
    /// </summary>
    public static Threat[] ReadAll(Field list, int maxCount)
    {
        List<Threat> threats = [];
        foreach (Field item in list.Items(maxCount))
        {
            Threat threat = Read(item, defaultId: $"threat-{threats.Count + 1}");
            if (threat.MaxRadius < threat.MinRadius)
                throw item["maxRadius"].Error("must not be less than minRadius.");
            if (threats.Exists(other => other.Id == threat.Id))
                throw item.Error($"repeats the id {UserText.Quote(threat.Id)}.");
            threats.Add(threat);
        }

        return [.. threats];
    }

    private static Threat Read(Field item, string defaultId)
    {
        string id = item.Optional("id")?.Text(DocumentLimits.NameLength) ?? defaultId;
        bool hasPlace = (item.Optional("latitude") ?? item.Optional("longitude")) is not null;
        if (hasPlace && (item.Optional("x") ?? item.Optional("y")) is not null)
            throw item.Error("needs either x and y, or latitude and longitude, and not both.");
        return new Threat(
            id,
            hasPlace ? new Point2(double.NaN, double.NaN) : item.Point(),
            item.Optional("severity")?.Number(0, Threat.MaxSeverity) ?? 1,
            item.Optional("minRadius")?.Number(0, MapLimits.Coordinate) ?? 0,
            Distance(item.Optional("maxRadius"), Threat.SmallestMaxRadiusMetres),
            item.Optional("lineOfSight")?.Flag() ?? false
        )
        {
            Place = hasPlace ? item.LatLon() : null,
            Range = Distance(item.Optional("range"), Threat.SmallestRangeMetres),
            Sector = item.Optional("sector") is { } sector ? ReadSector(sector) : null,
            Sigma = item.Optional("sigma")?.Number(0, Threat.MaxSigmaMetres) ?? 0,
            Height = item.Optional("height")?.Number(0, Threat.MaxHeightMetres) ?? Threat.DefaultHeightMetres,
        };
    }

    private static double Distance(Field? field, double least) =>
        field?.Number(least, MapLimits.Coordinate) ?? double.PositiveInfinity;

    private static Sector ReadSector(Field sector) =>
        new(sector["yawDegrees"].Degrees(), sector["widthDegrees"].Number(Threat.SmallestSectorDegrees, 360));
}
