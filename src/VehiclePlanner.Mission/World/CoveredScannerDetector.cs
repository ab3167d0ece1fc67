using VehiclePlanner.Core;
using VehiclePlanner.Localization;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>
/// Notices a scanner that sends scans but cannot see ahead, as under a bag, a leaf or mud. Such scans hold no obstacle,
/// and would otherwise pass for clear ground.
/// </summary>
internal sealed class CoveredScannerDetector(LidarMount mount, Footprint body, double scannerHeight)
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

    /// <summary>Masked beams and stray echoes count neither for a cover nor against one.</summary>
    public void Add(LaserScan scan, ReadOnlySpan<BeamKind> kinds, in Tilt tilt)
    {
        NoteEchoes(scan, kinds, tilt);
        if (haveEchoesVanished || IsBlindAhead(scan, kinds))
            coveredSince ??= scan.Time;
        else
            coveredSince = null;
        CoveredSeconds = scan.Time - (coveredSince ?? scan.Time);
    }

    /// <summary>The ground does vanish between two scans when the vehicle rocks, and so does a ramp ahead.</summary>
    private void NoteEchoes(LaserScan scan, ReadOnlySpan<BeamKind> kinds, in Tilt tilt)
    {
        int echoes = 0;
        int lastingEchoes = 0;
        double dip = scannerHeight / 2;
        double nearestGround = dip / tilt.Slope.Length - mount.Pose.Position.Length;
        for (int beam = 0; beam < scan.Count; beam++)
        {
            float range = scan.Ranges[beam];
            if (!float.IsFinite(range) || kinds[beam] == BeamKind.Stray)
                continue;
            echoes++;
            bool mayBeGround = range > nearestGround && tilt.RiseAt(mount.PointOf(scan, beam, range)) < -dip;
            if (!mayBeGround)
                lastingEchoes++;
        }

        double beams = Math.Max(scan.Count, 1);
        if (echoes / beams > HardlyAnyEchoesShare)
            haveEchoesVanished = false;
        else if (lastEchoShare >= PlentyOfEchoesShare && !tilt.IsRocking)
            haveEchoesVanished = true;
        lastEchoShare = lastingEchoes / beams;
    }

    private bool IsBlindAhead(LaserScan scan, ReadOnlySpan<BeamKind> kinds)
    {
        int watched = 0;
        int blind = 0;
        int blindInARow = 0;
        for (int beam = 0; beam < scan.Count; beam++)
        {
            double bearing = Angles.Wrap(mount.Pose.Yaw + mount.BearingOf(scan, beam));
            bool isWatched = Math.Abs(bearing) <= WatchedRadians;
            bool isBlind = isWatched && IsBlind(scan.Ranges[beam], bearing);
            if (kinds[beam] == BeamKind.Masked || (kinds[beam] == BeamKind.Stray && !isBlind))
                continue;
            if (isWatched)
                watched++;
            if (!isBlind)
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
