using VehiclePlanner.Mission;

namespace VehiclePlanner.Link;

/// <summary>What does not change while the daemon runs.</summary>
internal sealed record VehicleInfo(string VehicleId, string Version, MissionSettings Mission, int MaxThreats);
