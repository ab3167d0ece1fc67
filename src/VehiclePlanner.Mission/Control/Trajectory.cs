using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>A smoothed path, addressed by the distance along it, and how far the vehicle has come. Progress never goes back.</summary>
internal sealed class Trajectory
{
    // Keeps progress from leaping to a later pass nearby.
    private const double LookAhead = 2;
    private const double SlowestSpeed = 0.1;

    private readonly double[] distances;
    private readonly double[] secondsToGo;
    private readonly double[] exposureToGo;
    private readonly MotionLimits limits;

    public Trajectory(Point2[] points, MotionLimits limits, ExposureField field)
    {
        (Points, Speeds, this.limits) = (points, limits.SpeedProfile(points), limits);
        (distances, secondsToGo, exposureToGo) = (
            new double[points.Length],
            new double[points.Length],
            new double[points.Length]
        );
        for (int at = 1; at < points.Length; at++)
            distances[at] = distances[at - 1] + points[at - 1].DistanceTo(points[at]);
        for (int at = points.Length - 2; at >= 0; at--)
        {
            double turning = at > 0 && Speeds[at] == 0 ? 1 + MotionLimits.BendAt(points, at) / limits.MaxTurnRate : 0;
            secondsToGo[at] =
                secondsToGo[at + 1]
                + turning
                + (distances[at + 1] - distances[at]) / Math.Max((Speeds[at] + Speeds[at + 1]) / 2, SlowestSpeed);
        }

        Stops = [.. Enumerable.Range(1, points.Length - 1).Where(at => Speeds[at] == 0).Select(at => distances[at])];
        Price(field);
    }

    public Point2[] Points { get; }

    public double[] Speeds { get; }

    /// <summary>Where each corner is, and last the end.</summary>
    public double[] Stops { get; }

    public double Length => distances[^1];

    public double Done { get; private set; }

    public double CrossTrack { get; private set; }

    public double ToGo => Length - Done;

    public double SecondsToGo => Interpolate(secondsToGo, Done);

    public double ExposureToGo => Interpolate(exposureToGo, Done);

    public void Price(ExposureField field)
    {
        for (int at = Points.Length - 2; at >= 0; at--)
            exposureToGo[at] = Math.Min(
                exposureToGo[at + 1] + field.Along(Points[at], Points[at + 1]),
                double.MaxValue / 4
            );
    }

    public void Follow(Point2 position)
    {
        double along = Locate(position, Done - LookAhead / 2, Done + LookAhead);
        (Done, CrossTrack) = (Math.Max(Done, along), position.DistanceTo(PointAt(along)));
    }

    /// <summary>The distance along the course, within a range, at which it passes nearest to a position.</summary>
    public double Locate(Point2 position, double from, double to)
    {
        (double best, double nearest) = (from, double.PositiveInfinity);
        for (int at = SegmentAt(from); at < Points.Length - 1 && distances[at] <= to; at++)
        {
            double along = Math.Clamp(
                distances[at]
                    + position.FractionAlong(Points[at], Points[at + 1]) * (distances[at + 1] - distances[at]),
                from,
                to
            );
            if (position.DistanceTo(PointOn(at, along)) is double gap && gap < nearest)
                (best, nearest) = (along, gap);
        }

        return best;
    }

    public Point2 PointAt(double along) => PointOn(SegmentAt(along), along);

    /// <summary>The fastest speed from which the next point's can still be reached.</summary>
    public double SpeedAt(double along)
    {
        int next = SegmentAt(along) + 1;
        double braked = Math.Sqrt(
            Speeds[next] * Speeds[next]
                + 2 * Math.Min(limits.Acceleration, limits.Braking) * Math.Max(distances[next] - along, 0)
        );
        return Math.Min(
            Math.Min(braked, limits.MaxSpeed),
            Math.Max(Math.Max(Speeds[next - 1], Speeds[next]), 2 * SlowestSpeed)
        );
    }

    /// <summary>Whether what is left of the course keeps this much room from every obstacle.</summary>
    public bool IsClearOf(ObstacleSet obstacles, double radius)
    {
        for (int first = SegmentAt(Done), at = first; at < Points.Length - 1; at++)
        {
            if (!obstacles.IsClear(at == first ? PointAt(Done) : Points[at], Points[at + 1], radius))
                return false;
        }

        return true;
    }

    private int SegmentAt(double along)
    {
        int found = Array.BinarySearch(distances, along);
        return Math.Clamp(found < 0 ? ~found - 1 : found, 0, Points.Length - 2);
    }

    private double Share(int segment, double along) =>
        distances[segment + 1] > distances[segment]
            ? Math.Clamp((along - distances[segment]) / (distances[segment + 1] - distances[segment]), 0, 1)
            : 0;

    private Point2 PointOn(int segment, double along) =>
        Points[segment].Toward(Points[segment + 1], Share(segment, along));

    private double Interpolate(double[] values, double along)
    {
        int segment = SegmentAt(along);
        return double.Lerp(values[segment], values[segment + 1], Share(segment, along));
    }
}
