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

    /// <summary>They were set on this map, or on one whose frame was kept while this was built.</summary>
    private bool areZonesInMapsFrame;

    public PreparedMap? Map { get; private set; }

    public string MapId => Map?.Grid.Id ?? "";

    /// <summary>The costs after distance and exposure.</summary>
    public IReadOnlyList<Criterion> Criteria => Map?.GeoMap.Sources.Criteria ?? [];

    public ThreatSet Threats { get; private set; } = storedThreats;

    public ZonesInForce Zones { get; private set; } = storedZones;

    /// <summary>The zones, if they are in the frame that the pose is in.</summary>
    public ZoneSet BindingZones => DoZonesBind ? Zones.Zones : ZoneSet.None;

    public bool HasZonesThatDoNotBind => !DoZonesBind && (Zones.MapId is null || !Zones.IsEmpty);

    /// <summary>For the planner, which prepares it by working out what each observer sees.</summary>
    public ExposureField? Exposure { get; private set; }

    /// <summary>
    /// For the control loop: the same, or until that is prepared one in which new observers see everything. That can
    /// only overstate.
    /// </summary>
    public ExposureField? SafeExposure { get; private set; }

    private bool DoZonesBind => !isMapSettled || (areZonesInMapsFrame && !perception.Localizer.HasLeftOldFrame);

    /// <summary>What stands in the way of planning.</summary>
    public Problem? PlanningBlocker(MissionState state)
    {
        if (state is LoadingMap)
            return Problems.Starting;
        if (state is Mapping)
            return Problems.Mapping;
        if (Map is null)
            return Problems.NoMap;
        if (!Threats.AppliesTo(Map))
            return Problems.ThreatsNotSet;
        if (!Zones.AppliesTo(Map))
            return ZoneProblems.NotSet;
        return perception.Pose is null ? perception.WhyNoPose : null;
    }

    public void UseMap(PreparedMap? map)
    {
        bool replacesAMap = Map is not null;
        bool keepsZonesFrame = perception.Localizer.Mapping is not null && DoZonesBind;
        Map = map;
        isMapSettled = true;
        areZonesInMapsFrame = false;
        if (map is not null)
        {
            perception.Localizer.UseMap(map.Walls, map.GeoMap.Datum);
            Zones = PlacedSet.MovedTo(Zones, map, replacesAMap);
            Threats = PlacedSet.MovedTo(Threats, map, replacesAMap);
            areZonesInMapsFrame = keepsZonesFrame || Zones.AppliesTo(map);
        }

        output.Publish(new InfoReport(map));
        output.Publish(Zones);
        UseThreats(Threats);
    }

    public void ReplaceThreats(Threat[] threats) =>
        UseThreats(new ThreatSet(MapId, Threats.Revision + 1, threats) { Datum = Map?.GeoMap.Datum });

    public void ReplaceZones(ZoneSet zones)
    {
        Zones = new ZonesInForce(MapId, Zones.Revision + 1, zones) { Datum = Map?.GeoMap.Datum };
        areZonesInMapsFrame = true;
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
