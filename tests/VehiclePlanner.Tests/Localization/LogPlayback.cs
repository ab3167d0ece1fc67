namespace VehiclePlanner.Tests;

/// <summary>
/// Plays a real log into the localizer, as a scanner and a Husky's wheels would give it, and scores the pose against
/// <c>slam</c>'s. The wheels turn steadily from one scan's odometry to the next.
/// </summary>
internal sealed class LogPlayback
{
    private const double TickSeconds = 0.02;

    private readonly LoggedSite site;
    private readonly int ticksPerScan;
    private readonly LaserScan scan = new() { StartAngle = -Math.PI / 2, RateHz = 50 };
    private readonly List<double> misses = [];
    private int ticks;
    private int scoredTicks;
    private bool wasLost;

    public LogPlayback(LoggedSite site, double rateHz)
    {
        this.site = site;
        ticksPerScan = (int)Math.Round(1 / rateHz / TickSeconds);
        Localizer.UseMap(site.Walls, null);
    }

    public Localizer Localizer { get; } = new(new SensorLayout(LidarMount.Centred));

    public double Now => ticks * TickSeconds;

    public int Losses { get; private set; }

    /// <summary>Ticks in which the pose was more than 0.3 m and five sigmas off.</summary>
    public int ConfidentlyWrong { get; private set; }

    public double TrackedShare => (double)misses.Count / scoredTicks;

    public double Error95 => misses.Count == 0 ? double.NaN : misses.Order().ElementAt(misses.Count * 95 / 100);

    /// <summary>Of the newest tick. Null unless the scans were tracked.</summary>
    public double? Miss { get; private set; }

    /// <summary>Repeats one scan with the wheels still, and does not score that.</summary>
    public void Stand(int index, double seconds)
    {
        for (double until = Now + seconds; Now < until; )
            PlayScan(index, wheels: default, isScored: false);
    }

    public void Play(int from, int to)
    {
        for (int index = from; index < to; index++)
        {
            Pose2 here = site.Odometry[index];
            Pose2 there = site.Odometry[index + 1];
            double turn = Angles.Wrap(there.Yaw - here.Yaw);
            double ahead = (there.Position - here.Position).Dot(Point2.Polar(1, here.Yaw + turn / 2));
            double seconds = ticksPerScan * TickSeconds;
            PlayScan(index, new Twist(ahead / seconds, turn / seconds), isScored: true);
        }
    }

    public override string ToString() =>
        $"{Losses} losses, {TrackedShare:0.000} tracked, {Error95:0.000} m at 95 %, {ConfidentlyWrong} wrong";

    private void PlayScan(int index, Twist wheels, bool isScored)
    {
        float[] ranges = site.Ranges[index];
        scan.Count = ranges.Length;
        scan.Step = Math.PI / (ranges.Length / 2 * 2);
        scan.Time = Now;
        ranges.CopyTo(scan.Ranges);
        Localizer.Add(scan);
        for (int tick = 0; tick < ticksPerScan; tick++)
        {
            // A Husky reports its wheels at half the loop's rate.
            if (ticks % 2 == 0)
                Localizer.Add(new Sample(Now) { Wheels = wheels });
            if (isScored)
                Score(site.Truth[index].Position.Toward(site.Truth[index + 1].Position, (double)tick / ticksPerScan));
            ticks++;
        }
    }

    private void Score(Point2 truth)
    {
        scoredTicks++;
        bool isLost = Localizer.ScanTracking == Tracking.Lost;
        if (isLost && !wasLost)
            Losses++;
        wasLost = isLost;

        Miss = null;
        if (
            Localizer.ScanTracking is not (Tracking.Locked or Tracking.Coasting)
            || Localizer.Estimate(Now) is not { } pose
        )
            return;
        double miss = pose.Position.DistanceTo(truth);
        Miss = miss;
        misses.Add(miss);
        if (miss > 0.3 && miss > 5 * pose.PositionSigma)
            ConfidentlyWrong++;
    }
}
