using VehiclePlanner.Localization;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>A map made ready to plan and to localize on.</summary>
internal sealed record PreparedMap(GeoMap GeoMap, ClearanceField Clearance, Roadmap Roadmap, KnownWalls Walls)
{
    public OccupancyGrid Grid => Clearance.Grid;
}
