using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>The threats in force.</summary>
internal sealed record ThreatSet(string? MapId, int Revision, Threat[] Threats) : PlacedSet(MapId, Revision)
{
    public override bool IsEmpty => Threats.Length == 0;
}
