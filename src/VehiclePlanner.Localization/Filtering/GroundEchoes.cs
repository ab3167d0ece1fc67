using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// Finds where a tilted scanner sees the ground. Being low is not enough, since on a long slope a person is below the
/// level of the wheels too. Level ground meets the scan in a straight line across the slope, so only that is taken.
/// </summary>
/// <param name="mount">Where the scanner sits.</param>
/// <param name="scannerHeight">Above the ground, in metres.</param>
internal sealed class GroundEchoes(LidarMount mount, double scannerHeight)
{
    // Nothing nearer than this, or than is driven in this time, is ever taken for ground: there must be room to stop.
    private const double MinRangeMetres = 2;
    private const double MinSecondsAhead = 2;

    /// <summary>A slighter slope may be an error of the estimate.</summary>
    private const double MinSlope = 1 * Angles.Degree;

    /// <summary>How far above the wheels' level the ground may be, since it is uneven and tyres give.</summary>
    private const double MaxHeightMetres = 0.08;

    /// <summary>The line is wider than a person.</summary>
    private const double MinLineMetres = 0.8;

    // How far an echo may be from the line: by the range's noise, and by rough ground that is seen at a low angle.
    private const double MaxOffLineMetres = 0.05;
    private const double MaxOffLineShareOfRange = 0.015;

    /// <summary>A line's echoes are no farther apart than this many widths of a beam, or it has a gap.</summary>
    private const double MaxGapBeams = 12;

    // The sine of the angle by which the line may miss its direction. It is more when the slope is slight or changing.
    private const double MinSkew = 0.25;
    private const double MaxSkew = 0.7;
    private const double SkewDoubts = 2;

    private readonly List<LowEcho> low = new(LaserScan.MaxBeams);

    /// <param name="scan">The newest scan.</param>
    /// <param name="tilt">At that time.</param>
    /// <param name="speed">The vehicle's.</param>
    /// <param name="kinds">Gets <see cref="BeamKind.Ground"/> for each echo from the ground.</param>
    public void Mark(LaserScan scan, in Tilt tilt, double speed, Span<BeamKind> kinds)
    {
        double steepness = tilt.Slope.Length;
        if (steepness < MinSlope)
            return;
        FindLowEchoes(scan, tilt, Math.Max(MinRangeMetres, MinSecondsAhead * Math.Abs(speed)), kinds);

        Point2 uphill = tilt.Slope * (1 / steepness);
        double maxSkew = Math.Clamp(SkewDoubts * tilt.Doubt / steepness, MinSkew, MaxSkew);
        int last = 0;
        for (int first = 0; first < low.Count; first++)
        {
            last = Math.Max(last, first);
            while (last + 1 < low.Count && !IsLongEnough(first, last))
                last++;
            if (!IsLongEnough(first, last))
                continue;
            Point2 line = low[last].Point - low[first].Point;
            bool isAcrossSlope = Math.Abs(line.Dot(uphill)) <= maxSkew * line.Length;
            if (!isAcrossSlope || !IsUnbrokenLine(first, last, Math.Abs(scan.Step)))
                continue;
            for (int index = first; index <= last; index++)
                kinds[low[index].Beam] = BeamKind.Ground;
        }
    }

    private void FindLowEchoes(LaserScan scan, in Tilt tilt, double minRange, ReadOnlySpan<BeamKind> kinds)
    {
        low.Clear();
        for (int beam = 0; beam < scan.Count; beam++)
        {
            float range = scan.Ranges[beam];
            if (!float.IsFinite(range) || range < minRange || kinds[beam] != BeamKind.Plain)
                continue;
            Point2 point = mount.PointOf(scan, beam, range);
            double rise = tilt.RiseAt(point);

            // However great the doubt, a beam that is hardly lower than the scanner has not met the ground.
            double maxHeight = Math.Min(MaxHeightMetres + tilt.Doubt * range, scannerHeight / 2);
            if (scannerHeight + rise <= maxHeight)
                low.Add(new LowEcho(beam, point, range));
        }
    }

    /// <summary>Any two echoes are in line, so it takes three.</summary>
    private bool IsLongEnough(int first, int last) =>
        last - first >= 2 && (low[last].Point - low[first].Point).LengthSquared >= MinLineMetres * MinLineMetres;

    private bool IsUnbrokenLine(int first, int last, double step)
    {
        Point2 from = low[first].Point;
        Point2 line = low[last].Point - from;
        Point2 along = line * (1 / line.Length);
        for (int index = first + 1; index <= last; index++)
        {
            LowEcho echo = low[index];
            double maxGap = MaxGapBeams * echo.Range * step;
            if ((echo.Point - low[index - 1].Point).LengthSquared > maxGap * maxGap)
                return false;
            if (Math.Abs(along.Cross(echo.Point - from)) > MaxOffLineMetres + MaxOffLineShareOfRange * echo.Range)
                return false;
        }

        return true;
    }

    /// <summary>An echo about as low as the wheels, or lower, in the vehicle's frame.</summary>
    private readonly record struct LowEcho(int Beam, Point2 Point, double Range);
}
