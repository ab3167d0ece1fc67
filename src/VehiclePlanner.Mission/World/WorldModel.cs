using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>The map, the threats and the zones in force, and the changes to them.</summary>
internal sealed class WorldModel(
    ThreatSet storedThreats,
    ZonesInForce storedZones,
    Perception perception,
    IMissionOutput output
)
{
    /// <summary>False until the map that the daemon starts with is ready, or it is known that there is none.</summary>
    private bool isMapSettled;

    public PreparedMap? Map { get; private set; }

    public string MapId => Map?.Grid.Id ?? "";

    /// <summary>The costs after distance and exposure.</summary>
    public IReadOnlyList<Criterion> Criteria => Map?.GeoMap.Sources.Criteria ?? [];

    public ThreatSet Threats { get; private set; } = storedThreats;

    public ZonesInForce Zones { get; private set; } = storedZones;

    /// <summary>
    /// The zones, if they are in the frame that the pose is in. A map being built has a frame of its own.
    /// </summary>
    public ZoneSet BindingZones
    {
        get
        {
            bool areOfThisMap = !isMapSettled || (Map is not null && Zones.AppliesTo(Map.Grid));
            return areOfThisMap && perception.Localizer.NewMap is null ? Zones.Zones : ZoneSet.None;
        }
    }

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
        if (!Zones.AppliesTo(Map.Grid))
            return ZoneProblems.NotSet;
        return perception.Pose is null ? perception.WhyNoPose : null;
    }

    public void UseMap(PreparedMap? map)
    {
        Map = map;
        isMapSettled = true;
        if (map is not null)
            perception.Localizer.UseMap(map.Walls, map.GeoMap.Datum);
        output.Publish(new InfoReport(map));

        if (map is not null && Zones.AppliesTo(map.Grid))
            Zones = Zones with { MapId = MapId };
        output.Publish(Zones);

        bool threatsCarryOver = map is not null && Threats.AppliesTo(map.Grid);
        UseThreats(threatsCarryOver ? Threats with { MapId = MapId } : Threats);
    }

    public void ReplaceThreats(Threat[] threats) => UseThreats(new ThreatSet(MapId, Threats.Revision + 1, threats));

    public void ReplaceZones(ZoneSet zones)
    {
        Zones = new ZonesInForce(MapId, Zones.Revision + 1, zones);
        RenewExposure();
        output.Publish(Zones);
    }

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
        RenewExposure();
        output.Publish(threats);
    }

    private void RenewExposure()
    {
        if (Map is null)
            return;
        ExposureSources sources = Map.GeoMap.Sources with { Threats = Threats.Threats, Zones = Zones.Zones.All };

        // Observers that have not moved keep their cover, so the mission is not charged as if it had none.
        Exposure = new ExposureField(Map.Grid, sources, earlier: SafeExposure);
        SafeExposure = Exposure.UntilPrepared();
    }
}
