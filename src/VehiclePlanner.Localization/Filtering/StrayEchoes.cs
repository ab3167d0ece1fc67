using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// Tells drops and dust from thin things. An echo with neighbours in its own scan is believed at once. A lone one is
/// believed if the scans before it had one at the same place.
/// </summary>
/// <remarks>
/// If one beam in a hundred ends on a drop within 3 m, a drop has a given beam for a neighbour 4 times in 10,000, and
/// meets one of a given earlier scan about 5 times in 1,000. It takes two neighbours or three scans to bring that below
/// one false belief in ten minutes.
/// </remarks>
internal sealed class StrayEchoes(LidarMount mount)
{
    // A neighbour is within so many beams, at a range that differs by no more than noise and a slant of 45 degrees.
    private const int NeighbourBeams = 2;
    private const int MinNeighbours = 2;
    private const double RangeNoiseMetres = 0.04;

    // A wall seen almost edge on has its echoes far apart, each a step beyond the last, and in line.
    private const int SlantedBeams = 5;
    private const double MinSlantedStepMetres = 0.02;

    // A broad surface is not remembered, or every drop just in front of a wall would seem to have been there before.
    private const int MinBroadBeams = 8;
    private const double MaxBroadStepMetres = 0.1;

    private const int RememberedScans = 4;
    private const int MinEarlierSightings = 3;

    // How far off the same place may seem: along the beam, and across it by a post's width, odometry and timing.
    private const double SameRangeMetres = 0.05;
    private const double SameAcrossMetres = 0.02;
    private const double SameAcrossRadians = 0.01;
    private const double TimingSeconds = 0.015;

    private readonly bool[] hasSupport = new bool[LaserScan.MaxBeams];

    /// <summary>For each beam, how many earlier scans had an echo there, and the last one counted.</summary>
    private readonly (int Count, int LastScan)[] sightings = new (int, int)[LaserScan.MaxBeams];

    private readonly List<ThinEcho>[] earlier =
    [
        .. Enumerable.Range(0, RememberedScans).Select(_ => new List<ThinEcho>(LaserScan.MaxBeams)),
    ];
    private int oldest;

    /// <param name="scan">The newest scan.</param>
    /// <param name="odometry">The vehicle's pose at that time, in a frame that never jumps.</param>
    /// <param name="turnRate">The vehicle's.</param>
    /// <param name="kinds">Gets <see cref="BeamKind.Stray"/> for each echo that is not believed.</param>
    public void Mark(LaserScan scan, Pose2 odometry, double turnRate, Span<BeamKind> kinds)
    {
        ReadOnlySpan<float> ranges = scan.Ranges;
        for (int beam = 0; beam < ranges.Length; beam++)
            hasSupport[beam] = HasNeighbours(ranges, beam, Math.Abs(scan.Step));
        for (int first = 0; first + SlantedBeams <= ranges.Length; first++)
        {
            if (IsSlantedWall(ranges.Slice(first, SlantedBeams)))
                hasSupport.AsSpan(first, SlantedBeams).Fill(true);
        }

        Pose2 scanner = odometry.ToParent(mount.Pose);
        CountSightings(scan, scanner, turnRate);
        for (int beam = 0; beam < ranges.Length; beam++)
        {
            if (float.IsFinite(ranges[beam]) && !hasSupport[beam] && sightings[beam].Count < MinEarlierSightings)
                kinds[beam] = BeamKind.Stray;
        }

        RememberThinEchoes(scan, scanner, kinds);
    }

    private static bool HasNeighbours(ReadOnlySpan<float> ranges, int beam, double step)
    {
        float range = ranges[beam];
        if (!float.IsFinite(range))
            return false;
        int neighbours = 0;
        int last = Math.Min(beam + NeighbourBeams, ranges.Length - 1);
        for (int other = Math.Max(beam - NeighbourBeams, 0); other <= last; other++)
        {
            double across = range * step * Math.Abs(other - beam);
            if (other != beam && Math.Abs(ranges[other] - range) <= RangeNoiseMetres + across)
                neighbours++;
        }

        return neighbours >= MinNeighbours;
    }

    private static bool IsSlantedWall(ReadOnlySpan<float> run)
    {
        double direction = run[1] > run[0] ? 1 : -1;
        for (int index = 1; index < run.Length; index++)
        {
            double step = direction * (run[index] - run[index - 1]);
            if (!double.IsFinite(step) || step < MinSlantedStepMetres)
                return false;
        }

        // Along a straight wall, the inverse of the range changes evenly from beam to beam.
        for (int index = 1; index + 1 < run.Length; index++)
        {
            double inLine = 2 / (1.0 / run[index - 1] + 1.0 / run[index + 1]);
            if (Math.Abs(run[index] - inLine) > RangeNoiseMetres)
                return false;
        }

        return true;
    }

    private void CountSightings(LaserScan scan, Pose2 scanner, double turnRate)
    {
        sightings.AsSpan(0, scan.Count).Fill((0, -1));
        Point2 intoScannerFrame = Point2.Polar(1, -scanner.Yaw);
        double doubtRadians = SameAcrossRadians + TimingSeconds * Math.Abs(turnRate);
        for (int index = 0; index < RememberedScans; index++)
        {
            foreach (ThinEcho echo in earlier[index])
            {
                Point2 fromScanner = (echo.Point - scanner.Position).Rotated(intoScannerFrame);
                CountSighting(scan, fromScanner, doubtRadians, index, echo.IsBelieved);
            }
        }
    }

    /// <summary>What has been believed stays so, even if a scan or two have missed it.</summary>
    private void CountSighting(LaserScan scan, Point2 fromScanner, double doubtRadians, int scanIndex, bool isBelieved)
    {
        double range = Math.Max(fromScanner.Length, Cloud.MinRangeMetres);
        double centre = mount.BeamAt(scan, fromScanner.Bearing);
        double halfWidth = Math.Max((SameAcrossMetres / range + doubtRadians) / Math.Abs(scan.Step), 1);
        int first = (int)Math.Max(Math.Ceiling(centre - halfWidth), 0);
        int last = (int)Math.Min(Math.Floor(centre + halfWidth), scan.Count - 1);
        ReadOnlySpan<float> ranges = scan.Ranges;
        for (int beam = first; beam <= last; beam++)
        {
            bool isSamePlace = Math.Abs(ranges[beam] - range) <= SameRangeMetres;
            if (!isSamePlace)
                continue;
            ref (int Count, int LastScan) seen = ref sightings[beam];
            if (isBelieved)
                seen.Count = MinEarlierSightings;
            else if (seen.LastScan != scanIndex)
                seen.Count++;
            seen.LastScan = scanIndex;
        }
    }

    private void RememberThinEchoes(LaserScan scan, Pose2 scanner, ReadOnlySpan<BeamKind> kinds)
    {
        List<ThinEcho> thin = earlier[oldest];
        oldest = (oldest + 1) % RememberedScans;
        thin.Clear();
        ReadOnlySpan<float> ranges = scan.Ranges;
        int first = 0;
        for (int end = 1; end <= ranges.Length; end++)
        {
            if (end < ranges.Length && IsOnSurfaceOfLast(ranges, end))
                continue;
            bool isThin = end - first < MinBroadBeams && float.IsFinite(ranges[first]);
            for (int beam = first; isThin && beam < end; beam++)
            {
                Point2 point = scanner.Position + Point2.Polar(ranges[beam], scanner.Yaw + mount.BearingOf(scan, beam));
                thin.Add(new ThinEcho(point, IsBelieved: kinds[beam] != BeamKind.Stray));
            }

            first = end;
        }
    }

    private bool IsOnSurfaceOfLast(ReadOnlySpan<float> ranges, int beam) =>
        hasSupport[beam - 1] && hasSupport[beam] && Math.Abs(ranges[beam] - ranges[beam - 1]) < MaxBroadStepMetres;

    /// <summary>An echo that is no part of a broad surface, in the odometry's frame.</summary>
    private readonly record struct ThinEcho(Point2 Point, bool IsBelieved);
}
