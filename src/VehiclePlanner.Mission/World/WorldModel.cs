using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>The map and the threats in force, and the changes to them.</summary>
internal sealed class WorldModel(ThreatSet storedThreats, Perception perception, IMissionOutput output)
{
    public PreparedMap? Map { get; private set; }

    public string MapId => Map?.Grid.Id ?? "";

    public ThreatSet Threats { get; private set; } = storedThreats;

    /// <summary>For the planner, which prepares it by working out what each observer sees.</summary>
    public ExposureField? Exposure { get; private set; }

    /// <summary>
    /// For the control loop: the same, or until that is prepared one in which new observers see everything. That can
    /// only overstate.
    /// </summary>
    public ExposureField? SafeExposure { get; private set; }

    /// <summary>What stands in the way of planning.</summary>
    public Problem? PlanningBlocker(MissionState state)
    {
        if (state is LoadingMap)
            return Problems.Starting;
        if (state is Mapping)
            return Problems.Mapping;
        if (Map is null)
            return Problems.NoMap;
        if (!Threats.AppliesTo(Map.Grid))
            return Problems.ThreatsNotSet;
        return perception.Pose is null ? perception.WhyNoPose : null;
    }

    public void UseMap(PreparedMap? map)
    {
        Map = map;
        if (map is not null)
            perception.Localizer.UseMap(map.Walls, map.GeoMap.Datum);
        output.Publish(new InfoReport(map));

        bool threatsCarryOver = map is not null && Threats.AppliesTo(map.Grid);
        UseThreats(threatsCarryOver ? Threats with { MapId = MapId } : Threats);
    }

    public void ReplaceThreats(Threat[] threats) => UseThreats(new ThreatSet(MapId, Threats.Revision + 1, threats));

    /// <summary>Lets the control loop use a field that the planner has prepared.</summary>
    /// <returns>False if the field is of older threats, or is in use already.</returns>
    public bool TryUsePrepared(ExposureField field)
    {
        if (field != Exposure || field == SafeExposure)
            return false;
        SafeExposure = field;
        return true;
    }

    private void UseThreats(ThreatSet threats)
    {
        Threats = threats;
        if (Map is not null)
        {
            // Observers that have not moved keep their cover, so the mission is not charged as if it had none.
            Exposure = new ExposureField(Map.Grid, threats.Threats, earlier: SafeExposure);
            SafeExposure = Exposure.UntilPrepared();
        }

        output.Publish(threats);
    }
}
