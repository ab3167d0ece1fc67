using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// Turns a route into a curve, a small move of one point at a time. A move is made only if the curve stays clear, and
/// costs no more than the route did in any criterion. So it can stop at any moment, and a corner that cannot be rounded
/// stays a corner. A <see cref="Widening"/> may spend a little more.
/// </summary>
internal sealed class Smoother
{
    private const double SpacingMetres = 0.2;
    private const double MinLegMetres = 0.14;
    private const double MinMoveMetres = 2e-4;
    private const int TighteningSweeps = 12;
    private const int FairingSweeps = 150;
    private const int WorkPerPoint = 32;

    // Shares of the way to a point's target. The short step is tried if the long one is refused.
    private const double LongStep = 0.8;
    private const double ShortStep = 0.25;

    private readonly Point2[] points;

    // Of the leg that starts at each point.
    private readonly double[] exposures;
    private readonly SpareCost[] furtherCosts;
    private readonly Surroundings around;
    private readonly ExposureField field;
    private readonly double radius;

    // What earlier moves have saved, and later ones may spend.
    private double spareDistance;
    private double spareExposure;

    public Smoother(Point2[] route, Surroundings around, ExposureField field, double radius)
    {
        this.around = around;
        this.field = field;
        this.radius = radius;
        points = Subdivide(WithoutShortLegs(route), SpacingMetres);
        exposures = [.. points.Zip(points[1..], field.Along)];
        furtherCosts = [.. field.Sources.Criteria.Select(criterion => new SpareCost(criterion, points))];
    }

    /// <summary>The heading with which the vehicle comes to the route's start, if it need not stop there.</summary>
    public double? LeadInYaw { get; init; }

    /// <summary>Null to pass things as closely as the radius allows.</summary>
    public Widening? Widening { get; init; }

    public static Point2[] Smooth(
        Point2[] route,
        Surroundings around,
        ExposureField field,
        double radius,
        Deadline deadline
    ) => new Smoother(route, around, field, radius).Run(deadline);

    public Point2[] Run(Deadline deadline)
    {
        if (Widening is not null)
        {
            spareDistance = Widening.MaxCostShare * SpacingMetres * points.Length;
            spareExposure = Widening.MaxCostShare * exposures.Sum();
            foreach (SpareCost cost in furtherCosts)
                cost.AllowShare(Widening.MaxCostShare);
        }

        for (int sweep = 0; sweep < TighteningSweeps + FairingSweeps; sweep++)
        {
            if (!Sweep(tighten: sweep < TighteningSweeps, deadline))
                break;
        }

        return points;
    }

    public static Point2[] Subdivide(Point2[] route, double spacingMetres)
    {
        List<Point2> points = [route[0]];
        for (int leg = 1; leg < route.Length; leg++)
        {
            Point2 from = route[leg - 1];
            Point2 to = route[leg];
            int parts = (int)Math.Round(from.DistanceTo(to) / spacingMetres);
            for (int part = 1; part < parts; part++)
                points.Add(from.Toward(to, (double)part / parts));
            points.Add(to);
        }

        return [.. points];
    }

    /// <summary>A polished route has crowded points at its corners, and fairing needs them evenly spaced.</summary>
    private Point2[] WithoutShortLegs(Point2[] route)
    {
        List<Point2> kept = [route[0]];
        for (int index = 1; index < route.Length - 1; index++)
        {
            bool isCrowded = kept[^1].DistanceTo(route[index]) < MinLegMetres;
            if (!isCrowded || !CanSkip(kept[^1], route[index], route[index + 1]))
                kept.Add(route[index]);
        }

        return [.. kept, route[^1]];
    }

    /// <summary>With a widening, the little cost that this may add is left to the allowance's margin too.</summary>
    private bool CanSkip(Point2 before, Point2 point, Point2 after)
    {
        bool IsAffordable(Func<Point2, Point2, double> along)
        {
            double added = along(before, after) - along(before, point) - along(point, after);
            return added <= 0 || (Widening is not null && added <= Widening.MaxCostShare * along(before, after));
        }

        bool isAffordable = IsAffordable(field.Along) && field.Sources.Criteria.All(each => IsAffordable(each.Along));
        return isAffordable && around.IsClear(before, after, radius);
    }

    /// <summary>
    /// Tightening pulls each point toward its neighbours, which takes out the roadmap's zigzags but would in the end
    /// cut every bend toward the threat. Fairing evens out the curvature, and leaves a steady bend where it is.
    /// </summary>
    /// <returns>False if time ran out.</returns>
    private bool Sweep(bool tighten, Deadline deadline)
    {
        int workPerSegment = field.WorkPerSegment + furtherCosts.Length * Criterion.WorkPerSegment;
        for (int index = 1; index < points.Length - 1; index++)
        {
            if (deadline.IsSmoothingOverAfter(WorkPerPoint + 2 * workPerSegment))
                return false;
            Point2 target = (points[index - 1] + points[index + 1]) * 0.5;

            // Fairing aims at the cubic through two neighbours on each side. Next to an end there are too few for that.
            if (!tighten && SecondBefore(index) is { } outer && index < points.Length - 2)
            {
                Point2 outerMiddle = (outer + points[index + 2]) * 0.5;
                target += (target - outerMiddle) * (1.0 / 3);
            }

            if (Widening is not null)
                target += Widening.PushAt(points[index], points[index + 1] - points[index - 1]);

            bool isWorthMoving = target.DistanceTo(points[index]) > MinMoveMetres;
            if (isWorthMoving && !TryMove(index, points[index].Toward(target, LongStep)))
                TryMove(index, points[index].Toward(target, ShortStep));
        }

        return true;
    }

    private Point2? SecondBefore(int index)
    {
        if (index >= 2)
            return points[index - 2];
        return LeadInYaw is { } yaw ? points[0] - Point2.Polar(SpacingMetres, yaw) : null;
    }

    private bool TryMove(int index, Point2 to)
    {
        Point2 before = points[index - 1];
        Point2 from = points[index];
        Point2 after = points[index + 1];
        double exposureBefore = field.Along(before, to);
        double exposureAfter = field.Along(to, after);
        double distanceAllowed = spareDistance + before.DistanceTo(from) + from.DistanceTo(after);
        double distanceLeft = distanceAllowed - before.DistanceTo(to) - to.DistanceTo(after);
        double exposureAllowed = spareExposure + exposures[index - 1] + exposures[index];
        double exposureLeft = exposureAllowed - exposureBefore - exposureAfter;
        bool isAffordable = distanceLeft >= 0 && exposureLeft >= 0;
        if (!isAffordable || !around.IsClear(before, to, radius) || !around.IsClear(to, after, radius))
            return false;
        foreach (SpareCost cost in furtherCosts)
        {
            if (!cost.CanAfford(index, to))
                return false;
        }

        foreach (SpareCost cost in furtherCosts)
            cost.Book(index);
        points[index] = to;
        exposures[index - 1] = exposureBefore;
        exposures[index] = exposureAfter;
        spareDistance = distanceLeft;
        spareExposure = exposureLeft;
        return true;
    }
}
