using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>The zones as they were last set.</summary>
internal sealed record ZonesInForce(string? MapId, int Revision, ZoneSet Zones) : PlacedSet(MapId, Revision)
{
    public static ZonesInForce NeverSet { get; } = new(MapId: "", Revision: 0, ZoneSet.None);

    public static ZonesInForce Lost { get; } = new(MapId: null, Revision: 0, ZoneSet.None);

    public override bool IsEmpty => Zones.All.Length == 0;
}
