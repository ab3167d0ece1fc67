using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>
/// A smoothed path with its speeds, and how far the vehicle has come along it. A place on it is given by its distance
/// from the start, called <c>along</c>. Progress never goes back.
/// </summary>
internal sealed class Trajectory
{
    // The vehicle is looked for only this near its progress, which therefore cannot leap to a later pass nearby.
    private const double SearchAheadMetres = 2;
    private const double SearchBehindMetres = 1;

    // In metres a second. A segment between two stops has zero speed at both ends, and yet must be driven.
    private const double MinAverageSpeed = 0.1;
    private const double MinPeakSpeed = 0.2;

    /// <summary>What a corner takes besides the turn itself.</summary>
    private const double CornerSeconds = 1;

    /// <summary>Keeps a sum finite, so that it can still be interpolated.</summary>
    private const double MaxExposure = double.MaxValue / 4;

    // One value for each point.
    private readonly double[] distances;
    private readonly double[] secondsToGo;
    private readonly double[] exposureToGo;
    private readonly MotionLimits limits;

    public Trajectory(Point2[] points, MotionLimits limits, ExposureField field)
    {
        this.limits = limits;
        Points = points;
        Speeds = limits.SpeedProfile(points);

        distances = new double[points.Length];
        List<double> stops = [];
        for (int point = 1; point < points.Length; point++)
        {
            distances[point] = distances[point - 1] + points[point - 1].DistanceTo(points[point]);
            if (Speeds[point] == 0)
                stops.Add(distances[point]);
        }

        Stops = [.. stops];
        secondsToGo = new double[points.Length];
        for (int point = points.Length - 2; point >= 0; point--)
            secondsToGo[point] = secondsToGo[point + 1] + TurningSeconds(point) + DrivingSeconds(point);

        exposureToGo = new double[points.Length];
        Price(field);
    }

    public Point2[] Points { get; }

    public double[] Speeds { get; }

    /// <summary>How far along each corner is, and last the end.</summary>
    public double[] Stops { get; }

    public Point2 End => Points[^1];

    public double Length => distances[^1];

    public double DistanceDone { get; private set; }

    public double DistanceToGo => Length - DistanceDone;

    /// <summary>How far the vehicle is beside the path.</summary>
    public double CrossTrack { get; private set; }

    public double SecondsToGo => Interpolate(secondsToGo, DistanceDone);

    public double ExposureToGo => Interpolate(exposureToGo, DistanceDone);

    /// <summary>Works out the exposure along the path. Call it again when the threats change.</summary>
    public void Price(ExposureField field)
    {
        for (int point = Points.Length - 2; point >= 0; point--)
        {
            double onSegment = field.Along(Points[point], Points[point + 1]);
            exposureToGo[point] = Math.Min(exposureToGo[point + 1] + onSegment, MaxExposure);
        }
    }

    /// <summary>Moves the progress on to where the vehicle is.</summary>
    public void Follow(Point2 position)
    {
        double along = Locate(position, DistanceDone - SearchBehindMetres, DistanceDone + SearchAheadMetres);
        DistanceDone = Math.Max(DistanceDone, along);
        CrossTrack = position.DistanceTo(PointAt(along));
    }

    /// <summary>The distance along the path, within a range, at which it passes nearest to a position.</summary>
    public double Locate(Point2 position, double from, double to)
    {
        double bestAlong = from;
        double bestGap = double.PositiveInfinity;
        for (int segment = SegmentAt(from); segment < Points.Length - 1 && distances[segment] <= to; segment++)
        {
            double fraction = position.FractionAlong(Points[segment], Points[segment + 1]);
            double along = Math.Clamp(distances[segment] + fraction * SegmentLength(segment), from, to);
            double gap = position.DistanceTo(PointOn(segment, along));
            if (gap < bestGap)
            {
                bestAlong = along;
                bestGap = gap;
            }
        }

        return bestAlong;
    }

    public Point2 PointAt(double along) => PointOn(SegmentAt(along), along);

    /// <summary>The fastest speed from which the next point's can still be reached.</summary>
    public double SpeedAt(double along)
    {
        int next = SegmentAt(along) + 1;
        double deceleration = Math.Min(limits.Acceleration, limits.Braking);
        double distanceToNext = Math.Max(distances[next] - along, 0);
        double canBrakeFrom = Math.Sqrt(Speeds[next] * Speeds[next] + 2 * deceleration * distanceToNext);
        double segmentPeak = Math.Max(Math.Max(Speeds[next - 1], Speeds[next]), MinPeakSpeed);
        return Math.Min(Math.Min(canBrakeFrom, limits.MaxSpeed), segmentPeak);
    }

    /// <summary>Whether what is left of the path keeps this much room from every obstacle.</summary>
    public bool IsClearOf(ObstacleSet obstacles, double radius)
    {
        Point2 from = PointAt(DistanceDone);
        for (int next = SegmentAt(DistanceDone) + 1; next < Points.Length; next++)
        {
            if (!obstacles.IsClear(from, Points[next], radius))
                return false;
            from = Points[next];
        }

        return true;
    }

    private double TurningSeconds(int point)
    {
        bool isCorner = point > 0 && Speeds[point] == 0;
        return isCorner ? CornerSeconds + MotionLimits.BendAt(Points, point) / limits.MaxTurnRate : 0;
    }

    private double DrivingSeconds(int segment)
    {
        double averageSpeed = (Speeds[segment] + Speeds[segment + 1]) / 2;
        return SegmentLength(segment) / Math.Max(averageSpeed, MinAverageSpeed);
    }

    private double SegmentLength(int segment) => distances[segment + 1] - distances[segment];

    private int SegmentAt(double along)
    {
        // Where there is no exact match, the search gives the complement of the next index.
        int found = Array.BinarySearch(distances, along);
        int segment = found < 0 ? ~found - 1 : found;
        return Math.Clamp(segment, 0, Points.Length - 2);
    }

    private double FractionOf(int segment, double along)
    {
        double length = SegmentLength(segment);
        return length > 0 ? Math.Clamp((along - distances[segment]) / length, 0, 1) : 0;
    }

    private Point2 PointOn(int segment, double along) =>
        Points[segment].Toward(Points[segment + 1], FractionOf(segment, along));

    private double Interpolate(double[] values, double along)
    {
        int segment = SegmentAt(along);
        return double.Lerp(values[segment], values[segment + 1], FractionOf(segment, along));
    }
}
