using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>The map and the threats in force, and the changes to them: new threats, and building a new map.</summary>
internal sealed class WorldModel(
    MissionSettings settings,
    ThreatSet threats,
    bool awaitsSite,
    Perception perception,
    IMissionOutput output
)
{
    private const double MapViewSeconds = 2;

    private double nextMapView;

    public PreparedMap? Site { get; private set; }

    /// <summary>Whether the planner is getting a map ready.</summary>
    public bool AwaitsSite { get; private set; } = awaitsSite;

    public ThreatSet Threats => threats;

    /// <summary>For the planner, which prepares it.</summary>
    public ExposureField? Exposure { get; private set; }

    /// <summary>For the control loop: the same, or until that is prepared one that gives no cover, which can only overstate.</summary>
    public ExposureField? SafeExposure { get; private set; }

    /// <summary>What stands in the way of planning.</summary>
    public Problem? Obstruction =>
        AwaitsSite ? Problems.Starting
        : perception.Localizer.NewMap is not null ? Problems.Mapping
        : Site is null ? Problems.NoMap
        : !threats.AppliesTo(Site.Grid) ? Problems.ThreatsNotSet
        : perception.Pose is null ? perception.WhyNoPose
        : null;

    public void Adopt(PreparedMap? site)
    {
        (Site, AwaitsSite) = (site, false);
        if (site is not null)
            perception.Localizer.Use(site.Walls, site.GeoMap.Datum);
        output.Publish(new InfoReport(site));
        Use(site is not null && threats.AppliesTo(site.Grid) ? threats with { MapId = site.Grid.Id } : threats);
    }

    public void Replace(Threat[] given, PreparedMap site) => Use(new(site.Grid.Id, threats.Revision + 1, given));

    /// <returns>Whether <see cref="SafeExposure"/> has changed.</returns>
    public bool NotePrepared(ExposureField field)
    {
        bool isNews = field == Exposure && field != SafeExposure;
        SafeExposure = isNews ? field : SafeExposure;
        return isNews;
    }

    public Refusal? StartMapping(double now)
    {
        if (settings.Layout.Lidar is null)
            return new(RefusalReason.NotReady, "Mapping needs a LIDAR, and none is configured.");
        perception.Localizer.StartMapping(settings.Mapping, now);
        perception.Rebase(now);
        nextMapView = now + MapViewSeconds / 4;
        return null;
    }

    public Refusal? SaveMap()
    {
        if (perception.Localizer.NewMap is not { Grid.IsEmpty: false } map)
            return new(RefusalReason.NotReady, "Nothing has been mapped. Start mapping first, with the LIDAR working.");
        AwaitsSite = true;
        output.Publish(new GeoMap(map.Grid.Snapshot(), perception.Localizer.Datum, IsSaved: true));
        return null;
    }

    public void ShowGrowingMap(double now)
    {
        if (AwaitsSite || now < nextMapView || perception.Localizer.NewMap is not { Grid.IsEmpty: false } map)
            return;
        nextMapView = now + MapViewSeconds;
        output.Publish(new MapView(map.Grid.Snapshot()));
    }

    private void Use(ThreatSet next)
    {
        threats = next;
        if (Site?.Grid is OccupancyGrid map)
            (Exposure, SafeExposure) = (
                new(map, next.Threats),
                new(map, next.Threats.Select(threat => threat with { LineOfSight = false }))
            );
        output.Publish(next);
    }
}
