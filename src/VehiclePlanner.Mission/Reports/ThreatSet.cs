using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <param name="MapId">The map whose frame they were given in; null if the stored ones were lost.</param>
/// <param name="Revision">Rises with every change, across restarts too.</param>
/// <param name="Threats">In force.</param>
internal sealed record ThreatSet(string? MapId, int Revision, Threat[] Threats) : Report
{
    /// <summary>Having no threats suits any map, unless that is because they were lost.</summary>
    public bool AppliesTo(OccupancyGrid map) => MapId == map.Id || (MapId is not null && Threats.Length == 0);
}
