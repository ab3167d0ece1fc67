using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// Frees routes of more than two costs from the roadmap, a point at a time. A move must lower the sum of the route's
/// costs, each as a share of itself, and leave none above what it was on the roadmap. So it can stop at any moment, and
/// every limit and error bound still holds.
/// </summary>
internal sealed class CriteriaPolish(RoutePlanner planner)
{
    /// <summary>Ends the work on a dear cost or a huge front, whatever the budget.</summary>
    private const long MaxWork = 200_000_000;

    private const int WorkPerLeg = 16;

    /// <summary>A point must save this share of the route's costs to be kept, or to be moved.</summary>
    private const double WorthOfPoint = 2e-5;

    /// <summary>The step to the side in each pass, as a share of the way between the two neighbours.</summary>
    private static readonly double[] StepShares = [0.08, 0.04, 0.08, 0.04, 0.02, 0.01];

    private readonly IReadOnlyList<Criterion> criteria = planner.Settings.Criteria;
    private readonly Effort effort = new();

    // By criterion: the costs of the two legs at a point, and of what might take their place.
    private readonly double[] present = new double[Criterion.FirstFurther + planner.Settings.Criteria.Count];
    private readonly double[] tried = new double[Criterion.FirstFurther + planner.Settings.Criteria.Count];
    private Ground ground;

    /// <summary>Each pass goes over all the routes, so that they gain alike if time runs out.</summary>
    /// <returns>False if time ran out.</returns>
    public bool TryRun(List<DraftRoute> routes, in PlanRequest request, Deadline deadline)
    {
        var around = new Surroundings(planner.Clearance, request.Obstacles);
        ground = new Ground(around, request.Exposure, planner.Settings.Radius, effort);
        effort.Begin(deadline);
        effort.Allow(MaxWork);
        foreach (double stepShare in StepShares)
        {
            foreach (DraftRoute route in routes)
                Pass(route, stepShare);
        }

        foreach (DraftRoute route in routes)
            route.Settle();
        return !effort.IsOutOfTime;
    }

    private void Pass(DraftRoute route, double stepShare)
    {
        List<Point2> points = route.Points;
        int index = route.FirstMovable;
        while (index < points.Count - 1 && !effort.IsSpent)
        {
            Point2 before = points[index - 1];
            Point2 after = points[index + 1];
            Price([before, points[index], after], present);
            if (TryReplace(route, index, [before, after], -WorthOfPoint))
            {
                points.RemoveAt(index);
                continue;
            }

            // The step toward the straight line is the likelier to gain.
            Point2 aside = (after - before).Rotated(new Point2(0, stepShare));
            if (aside.Dot(points[index] - before) > 0)
                aside *= -1;
            if (!TryMove(route, index, aside))
                TryMove(route, index, aside * -1);
            index++;
        }
    }

    private bool TryMove(DraftRoute route, int index, Point2 step)
    {
        Point2 moved = ground.Snap(route.Points[index] + step);
        if (!TryReplace(route, index, [route.Points[index - 1], moved, route.Points[index + 1]], WorthOfPoint))
            return false;
        route.Points[index] = moved;
        return true;
    }

    /// <summary>Books the saving if this stretch may take the place of the two legs at a point.</summary>
    private bool TryReplace(DraftRoute route, int index, ReadOnlySpan<Point2> stretch, double leastGain)
    {
        Price(stretch, tried);
        double gain = 0;
        for (int criterion = 0; criterion < tried.Length; criterion++)
        {
            double saving = present[criterion] - tried[criterion];
            if (!(route.Saved[criterion] + saving >= 0))
                return false;
            if (route.Costs[criterion] > 0)
                gain += saving / route.Costs[criterion];
        }

        if (gain < leastGain || !KeepsItsRoom(stretch, [stretch[0], route.Points[index], stretch[^1]]))
            return false;
        for (int criterion = 0; criterion < tried.Length; criterion++)
            route.Saved[criterion] += present[criterion] - tried[criterion];
        return true;
    }

    /// <summary>A body passes slowly where it cannot turn, so a route that has room to turn keeps it.</summary>
    private bool KeepsItsRoom(ReadOnlySpan<Point2> stretch, ReadOnlySpan<Point2> replaced)
    {
        double turningClearance = planner.Settings.TurningClearance;
        bool hasRoomToTurn = turningClearance > ground.Radius && IsClear(replaced, turningClearance);
        return IsClear(stretch, hasRoomToTurn ? turningClearance : ground.Radius);
    }

    private bool IsClear(ReadOnlySpan<Point2> stretch, double radius)
    {
        for (int index = 1; index < stretch.Length; index++)
        {
            if (!ground.Around.IsClear(stretch[index - 1], stretch[index], radius))
                return false;
        }

        return true;
    }

    private void Price(ReadOnlySpan<Point2> stretch, double[] costs)
    {
        Array.Clear(costs);
        for (int index = 1; index < stretch.Length; index++)
        {
            Point2 from = stretch[index - 1];
            Point2 to = stretch[index];
            costs[Criterion.Distance] += from.DistanceTo(to);
            costs[Criterion.Exposure] += ground.Field.Along(from, to);
            for (int further = 0; further < criteria.Count; further++)
                costs[Criterion.FirstFurther + further] += criteria[further].Along(from, to);
            effort.IsSpentAfter(WorkPerLeg + ground.Field.WorkPerSegment + criteria.Count * Criterion.WorkPerSegment);
        }
    }
}
