using VehiclePlanner.Localization;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>What the vehicle knows of itself and its surroundings, from the samples that the devices have left.</summary>
internal sealed class Perception(SensorLayout layout, SensorInbox inbox, IReadOnlyList<DeviceMonitor> devices)
{
    private readonly Localizer localizer = new(layout);
    private readonly ObstacleLayer? layer = layout.Lidar is { } mount ? new(mount) : null;
    private readonly LaserScan scan = new();

    public PoseEstimate? Pose { get; private set; }

    public GpsFix? Fix => localizer.LastFix;

    public ObstacleSet Obstacles => layer?.Obstacles ?? ObstacleSet.None;

    /// <summary>Null if no LIDAR is fitted.</summary>
    public ObstacleSensing? Sensing => layer?.Sensing;

    public IReadOnlyList<DeviceMonitor> Devices => devices;

    public void Update(double now, Site? site)
    {
        while (inbox.Gps.TryTake(out GpsSample sample))
            localizer.Add(sample);
        Pose = localizer.Estimate(now);
        if (inbox.Scans.TryTake(scan) && site is not null)
            layer?.Update(scan, Pose, site.Clearance);
    }

    public ScanView View(double now)
    {
        List<Point2> points = [];
        if (Pose is { HasYaw: true } pose && layout.Lidar is { } mount && now - scan.Time < 1)
        {
            Pose2 scanner = pose.Pose.ToParent(mount.Pose);
            points.AddRange(Enumerable.Range(0, scan.Count).Where(beam => float.IsFinite(scan.Ranges[beam]))
                .Select(beam => scanner.ToParent(Point2.Polar(scan.Ranges[beam], mount.BearingOf(scan, beam)))));
        }

        return new([.. points], [.. Obstacles.Centres]);
    }

    /// <summary>The obstacles were placed by the old pose, so they go with it.</summary>
    public void SetPose(Pose2 pose, double now)
    {
        localizer.SetPose(pose);
        layer?.Clear();
        Pose = localizer.Estimate(now);
    }
}
