namespace VehiclePlanner.Maps;

/// <summary>Zones as a scenario or a command gives them. Corners on Earth must wait for the map's datum.</summary>
internal sealed class GivenZones
{
    /// <summary>Null if a corner is on Earth.</summary>
    private readonly ZoneSet? placed;

    /// <exception cref="InputException">They need no datum, and one is malformed.</exception>
    public GivenZones(params Zone[] zones)
        : this(Array.ConvertAll(zones, Entry.Of)) { }

    private GivenZones(Entry[] entries)
    {
        Entries = entries;
        bool needsDatum = entries.SelectMany(entry => entry.Corners).Any(corner => corner.OnEarth is not null);
        if (!needsDatum)
            placed = Place(datum: null);
    }

    public static GivenZones None { get; } = new();

    public Entry[] Entries { get; }

    public static GivenZones Read(Field list)
    {
        List<Entry> entries = [];
        foreach (Field item in list.Items(ZoneLimits.Zones))
        {
            Zone rule = ReadRule(item, defaultId: $"zone-{entries.Count + 1}");

            // A last corner may repeat the first.
            IReadOnlyList<Field> corners = item["polygon"].Items(ZoneLimits.CornersOfOne + 1);
            entries.Add(new Entry(rule, [.. corners.Select(GivenPoint.Read)]));
        }

        try
        {
            return new GivenZones([.. entries]);
        }
        catch (InputException error)
        {
            throw new InputException($"{list.Place}: {error.Message}");
        }
    }

    /// <exception cref="InputException">A zone is malformed, or needs a datum and there is none.</exception>
    public ZoneSet Place(Datum? datum)
    {
        Zone Placed(Entry entry) => entry.Rule with { Polygon = [.. entry.Corners.Select(at => at.Place(datum))] };

        return placed ?? new ZoneSet(Entries.Select(Placed));
    }

    private static Zone ReadRule(Field item, string defaultId)
    {
        string id = item.Optional("id")?.Text(DocumentLimits.NameLength) ?? defaultId;
        var rule = new Zone(id, item["kind"].Choice<ZoneKind>(), []);
        if (rule.Kind == ZoneKind.Slow)
            rule = rule with { MaxSpeed = item["maxSpeed"].Number(ZoneLimits.MinSpeed, ZoneLimits.MaxSpeed) };
        else if (item.Optional("maxSpeed") is { } maxSpeed)
            throw maxSpeed.Error("belongs only to a zone of the kind slow.");
        if (rule.Kind == ZoneKind.Exposure)
            rule = rule with { Level = item["level"].Number(0, ZoneLimits.MaxLevel) };
        else if (item.Optional("level") is { } level)
            throw level.Error("belongs only to a zone of the kind exposure.");
        return rule;
    }

    /// <param name="Rule">All of the zone but its polygon.</param>
    /// <param name="Corners">Its polygon.</param>
    public sealed record Entry(Zone Rule, GivenPoint[] Corners)
    {
        public static Entry Of(Zone zone) => new(zone, [.. zone.Polygon.Select(corner => new GivenPoint(corner))]);
    }
}
