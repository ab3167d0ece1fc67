using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>Where a beam ended, and the unit vector from there back to the scanner.</summary>
internal readonly record struct Echo(Point2 Point, Point2 Facing);

/// <summary>A scan as points in the vehicle's frame at the end of the sweep, in beam order and no closer together than matching needs.</summary>
internal sealed class Cloud(int capacity = LaserScan.MostBeams)
{
    private const double NearestRange = 0.15;
    private const double FarthestRange = 40;
    private const double LeastSpacing = 0.035;

    private readonly Echo[] echoes = new Echo[capacity];

    public int Count { get; private set; }

    public ReadOnlySpan<Echo> Echoes => echoes.AsSpan(0, Count);

    /// <summary>The scanner, in the same frame.</summary>
    public Point2 Origin { get; private set; }

    /// <summary>The angle between neighbouring beams.</summary>
    public double BeamStep { get; private set; }

    /// <param name="scan">The ranges.</param>
    /// <param name="mount">Where the scanner sits.</param>
    /// <param name="motion">During the sweep. Each beam is moved to where the vehicle was when it was fired.</param>
    /// <param name="isOnAHusky">Whether to drop returns from the Husky's own body.</param>
    public Cloud Fill(LaserScan scan, LidarMount mount, Twist motion, bool isOnAHusky)
    {
        (Count, Origin, BeamStep) = (0, mount.Pose.Position, Math.Abs(scan.Step));
        double secondsPerBeam = scan.RateHz > 0 ? BeamStep / Math.Tau / scan.RateHz : 0;
        ReadOnlySpan<float> ranges = scan.Ranges;
        for (int beam = 0; beam < ranges.Length; beam++)
        {
            if (ranges[beam] is not (> (float)NearestRange and < (float)FarthestRange))
                continue;
            double earlier = (beam + 1 - ranges.Length) * secondsPerBeam;
            double turn = motion.TurnRate * earlier;
            Point2 direction = Point2.Polar(1, mount.Pose.Yaw + mount.BearingOf(scan, beam) + turn);
            Point2 point =
                Origin.Rotated(new(1, turn)) + new Point2(motion.Speed * earlier, 0) + direction * ranges[beam];
            if (
                !(isOnAHusky && Husky.Covers(point))
                && (Count == 0 || (point - echoes[Count - 1].Point).LengthSquared > LeastSpacing * LeastSpacing)
            )
                Add(new(point, direction * -1));
        }

        return this;
    }

    public void Add(Echo echo) => echoes[Count++] = echo;

    public Cloud CopyFrom(Cloud other)
    {
        (Count, Origin, BeamStep) = (other.Count, other.Origin, other.BeamStep);
        other.Echoes.CopyTo(echoes);
        return this;
    }

    /// <summary>The unit normal of the surface at an echo; zero for something as thin as a post; null if the neighbours do not tell.</summary>
    public Point2? NormalAt(int index)
    {
        (Point2 point, Point2 facing) = echoes[index];
        double range = point.DistanceTo(Origin);
        double radius = Math.Max(0.16, 2.5 * range * BeamStep);
        int first = index;
        int last = index;
        while (first > 0 && echoes[first - 1].Point.DistanceTo(point) < radius)
            first--;
        while (last + 1 < Count && echoes[last + 1].Point.DistanceTo(point) < radius)
            last++;

        if (last - first < 2)
        {
            if (index == 0 || index == Count - 1)
                return null;
            if (
                echoes[Math.Max(first - 1, 0)].Point.DistanceTo(Origin) > range + radius
                && echoes[Math.Min(last + 1, Count - 1)].Point.DistanceTo(Origin) > range + radius
            )
                return default(Point2);

            // A wall seen at a slant has its echoes far apart, but in line.
            (first, last) = (index - 1, index + 1);
            if (
                point.SquaredDistanceToSegment(echoes[first].Point, echoes[last].Point) > 0.03 * 0.03
                || echoes[first].Point.DistanceTo(echoes[last].Point) > 3
            )
                return null;
        }

        Point2 normal = Point2.Polar(1, LineBearing(Echoes[first..(last + 1)]) + Math.PI / 2);
        return normal.Dot(facing) < 0 ? normal * -1 : normal;
    }

    private static double LineBearing(ReadOnlySpan<Echo> run)
    {
        Point2 mean = default;
        Point2 doubledAngle = default;
        foreach (Echo echo in run)
            mean += echo.Point * (1.0 / run.Length);
        foreach (Echo echo in run)
            doubledAngle += (echo.Point - mean).Rotated(echo.Point - mean);
        return doubledAngle.Bearing / 2;
    }
}
