using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <param name="MapId">The map whose frame they are in; null if the stored ones were lost.</param>
/// <param name="Revision">Rises with every change, across restarts too.</param>
/// <param name="Zones">The zones.</param>
internal sealed record ZonesInForce(string? MapId, int Revision, ZoneSet Zones) : Report
{
    public static ZonesInForce NeverSet { get; } = new(MapId: "", Revision: 0, ZoneSet.None);

    public static ZonesInForce Lost { get; } = new(MapId: null, Revision: 0, ZoneSet.None);

    /// <summary>Having no zones suits any map, unless that is because they were lost.</summary>
    public bool AppliesTo(OccupancyGrid map) => MapId == map.Id || (MapId is not null && Zones.All.Length == 0);
}
