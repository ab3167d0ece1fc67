using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// A recent scan that fitted, to compare new ones with. A site may differ from its map in any way, but it changes
/// little from one moment to the next. If it seems to, the vehicle is not where it is thought to be.
/// </summary>
internal sealed class SceneMemory
{
    /// <summary>A beam has passed a point if it ends this far beyond it.</summary>
    private const double PassedMetres = 0.3;

    /// <summary>Somewhat wider than the coarsest scanner's step, so that no sector falls between two beams.</summary>
    private const int Sectors = 320;

    /// <summary>A nearer echo says nothing: someone may be standing over the scanner, or covering it.</summary>
    private const double BystanderMetres = 0.6;

    /// <summary>Odometry's own error, and the edges of things, change no more than this.</summary>
    private const double UnchangedShare = 0.06;

    private readonly WeightedScan remembered = new();

    // The nearest echo in each sector around the scanner, or infinity.
    private readonly double[] rangesThen = new double[Sectors];
    private readonly double[] rangesNow = new double[Sectors];
    private Pose2 odometryThen;

    /// <summary>Of the remembered scan. Null if there is none.</summary>
    public Fit? Fit { get; private set; }

    public void Forget() => Fit = null;

    public void Remember(WeightedScan scan, in Fit fit, Pose2 odometry)
    {
        odometryThen = odometry;
        remembered.CopyFrom(scan);
        Fit = fit;
        FillRanges(scan.Cloud, rangesThen);
    }

    /// <summary>What has changed, if a scan was taken at this pose.</summary>
    public SceneChange Compare(WeightedScan scan, Pose2 pose)
    {
        if (Fit is not { } then)
            return default;
        FillRanges(scan.Cloud, rangesNow);
        return new SceneChange(
            Vanished: SeenThroughShare(remembered, pose.ToLocal(then.Pose), rangesNow),
            Appeared: SeenThroughShare(scan, then.Pose.ToLocal(pose), rangesThen)
        );
    }

    /// <summary>
    /// Whether the scene is as it was, given the motion that odometry reports. No map comes into that.
    /// </summary>
    public bool IsUnchanged(WeightedScan scan, Pose2 odometry) =>
        Fit is { } then && Compare(scan, then.Pose.ToParent(odometryThen.ToLocal(odometry))).Share < UnchangedShare;

    private static int SectorOf(Point2 fromScanner) =>
        Math.Clamp((int)((fromScanner.Bearing / Math.Tau + 0.5) * Sectors), 0, Sectors - 1);

    private static void FillRanges(Cloud cloud, double[] ranges)
    {
        Array.Fill(ranges, double.PositiveInfinity);
        foreach (Echo echo in cloud.Echoes)
        {
            Point2 fromScanner = echo.Point - cloud.Origin;
            ref double range = ref ranges[SectorOf(fromScanner)];
            range = Math.Min(range, fromScanner.Length);
        }
    }

    /// <summary>The share of one scan's echoes that the beams of another have passed.</summary>
    /// <param name="scan">The one.</param>
    /// <param name="pose">Where it was taken, in the frame of the other.</param>
    /// <param name="ranges">The other.</param>
    private static double SeenThroughShare(WeightedScan scan, Pose2 pose, double[] ranges)
    {
        Point2 forward = pose.Forward;
        double share = 0;
        for (int index = 0; index < scan.Count; index++)
        {
            Point2 fromScanner = pose.Position + scan.Cloud.Echoes[index].Point.Rotated(forward) - scan.Cloud.Origin;
            if (fromScanner.Length < BystanderMetres)
                continue;
            int sector = SectorOf(fromScanner);

            // The neighbours must agree, or an edge would vanish whenever a beam just misses it.
            double before = ranges[(sector + Sectors - 1) % Sectors];
            double after = ranges[(sector + 1) % Sectors];
            double nearest = Math.Min(ranges[sector], Math.Min(before, after));
            if (double.IsFinite(nearest) && nearest > fromScanner.Length + PassedMetres)
                share += scan.Weights[index];
        }

        return share;
    }
}
