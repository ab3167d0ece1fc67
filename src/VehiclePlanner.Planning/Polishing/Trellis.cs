using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// Improves a route in any cost, even one that jumps. Each point may stay or step to either side, and the best of all
/// those routes is found by dynamic programming. The steps then shrink. It needs no derivatives, and is the slower way.
/// </summary>
internal sealed class Trellis : IRouteImprover
{
    /// <summary>To stay, to step left and to step right.</summary>
    private const int Choices = 3;

    // Steps, as shares of the route's length.
    private const double RoughStepShare = 1.0 / 50;
    private const double NearStepShare = 1.0 / 300;
    private const double MinStepShare = 1.0 / 3000;
    private const double StepShrink = 0.6;

    /// <summary>A step that gained this share of the cost is tried again before it shrinks.</summary>
    private const double RepeatShare = 6e-4;

    private const int MaxPasses = 24;
    private const double MinLegs = 12;

    /// <summary>A point must save this share of the cost to be kept or added.</summary>
    private const double WorthOfPoint = 3e-5;

    /// <summary>A point is a corner if the cosine of its turn is below this.</summary>
    private const double CornerCosine = 0.95;

    private const int CornerCuts = 3;
    private const int WorkPerLeg = 16;
    private const int WorkPerBerth = 48;

    private readonly Stage[] stages = GC.AllocateUninitializedArray<Stage>(Choices * IRouteImprover.MaxPoints);
    private Stop[] stops = GC.AllocateUninitializedArray<Stop>(IRouteImprover.MaxPoints);
    private Stop[] rebuilt = GC.AllocateUninitializedArray<Stop>(IRouteImprover.MaxPoints);
    private readonly Point2[] outline = GC.AllocateUninitializedArray<Point2>(IRouteImprover.MaxPoints);
    private int count;
    private int rebuiltCount;
    private Ground ground;
    private double length;
    private double weight;
    private bool isRough;

    // Distance + weight × exposure.
    private double cost;

    public bool TryLoad(in Ground ground, ReadOnlySpan<Point2> route, bool isRough)
    {
        this.ground = ground;
        this.isRough = isRough;
        length = Polyline.Length(route);
        if (route.Length > stops.Length / 2 || length == 0)
            return false;
        count = route.Length;
        for (int index = 0; index < count; index++)
            stops[index] = new Stop(route[index], 0);
        return true;
    }

    public bool TrySettle(double weight)
    {
        this.weight = weight;
        cost = 0;
        for (int index = 1; index < count; index++)
        {
            stops[index].Cost = CostOf(stops[index - 1].Position, stops[index].Position);
            cost += stops[index].Cost;
        }

        double step = length * (isRough ? RoughStepShare : NearStepShare);
        isRough = false;
        for (int pass = 0; pass < MaxPasses && step >= MinStepShare * length; pass++)
        {
            DropSparePoints();
            AddPoints();
            double before = cost;
            if (!TryStep(step, pass))
                return false;
            if (before - cost < RepeatShare * cost)
                step *= StepShrink;
        }

        DropSparePoints();
        return true;
    }

    public ReadOnlySpan<Point2> Outline()
    {
        for (int index = 0; index < count; index++)
        {
            outline[index] = stops[index].Position;
            if (index > 0 && !ground.IsClear(outline[index - 1], outline[index]))
                return [];
        }

        return outline.AsSpan(0, count);
    }

    private double CostOf(Point2 from, Point2 to) =>
        (from.DistanceTo(to) + weight * ground.Field.Along(from, to))
        * ground.Berth.FactorAlong(from, to, ground.Around);

    /// <summary>What a leg costs, or infinity if it is blocked or cannot cost less than <paramref name="toBeat"/>.</summary>
    private double CostIfBelow(Point2 from, Point2 to, double toBeat)
    {
        int forBerth = ground.Berth.Surcharge > 0 ? WorkPerBerth : 0;
        ground.Effort.IsSpentAfter(WorkPerLeg + forBerth + ground.Field.WorkPerSegment);
        double legCost = CostOf(from, to);
        return legCost < toBeat && ground.IsClear(from, to) ? legCost : double.PositiveInfinity;
    }

    private void DropSparePoints()
    {
        int kept = 1;
        for (int index = 1; index < count - 1 && !ground.Effort.IsSpent; index++)
        {
            double toBeat = stops[index].Cost + stops[index + 1].Cost + WorthOfPoint * cost;
            double direct = CostIfBelow(stops[kept - 1].Position, stops[index + 1].Position, toBeat);
            if (double.IsFinite(direct))
            {
                stops[index + 1].Cost = direct;
                continue;
            }

            stops[kept] = stops[index];
            kept++;
        }

        if (ground.Effort.IsSpent)
            return;
        stops[kept] = stops[count - 1];
        count = kept + 1;
    }

    /// <summary>Cuts the corners that are worth it, and gives every long leg a point at which it can bend.</summary>
    private void AddPoints()
    {
        if (count > stops.Length / 4)
            return;
        rebuilt[0] = stops[0];
        rebuiltCount = 1;
        for (int index = 1; index < count && !ground.Effort.IsSpent; index++)
        {
            if (index == count - 1 || !TryCutCorner(index))
                ExtendTo(stops[index]);
        }

        Stop[] old = stops;
        stops = rebuilt;
        rebuilt = old;
        count = rebuiltCount;
        cost = 0;
        for (int index = 1; index < count; index++)
            cost += stops[index].Cost;
    }

    private void ExtendTo(Stop to)
    {
        Point2 from = rebuilt[rebuiltCount - 1].Position;
        if (from.DistanceTo(to.Position) > length / MinLegs)
        {
            Point2 middle = ground.Snap((from + to.Position) * 0.5);
            double first = CostIfBelow(from, middle, double.PositiveInfinity);
            double second = CostIfBelow(middle, to.Position, double.PositiveInfinity);
            if (double.IsFinite(first + second))
            {
                rebuilt[rebuiltCount] = new Stop(middle, first);
                rebuiltCount++;
                to.Cost = second;
            }
        }

        rebuilt[rebuiltCount] = to;
        rebuiltCount++;
    }

    /// <summary>Puts two points in a corner's place, one on each of its legs.</summary>
    private bool TryCutCorner(int index)
    {
        Point2 before = rebuilt[rebuiltCount - 1].Position;
        Point2 corner = stops[index].Position;
        Point2 after = stops[index + 1].Position;
        double toBefore = corner.DistanceTo(before);
        double toAfter = corner.DistanceTo(after);
        double toBeat = stops[index].Cost + stops[index + 1].Cost - WorthOfPoint * cost;
        double price = (stops[index].Cost + stops[index + 1].Cost) / (toBefore + toAfter);
        double cut = Math.Min(toBefore, toAfter);
        for (int attempt = 0; attempt < CornerCuts; attempt++)
        {
            cut /= 3;
            Point2 first = ground.Snap(corner.Toward(before, cut / toBefore));
            Point2 second = ground.Snap(corner.Toward(after, cut / toAfter));
            if (!(price * (2 * cut - first.DistanceTo(second)) > WorthOfPoint * cost))
                return false;
            if (!ground.IsClear(first, second))
                continue;

            double across = CostOf(first, second);
            double entry = CostIfBelow(before, first, toBeat - across);
            double exit = CostIfBelow(second, after, toBeat - across - entry);
            if (!double.IsFinite(exit))
                continue;
            ExtendTo(new Stop(first, entry));
            ExtendTo(new Stop(second, across));
            stops[index + 1].Cost = exit;
            return true;
        }

        return false;
    }

    /// <summary>Takes the best of all routes whose points stay, or move this far to a side.</summary>
    private bool TryStep(double step, int pass)
    {
        stages[0] = new Stage(stops[0].Position, 0, 0);
        for (int index = 1; index < count; index++)
        {
            if (ground.Effort.IsSpent)
                return false;
            Point2 point = stops[index].Position;
            Reach(index, 0, point);
            if (index == count - 1)
                break;
            Point2 aside = WayToMove(index, pass) * step;
            Reach(index, 1, ground.Snap(point + aside));
            Reach(index, 2, ground.Snap(point - aside));
        }

        cost = stages[Choices * (count - 1)].Total;
        int choice = 0;
        for (int index = count - 1; index > 0; index--)
        {
            Stage stage = stages[Choices * index + choice];
            choice = stage.PreviousChoice;
            stops[index] = new Stop(stage.Position, stage.Total - stages[Choices * (index - 1) + choice].Total);
        }

        return double.IsFinite(cost) && !ground.Effort.IsSpent;
    }

    /// <summary>Finds the best way from the start to one choice of one point.</summary>
    private void Reach(int index, int choice, Point2 position)
    {
        int previous = Choices * (index - 1);
        bool stays = choice == 0;
        var best = new Stage(position, stays ? stages[previous].Total + stops[index].Cost : double.PositiveInfinity, 0);
        int previousChoices = index == 1 ? 1 : Choices;
        for (int from = stays ? 1 : 0; from < previousChoices; from++)
        {
            Stage before = stages[previous + from];
            if (!double.IsFinite(before.Total))
                continue;
            double leg = CostIfBelow(before.Position, position, best.Total - before.Total);
            if (double.IsFinite(leg))
                best = new Stage(position, before.Total + leg, from);
        }

        stages[Choices * index + choice] = best;
    }

    /// <summary>A corner also slides along each of its legs in turn, since a leg may lie along an edge.</summary>
    private Point2 WayToMove(int index, int pass)
    {
        Point2 arriving = Direction(stops[index].Position - stops[index - 1].Position);
        Point2 leaving = Direction(stops[index + 1].Position - stops[index].Position);
        bool isCorner = arriving.Dot(leaving) < CornerCosine;
        if (isCorner && pass % 3 != 0)
            return pass % 3 == 1 ? arriving : leaving;
        Point2 ahead = Direction(arriving + leaving);
        return new Point2(-ahead.Y, ahead.X);
    }

    private static Point2 Direction(Point2 leg) => leg == default ? default : leg * (1 / leg.Length);

    /// <summary>A point of the route, and the cost of the leg that ends there.</summary>
    private record struct Stop(Point2 Position, double Cost);

    /// <summary>One choice for a point, and the least cost from the start to it.</summary>
    private readonly record struct Stage(Point2 Position, double Total, int PreviousChoice);
}
