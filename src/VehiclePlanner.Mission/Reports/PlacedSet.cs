using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>Things that the operator has placed on a map, and that mean nothing on another.</summary>
/// <param name="MapId">The map whose frame they were given in; null if the stored ones were lost.</param>
/// <param name="Revision">Rises with every change of them or of the map, across restarts too.</param>
internal abstract record PlacedSet(string? MapId, int Revision) : Report
{
    /// <summary>That map's when they were given; null if it had none, or it was not stored.</summary>
    public Datum? Datum { get; init; }

    public abstract bool IsEmpty { get; }

    /// <summary>Having none suits any map, unless that is because they were lost.</summary>
    public bool AppliesTo(PreparedMap map) => WasSetOn(map) || (MapId is not null && IsEmpty);

    /// <summary>
    /// The set once a map has come into use. Another map raises the revision, so that an edit which began on the old
    /// one is refused.
    /// </summary>
    public static T MovedTo<T>(T set, PreparedMap map, bool replacesAMap)
        where T : PlacedSet
    {
        bool hadAMap = replacesAMap || !string.IsNullOrEmpty(set.MapId);
        if (hadAMap && !set.WasSetOn(map))
            set = set with { Revision = set.Revision + 1 };
        return set.AppliesTo(map) ? set with { MapId = map.Grid.Id, Datum = map.GeoMap.Datum } : set;
    }

    /// <summary>Under another datum the same cells are other ground.</summary>
    private bool WasSetOn(PreparedMap map)
    {
        bool hasMoved = Datum is not null && map.GeoMap.Datum is { } datum && !Datum.Matches(datum);
        return MapId == map.Grid.Id && !hasMoved;
    }
}
