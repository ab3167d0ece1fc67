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

    /// <summary>The path's heading is that of a chord, from this far behind to this far ahead.</summary>
    private const double HalfChordMetres = 0.1;

    // One value for each point.
    private readonly double[] distances;
    private readonly double[] secondsToGo;
    private readonly double[] exposureToGo;
    private readonly Waypoint[] waypoints;

    // The same for each further criterion.
    private readonly double[][] furtherToGo;

    private readonly MotionLimits limits;
    private readonly Leg[] legs;
    private int leg;

    public Trajectory(Curve curve, MotionLimits limits, ExposureField field)
    {
        this.limits = limits;
        waypoints = curve.Waypoints;
        Point2[] points = curve.Positions();
        Points = points;
        EndYaw = curve.EndYaw;
        Speeds = limits.SpeedProfile(points, SpeedLimitAt);

        distances = new double[points.Length];
        for (int point = 1; point < points.Length; point++)
            distances[point] = distances[point - 1] + points[point - 1].DistanceTo(points[point]);
        legs = [.. ListLegs()];

        secondsToGo = new double[points.Length];
        SumSeconds();

        exposureToGo = new double[points.Length];
        Price(field);
        furtherToGo = [.. field.Sources.Criteria.Select(SumToGo)];
    }

    public Point2[] Points { get; }

    public double[] Speeds { get; private set; }

    public double? EndYaw { get; }

    /// <summary>
    /// Whether our own controller drives it. Progress then keeps to the present leg, since a path that turns back
    /// passes the same ground twice.
    /// </summary>
    public bool IsDrivenInLegs { get; init; }

    /// <summary>The one that is being driven.</summary>
    public Leg Leg => legs[leg];

    public bool IsOnLastLeg => leg == legs.Length - 1;

    public bool Reverses => Array.Exists(legs, each => each.IsReverse);

    public Point2 End => Points[^1];

    public double Length => distances[^1];

    public double DistanceDone { get; private set; }

    public double DistanceToGo => Length - DistanceDone;

    /// <summary>How far the vehicle is beside the path.</summary>
    public double CrossTrack { get; private set; }

    public double SecondsToGo => Interpolate(secondsToGo, DistanceDone);

    public double ExposureToGo => Interpolate(exposureToGo, DistanceDone);

    /// <summary>What the rest of the path costs, by a place in a list of costs.</summary>
    public double CostToGo(int criterion) =>
        criterion switch
        {
            Criterion.Distance => DistanceToGo,
            Criterion.Exposure => ExposureToGo,
            _ => Interpolate(furtherToGo[criterion - Criterion.FirstFurther], DistanceDone),
        };

    /// <summary>Works out the exposure along the path. Call it again when the threats change.</summary>
    public void Price(ExposureField field)
    {
        for (int point = Points.Length - 2; point >= 0; point--)
        {
            double onSegment = field.Along(Points[point], Points[point + 1]);
            exposureToGo[point] = Math.Min(exposureToGo[point + 1] + onSegment, MaxExposure);
        }
    }

    /// <summary>
    /// Works out the speeds again, for these zones in place of any others. The stops stay as they are.
    /// </summary>
    /// <returns>Whether any speed has changed.</returns>
    public bool ObeySlowZones(ZoneSet zones)
    {
        double LimitAt(int point)
        {
            double reach = limits.Vehicle.Body.TurningRadius;
            double before = zones.MaxSpeedNear(new Segment(Points[point - 1], Points[point]), reach);
            double after = zones.MaxSpeedNear(new Segment(Points[point], Points[point + 1]), reach);
            return Math.Min(SpeedLimitAt(point), Math.Min(before, after));
        }

        double[] speeds = limits.SpeedProfile(Points, LimitAt);
        if (speeds.AsSpan().SequenceEqual(Speeds))
            return false;
        Speeds = speeds;
        SumSeconds();
        return true;
    }

    /// <summary>Moves the progress on to where the vehicle is.</summary>
    public void Follow(Point2 position)
    {
        double from = DistanceDone - SearchBehindMetres;
        double to = DistanceDone + SearchAheadMetres;
        double along = IsDrivenInLegs ? LocateOnLeg(position, from, to) : Locate(position, from, to);
        DistanceDone = Math.Max(DistanceDone, along);
        CrossTrack = position.DistanceTo(PointAt(along));
    }

    public void BeginNextLeg()
    {
        leg++;
        DistanceDone = Math.Max(DistanceDone, Leg.From);
    }

    public double LocateOnLeg(Point2 position, double from, double to) =>
        Locate(position, Math.Clamp(from, Leg.From, Leg.To), Math.Clamp(to, Leg.From, Leg.To));

    /// <summary>The direction of travel at a place on the present leg.</summary>
    public double HeadingAt(double along)
    {
        along = Math.Min(along, Leg.To);
        Point2 ahead = PointAt(Math.Min(along + HalfChordMetres, Leg.To));
        Point2 behind = PointAt(Math.Max(along - HalfChordMetres, Leg.From));
        return (ahead - behind).Bearing;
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

    /// <summary>
    /// How far along the rest of the path first comes this near to an obstacle; null if it never does. A manoeuvre that
    /// we drive ourselves may come nearer, and is left to the collision check.
    /// </summary>
    public double? FirstBlockedBy(ObstacleSet obstacles, double radius)
    {
        Point2 from = PointAt(DistanceDone);
        for (int next = SegmentAt(DistanceDone) + 1; next < Points.Length; next++)
        {
            bool isLeftToTheCheck = IsDrivenInLegs && waypoints[next].IsManoeuvre;
            if (!isLeftToTheCheck && !obstacles.IsClear(from, Points[next], radius))
                return distances[next - 1];
            from = Points[next];
        }

        return null;
    }

    /// <summary>
    /// Whether the rest of the path comes this near to forbidden ground. A manoeuvre may come nearer.
    /// </summary>
    public bool IsBarredBy(ZoneSet zones, double radius)
    {
        Point2 from = PointAt(DistanceDone);
        for (int next = SegmentAt(DistanceDone) + 1; next < Points.Length; next++)
        {
            double needed = waypoints[next].IsManoeuvre ? Math.Min(radius, limits.Vehicle.Body.HalfWidth) : radius;
            if (zones.Border.Clearance(from, Points[next], needed) < needed)
                return true;
            from = Points[next];
        }

        return false;
    }

    private double[] SumToGo(Criterion criterion)
    {
        double[] toGo = new double[Points.Length];
        for (int point = Points.Length - 2; point >= 0; point--)
            toGo[point] = toGo[point + 1] + criterion.Along(Points[point], Points[point + 1]);
        return toGo;
    }

    private void SumSeconds()
    {
        for (int point = Points.Length - 2; point >= 0; point--)
            secondsToGo[point] = secondsToGo[point + 1] + TurningSeconds(point) + DrivingSeconds(point);
    }

    private double SpeedLimitAt(int point)
    {
        bool isReverse = waypoints[point].IsReachedInReverse;
        if (waypoints[point].IsStop || isReverse != waypoints[point + 1].IsReachedInReverse)
            return 0;
        return isReverse ? limits.ReverseSpeed : limits.MaxSpeed;
    }

    private IEnumerable<Leg> ListLegs()
    {
        int first = 0;
        for (int point = 1; point < Points.Length; point++)
        {
            if (Speeds[point] > 0)
                continue;
            yield return new Leg(distances[first], distances[point])
            {
                IsReverse = waypoints[point].IsReachedInReverse,
                BeginsLinedUp = waypoints[first].IsStop,
                EndsExactly = waypoints[point].IsManoeuvre,
            };
            first = point;
        }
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
