using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// A scan as points in the vehicle's frame at the end of the sweep, in beam order and no closer together than
/// matching needs.
/// </summary>
internal sealed class Cloud(int capacity = LaserScan.MaxBeams)
{
    // Outside these a reading is the scanner's own window, or a log's way to say that no echo came.
    public const float MinRangeMetres = 0.15f;
    private const float MaxRangeMetres = 40;

    /// <summary>Somewhat under the finest grid's cell. Closer echoes would cost time and tell no more.</summary>
    private const double MinSpacingMetres = 0.035;

    // A normal is fitted to the echoes within this distance, or far out within this many beams to each side.
    private const double MinNeighbourhoodMetres = 0.16;
    private const double NeighbourhoodBeams = 2.5;

    /// <summary>Any two echoes lie in line, so it takes three to show a surface.</summary>
    private const int MinEchoesForNormal = 3;

    // Three echoes that are far apart show one wall if they are this straight, and span no more than this.
    private const double MaxSlantedWallBendMetres = 0.03;
    private const double MaxSlantedWallSpanMetres = 3;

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
    /// <param name="body">Echoes from within it are dropped. Null if it is not known.</param>
    public Cloud Fill(LaserScan scan, LidarMount mount, Twist motion, Footprint? body)
    {
        Count = 0;
        Origin = mount.Pose.Position;
        BeamStep = Math.Abs(scan.Step);
        double secondsPerBeam = scan.RateHz > 0 ? BeamStep / Math.Tau / scan.RateHz : 0;
        ReadOnlySpan<float> ranges = scan.Ranges;
        for (int beam = 0; beam < ranges.Length; beam++)
        {
            if (ranges[beam] is not (> MinRangeMetres and < MaxRangeMetres))
                continue;

            // Time counts from the last beam, so it is negative. The turn is small: its cosine is 1, its sine itself.
            double firedAt = (beam + 1 - ranges.Length) * secondsPerBeam;
            double turn = motion.TurnRate * firedAt;
            Point2 scanner = Origin.Rotated(new Point2(1, turn)) + new Point2(motion.Speed * firedAt, 0);
            Point2 direction = Point2.Polar(1, mount.Pose.Yaw + mount.BearingOf(scan, beam) + turn);
            Point2 point = scanner + direction * ranges[beam];

            bool isOwnBody = body is not null && body.Covers(point);
            if (!isOwnBody && IsApartFromLast(point))
                Add(new Echo(point, direction * -1));
        }

        return this;
    }

    /// <summary>Moves the echoes of a tilted scanner to where a map has them.</summary>
    public void Level(in Tilt tilt)
    {
        Origin = tilt.FromAbove(Origin);
        for (int index = 0; index < Count; index++)
            echoes[index] = echoes[index] with { Point = tilt.FromAbove(echoes[index].Point) };
    }

    public void Add(Echo echo)
    {
        echoes[Count] = echo;
        Count++;
    }

    public Cloud CopyFrom(Cloud other)
    {
        Count = other.Count;
        Origin = other.Origin;
        BeamStep = other.BeamStep;
        other.Echoes.CopyTo(echoes);
        return this;
    }

    /// <summary>
    /// The unit normal of the surface at an echo; zero for something as thin as a post; null if the neighbours do not
    /// tell.
    /// </summary>
    public Point2? NormalAt(int index)
    {
        Point2 point = echoes[index].Point;
        double range = point.DistanceTo(Origin);
        double radius = Math.Max(MinNeighbourhoodMetres, NeighbourhoodBeams * range * BeamStep);
        int first = index;
        int last = index;
        while (first > 0 && echoes[first - 1].Point.DistanceTo(point) < radius)
            first--;
        while (last + 1 < Count && echoes[last + 1].Point.DistanceTo(point) < radius)
            last++;

        if (last - first + 1 >= MinEchoesForNormal)
            return FitNormal(index, first, last);
        if (index == 0 || index == Count - 1)
            return null;

        // A post stands in front of what is seen on both sides of it.
        double rangeBefore = echoes[Math.Max(first - 1, 0)].Point.DistanceTo(Origin);
        double rangeAfter = echoes[Math.Min(last + 1, Count - 1)].Point.DistanceTo(Origin);
        if (rangeBefore > range + radius && rangeAfter > range + radius)
            return default(Point2);

        // A wall seen at a slant has its echoes far apart, but in line.
        Point2 before = echoes[index - 1].Point;
        Point2 after = echoes[index + 1].Point;
        double squaredBend = point.SquaredDistanceToSegment(before, after);
        bool isBent = squaredBend > MaxSlantedWallBendMetres * MaxSlantedWallBendMetres;
        if (isBent || before.DistanceTo(after) > MaxSlantedWallSpanMetres)
            return null;
        return FitNormal(index, index - 1, index + 1);
    }

    /// <summary>The direction of the line that fits some echoes best.</summary>
    private static double LineBearing(ReadOnlySpan<Echo> run)
    {
        Point2 mean = default;
        foreach (Echo echo in run)
            mean += echo.Point * (1.0 / run.Length);

        // Doubling each offset's angle makes the two ends of the line add up instead of cancelling.
        Point2 doubledAngle = default;
        foreach (Echo echo in run)
        {
            Point2 offset = echo.Point - mean;
            doubledAngle += offset.Rotated(offset);
        }

        return doubledAngle.Bearing / 2;
    }

    /// <summary>The normal of a run of echoes, on the side from which one of them was seen.</summary>
    private Point2 FitNormal(int index, int first, int last)
    {
        Point2 normal = Point2.Polar(1, LineBearing(Echoes[first..(last + 1)]) + Math.PI / 2);
        return normal.Dot(echoes[index].Facing) < 0 ? normal * -1 : normal;
    }

    private bool IsApartFromLast(Point2 point) =>
        Count == 0 || (point - echoes[Count - 1].Point).LengthSquared > MinSpacingMetres * MinSpacingMetres;
}
