using VehiclePlanner.Core;
using VehiclePlanner.Localization;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>What the vehicle knows of itself and its surroundings, from the samples that the devices have left.</summary>
internal sealed class Perception(SensorLayout layout, SensorInbox inbox, DeviceMonitor[] monitors)
{
    private const double UnmatchedSeconds = 5;
    private const double LowVolts = 19;
    private const double LowCharge = 0.3;
    private const double FrozenGyroSeconds = 1;

    private readonly ObstacleLayer? layer = layout.Lidar is { } mount ? new(mount) : null;
    private readonly List<Sample> samples = new(SensorInbox.Capacity);
    private readonly LaserScan scan = new();
    private readonly LaserScan previous = new();
    private double wheelsAt = double.NegativeInfinity;
    private double statusAt = double.NegativeInfinity;
    private double matchedAt;
    private (double Rate, double At, double FrozenSeconds) gyro;
    private bool hasNewScan;

    public Localizer Localizer { get; } = new(layout);

    public DeviceReport[] Devices { get; } = new DeviceReport[monitors.Length];

    public PoseEstimate? Pose { get; private set; }

    public Problem WhyNoPose => Localizer.IsLost ? Problems.Lost : Problems.NoPose;

    public Twist Twist => Localizer.Twist;

    public Cloud Cloud => Localizer.Cloud;

    public double ScanAt { get; private set; } = double.NegativeInfinity;

    /// <summary>For how long the scans have been exactly alike though the vehicle moved.</summary>
    public double FrozenSeconds { get; private set; }

    /// <summary>Whether the wheels are being told to turn, however slowly.</summary>
    public bool IsDriven { get; set; }

    public BaseStatus? Base { get; private set; }

    /// <summary>When the base last reported both its wheels and its safety flags.</summary>
    public double BaseAt => Math.Min(wheelsAt, statusAt);

    public ObstacleSet Obstacles => layer?.Obstacles ?? ObstacleSet.None;

    public int ObstacleRevision => layer?.Revision ?? 0;

    private bool IsMoving => IsDriven || Math.Abs(Twist.Speed) + Math.Abs(Twist.TurnRate) > 0.1;

    /// <summary>Copies what the devices have left. The caller holds the inbox's gate.</summary>
    public void Collect()
    {
        while (inbox.TryTake(out Sample sample))
            samples.Add(sample);
        hasNewScan = inbox.TryTake(scan);
        for (int device = 0; device < monitors.Length; device++)
            Devices[device] = new(
                monitors[device].Name,
                monitors[device].Health,
                monitors[device].GoodMessages,
                monitors[device].BadMessages,
                monitors[device].Reconnects
            );
    }

    public void Update(double now, PreparedMap? site)
    {
        foreach (Sample sample in samples)
        {
            if (hasNewScan && scan.Time < sample.Time)
                TakeScan(site);
            if (sample.TurnRate is not { } rate || !IsGyroFrozen(rate, sample.Time))
                Localizer.Add(sample);
            wheelsAt = sample.Wheels is null ? wheelsAt : sample.Time;
            (Base, statusAt) = sample.Base is null ? (Base, statusAt) : (sample.Base, sample.Time);
        }

        samples.Clear();
        if (hasNewScan)
            TakeScan(site);
        Pose = Localizer.Estimate(now);
        matchedAt =
            Localizer.ScanTracking == Tracking.Searching && Pose is not null && site?.Walls.Surfaces.IsEmpty == false
                ? matchedAt
                : now;
    }

    /// <summary>Call when the pose or its frame was changed from outside. The obstacles were placed by the old one, so they go with it.</summary>
    public void Rebase(double now)
    {
        layer?.Clear();
        (Pose, matchedAt) = (Localizer.Estimate(now), now);
    }

    public Problem?[] Warnings(double now) =>
        [
            Localizer.NewMap is null ? Problems.Of(layer?.Sensing)
            : Pose is { } pose && !Localizer.NewMap.Grid.Contains(pose.Position) ? Problems.MapEdge
            : null,
            now - matchedAt > UnmatchedSeconds ? Problems.NotMatched : null,
            Localizer.GpsDisagrees ? Problems.GpsDisagrees : null,
            Localizer is { LastFix: not null, NewMap: null, Datum: null } ? Problems.NoDatum : null,
            gyro.FrozenSeconds > FrozenGyroSeconds ? Problems.ImuFrozen : null,
            Problems.OfWheels(Localizer.WheelScale),
            Base is { Volts: < LowVolts } or { Charge: < LowCharge } ? Problems.BatteryLow : null,
            .. Devices.Select(device => Problems.Of(device.Name, device.Health)),
        ];

    public ScanView View(double now) =>
        new(
            Pose is { HasYaw: true } pose && now - ScanAt < 1
                ? [.. Cloud.Echoes.ToArray().Select(echo => pose.Pose.ToParent(echo.Point))]
                : [],
            [.. Obstacles.Centres]
        );

    /// <summary>A gyro on a moving vehicle never reads the same for long.</summary>
    private bool IsGyroFrozen(double rate, double time)
    {
        gyro = (rate, time, rate != gyro.Rate ? 0 : gyro.FrozenSeconds + (IsMoving ? time - gyro.At : 0));
        return gyro.FrozenSeconds > FrozenGyroSeconds;
    }

    private void TakeScan(PreparedMap? site)
    {
        hasNewScan = false;

        // Real ranges are never twice the same. Those of a noiseless stand-in are, but only while it stands still.
        bool isRepeat = Cloud.Count > 0 && scan.Ranges.SequenceEqual(previous.Ranges);
        FrozenSeconds = !isRepeat ? 0 : FrozenSeconds + (IsMoving || FrozenSeconds > 0 ? scan.Time - ScanAt : 0);
        previous.CopyFrom(scan);
        ScanAt = scan.Time;
        if (FrozenSeconds > 0)
            return;
        Localizer.Add(scan);
        if (site is null || Localizer.NewMap is not null || Localizer.IsContradicted)
            return;

        // The layer takes the scan as instantaneous, so a turn during the sweep counts as doubt about the heading.
        PoseEstimate? pose = Localizer.Estimate(scan.Time);
        layer?.Update(
            scan,
            pose is { } known ? known with { YawSigma = known.YawSigma + 0.01 * Math.Abs(Twist.TurnRate) } : null,
            site.Clearance
        );
    }
}
