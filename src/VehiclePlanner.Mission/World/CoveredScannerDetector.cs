using VehiclePlanner.Core;
using VehiclePlanner.Localization;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>
/// Notices a scanner that sends scans but cannot see ahead, as under a bag, a leaf or mud. Such scans hold no obstacle,
/// and would otherwise pass for clear ground.
/// </summary>
internal sealed class CoveredScannerDetector(LidarMount mount, Footprint body)
{
    /// <summary>To each side of straight ahead. Farther round, a scanner often sees its own bracket.</summary>
    private const double WatchedRadians = 75 * Angles.Degree;

    /// <summary>A blind wedge this wide hides a post within the braking distance.</summary>
    private const double MaxBlindWedgeRadians = 10 * Angles.Degree;

    /// <summary>For blind beams that are scattered, as behind a mesh or a muddy window.</summary>
    private const double MaxBlindShare = 0.5;

    // A black cover gives no echo at all, and neither does open ground. But surroundings do not vanish between two
    // scans, so a fall from the first share of beams with an echo to the second is taken for a cover.
    private const double PlentyOfEchoesShare = 0.15;
    private const double HardlyAnyEchoesShare = 0.01;

    private double lastEchoShare;
    private bool haveEchoesVanished;
    private double? coveredSince;

    /// <summary>For how long every scan has been blind ahead.</summary>
    public double CoveredSeconds { get; private set; }

    public void Add(LaserScan scan)
    {
        NoteEchoes(scan);
        if (haveEchoesVanished || IsBlindAhead(scan))
            coveredSince ??= scan.Time;
        else
            coveredSince = null;
        CoveredSeconds = scan.Time - (coveredSince ?? scan.Time);
    }

    private void NoteEchoes(LaserScan scan)
    {
        int echoes = 0;
        foreach (float range in scan.Ranges)
        {
            if (float.IsFinite(range))
                echoes++;
        }

        double share = (double)echoes / Math.Max(scan.Count, 1);
        if (share > HardlyAnyEchoesShare)
            haveEchoesVanished = false;
        else if (lastEchoShare >= PlentyOfEchoesShare)
            haveEchoesVanished = true;
        lastEchoShare = share;
    }

    private bool IsBlindAhead(LaserScan scan)
    {
        int watched = 0;
        int blind = 0;
        int blindInARow = 0;
        for (int beam = 0; beam < scan.Count; beam++)
        {
            double bearing = Angles.Wrap(mount.Pose.Yaw + mount.BearingOf(scan, beam));
            bool isWatched = Math.Abs(bearing) <= WatchedRadians;
            if (isWatched)
                watched++;
            if (!isWatched || !IsBlind(scan.Ranges[beam], bearing))
            {
                blindInARow = 0;
                continue;
            }

            blind++;
            blindInARow++;
            if (blindInARow * Math.Abs(scan.Step) >= MaxBlindWedgeRadians)
                return true;
        }

        return blind > MaxBlindShare * watched;
    }

    /// <summary>A beam that could not be measured, or that ended before it left the vehicle, shows nothing.</summary>
    private bool IsBlind(float range, double bearing)
    {
        if (float.IsNaN(range) || range <= Cloud.MinRangeMetres)
            return true;
        return float.IsFinite(range) && body.Covers(mount.Pose.Position + Point2.Polar(range, bearing));
    }
}
