using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <param name="MapId">The map in use.</param>
/// <param name="Job">Null when there is no front.</param>
/// <param name="Plan">Null when a newer request cancelled this one.</param>
internal sealed record FrontReport(string MapId, PlanJob? Job, Plan? Plan) : Report;
