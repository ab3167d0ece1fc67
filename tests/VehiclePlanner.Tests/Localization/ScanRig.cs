namespace VehiclePlanner.Tests;

/// <summary>A localizer with a scanner and true wheels, in a world that need not be as its map says.</summary>
internal sealed class ScanRig
{
    private const double StepSeconds = 0.04;

    private static readonly Datum Datum = new(52, 4, 0);

    private readonly SeededRandom random = new(1);
    private readonly LaserScan scan = new()
    {
        Count = 541,
        StartAngle = -135 * Angles.Degree,
        Step = 0.5 * Angles.Degree,
    };

    public ScanRig(OccupancyGrid map, OccupancyGrid world, Pose2 start, Trust trust = Trust.Scans)
    {
        Localizer = new Localizer(new SensorLayout(LidarMount.Centred) { Trust = trust });
        Localizer.UseMap(new KnownWalls(map), Datum);
        World = new World(world, default);
        Truth = start;
    }

    public Localizer Localizer { get; }

    public World World { get; set; }

    public Pose2 Truth { get; set; }

    public double Now { get; private set; }

    /// <summary>The error of an RTK receiver with a heading. Null if there is none.</summary>
    public Point2? GpsError { get; set; }

    /// <summary>By the localizer, in taking scans.</summary>
    public long BytesAllocated { get; private set; }

    public Tracking? Tracking => Localizer.ScanTracking;

    /// <summary>Null without a pose.</summary>
    public double? Miss => Localizer.Estimate(Now)?.Position.DistanceTo(Truth.Position);

    public bool IsLocked => Tracking == Localization.Tracking.Locked;

    public ScanRig Placed()
    {
        Localizer.SetPose(Truth, Now);
        Assert.True(RunUntil(() => IsLocked, 5), "The scans were not matched.");
        RunUntil(() => false, 0.5);
        return this;
    }

    /// <returns>Whether it came true in time.</returns>
    public bool RunUntil(Func<bool> condition, double seconds, Twist motion = default)
    {
        for (int steps = (int)(seconds / StepSeconds); steps > 0 && !condition(); steps--)
            Step(motion);
        return condition();
    }

    private void Step(Twist motion)
    {
        Localizer.Add(new Sample(Now) { Wheels = motion });
        Now += StepSeconds;
        Truth = Truth.Advanced(motion.Speed * StepSeconds, motion.TurnRate * StepSeconds);
        if (GpsError is { } error)
        {
            var fix = new GpsFix(Datum.ToLatLon(Truth.Position + error), Quality: 4, Satellites: 12, Sigma: 0.02);
            Localizer.Add(new Sample(Now) { Fix = fix, HeadingDegrees = 90 - Truth.Yaw / Angles.Degree });
        }

        scan.Time = Now;
        for (int beam = 0; beam < scan.Count; beam++)
        {
            double range = World.Cast(Truth.Position, Truth.Yaw + scan.StartAngle + beam * scan.Step, 20);
            scan.Ranges[beam] = (float)(range + random.Gaussian(0.012));
        }

        long before = GC.GetAllocatedBytesForCurrentThread();
        Localizer.Add(scan);
        BytesAllocated += GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
