using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// Turns a route into a curve, a small move of one point at a time. A move is made only if the curve stays clear, and no longer
/// and no more exposed than the route was. So it can stop at any moment, and a corner that cannot be rounded stays a corner.
/// </summary>
internal sealed class Smoother
{
    private const double Spacing = 0.2;
    private const double LeastMove = 2e-4;
    private const int TighteningSweeps = 12;
    private const int FairingSweeps = 150;

    private readonly Point2[] points;
    private readonly double[] exposures;
    private readonly Surroundings around;
    private readonly ExposureField field;
    private readonly double radius;

    // What earlier moves have saved, and later ones may spend.
    private double spareDistance;
    private double spareExposure;

    private Smoother(Point2[] route, Surroundings around, ExposureField field, double radius)
    {
        (this.around, this.field, this.radius) = (around, field, radius);
        points = [route[0], .. route.Zip(route[1..]).SelectMany(leg => Divide(leg.First, leg.Second))];
        exposures = [.. points.Zip(points[1..], field.Along)];
    }

    public static Point2[] Smooth(
        Point2[] route,
        Surroundings around,
        ExposureField field,
        double radius,
        Deadline deadline
    )
    {
        var smoother = new Smoother(route, around, field, radius);
        for (int sweep = 0; sweep < TighteningSweeps + FairingSweeps; sweep++)
        {
            if (!smoother.Sweep(tighten: sweep < TighteningSweeps, deadline))
                break;
        }

        return smoother.points;
    }

    private static IEnumerable<Point2> Divide(Point2 from, Point2 to)
    {
        int parts = Math.Max((int)Math.Round(from.DistanceTo(to) / Spacing), 1);
        return Enumerable.Range(1, parts).Select(part => part == parts ? to : from.Toward(to, (double)part / parts));
    }

    /// <summary>
    /// Tightening pulls each point toward its neighbours, which takes out the roadmap's zigzags but would in the end cut every
    /// bend toward the threat. Fairing evens out the curvature, and leaves a steady bend where it is.
    /// </summary>
    /// <returns>False if time ran out.</returns>
    private bool Sweep(bool tighten, Deadline deadline)
    {
        for (int at = 1; at < points.Length - 1; at++)
        {
            if (deadline.IsSmoothingOverAfter(32 + 2 * field.WorkPerSegment))
                return false;
            Point2 middle = (points[at - 1] + points[at + 1]) * 0.5;
            Point2 target =
                tighten || at < 2 || at > points.Length - 3
                    ? middle
                    : middle + (middle - (points[at - 2] + points[at + 2]) * 0.5) * (1.0 / 3);
            if (target.DistanceTo(points[at]) > LeastMove && !TryMove(at, points[at].Toward(target, 0.8)))
                TryMove(at, points[at].Toward(target, 0.25));
        }

        return true;
    }

    private bool TryMove(int at, Point2 to)
    {
        (Point2 before, Point2 from, Point2 after) = (points[at - 1], points[at], points[at + 1]);
        (double first, double second) = (field.Along(before, to), field.Along(to, after));
        double distanceLeft =
            spareDistance
            + before.DistanceTo(from)
            + from.DistanceTo(after)
            - before.DistanceTo(to)
            - to.DistanceTo(after);
        double exposureLeft = spareExposure + exposures[at - 1] + exposures[at] - first - second;
        if (
            !(
                distanceLeft >= 0
                && exposureLeft >= 0
                && around.IsClear(before, to, radius)
                && around.IsClear(to, after, radius)
            )
        )
            return false;
        (points[at], exposures[at - 1], exposures[at], spareDistance, spareExposure) = (
            to,
            first,
            second,
            distanceLeft,
            exposureLeft
        );
        return true;
    }
}
