using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// Sorts the beams of each scan, and makes of it one scan for obstacles and one for matching. A reading that is left
/// out becomes NaN, which is neither an echo nor clear ground. docs/perception.md has the rules.
/// </summary>
/// <param name="mount">Where the scanner sits.</param>
/// <param name="scannerHeight">Above the ground, in metres.</param>
/// <param name="mayIgnoreGround">Whether what looks like ground is also left out of <see cref="Believed"/>.</param>
internal sealed class ScanFilter(LidarMount mount, double scannerHeight, bool mayIgnoreGround)
{
    /// <summary>Drops do not echo from farther off. A lone echo there is a post, which helps matching.</summary>
    private const double MaxDropRangeMetres = 5;

    /// <summary>A beam that ends this much higher than usual may have passed over a wall of the map.</summary>
    private const double MaxMatchedRiseMetres = 0.5;

    /// <summary>A beam with no echo is judged at this range, out to which mapping takes it for open ground.</summary>
    private const double OpenRangeMetres = 8;

    private readonly StrayEchoes strays = new(mount);
    private readonly GroundEchoes ground = new(mount, scannerHeight);
    private readonly BeamKind[] kinds = new BeamKind[LaserScan.MaxBeams];

    /// <summary>The scan with only those echoes that are taken for things.</summary>
    public LaserScan Believed { get; } = new();

    /// <summary>The scan with only those readings that a map of walls can explain.</summary>
    public LaserScan ForMatching { get; } = new();

    /// <summary>
    /// While a map is built, a beam that may have passed over a wall is left out, or it would wear that wall away.
    /// Otherwise its echo is kept: on a bump it may be all that tells how far the vehicle has come.
    /// </summary>
    public bool IsMapping { get; set; }

    public ReadOnlySpan<BeamKind> Kinds => kinds.AsSpan(0, Believed.Count);

    /// <param name="scan">The newest scan. Its masked beams are set to NaN.</param>
    /// <param name="odometry">The vehicle's pose at that time, in a frame that never jumps.</param>
    /// <param name="motion">The vehicle's.</param>
    /// <param name="tilt">The vehicle's.</param>
    public void Add(LaserScan scan, Pose2 odometry, Twist motion, in Tilt tilt)
    {
        Array.Clear(kinds, 0, scan.Count);
        Mask(scan);
        strays.Mark(scan, odometry, motion.TurnRate, kinds);
        ground.Mark(scan, tilt, motion.Speed, kinds);

        Believed.CopyFrom(scan);
        ForMatching.CopyFrom(scan);
        for (int beam = 0; beam < scan.Count; beam++)
        {
            bool isStray = kinds[beam] == BeamKind.Stray;
            bool isGround = kinds[beam] == BeamKind.Ground;
            if (isStray || (isGround && mayIgnoreGround))
                Believed.Ranges[beam] = float.NaN;
            if (isGround || (isStray && scan.Ranges[beam] < MaxDropRangeMetres))
                ForMatching.Ranges[beam] = float.NaN;
        }

        if (tilt.IsRocking)
            LeaveOutHighBeams(ForMatching, tilt);
    }

    private void Mask(LaserScan scan)
    {
        for (int beam = 0; beam < scan.Count; beam++)
        {
            if (!mount.IsMasked(scan, beam))
                continue;
            kinds[beam] = BeamKind.Masked;
            scan.Ranges[beam] = float.NaN;
        }
    }

    private void LeaveOutHighBeams(LaserScan scan, in Tilt tilt)
    {
        for (int beam = 0; beam < scan.Count; beam++)
        {
            float range = scan.Ranges[beam];
            if (float.IsFinite(range) && !IsMapping)
                continue;
            Point2 end = mount.PointOf(scan, beam, float.IsFinite(range) ? range : OpenRangeMetres);
            if (tilt.RiseOverGroundAt(end) > MaxMatchedRiseMetres)
                scan.Ranges[beam] = float.NaN;
        }
    }
}
