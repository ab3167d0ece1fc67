using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>A threat with line of sight. It can be read once it is prepared.</summary>
internal sealed class ObserverTerm(OccupancyGrid map, Threat threat, Viewshed? viewshed) : ExposureTerm
{
    private readonly OccupancyGrid map = map;
    private readonly Threat threat = threat;
    private readonly Threat fromCover = FromCover(threat, 1 / map.Area);

    public override int WorkPerSegment => 32;

    public override bool HasEdges => true;

    public bool IsPrepared => viewshed is { IsComplete: true };

    public Viewshed? ViewshedFor(Threat other, OccupancyGrid otherMap) =>
        IsPrepared && otherMap == map && other.Position == threat.Position ? viewshed : null;

    public Viewshed Begin()
    {
        if (viewshed is null)
        {
            viewshed = new Viewshed(map);
            viewshed.Begin(threat.Position);
        }

        return viewshed;
    }

    public override double LevelAt(Point2 point)
    {
        Point2 inCells = map.ToCells(point);
        bool isSeen = viewshed!.Sees((int)Math.Floor(inCells.X), (int)Math.Floor(inCells.Y));
        return isSeen ? threat.LevelAt(point) : Math.Min(1 / map.Area, threat.LevelAt(point));
    }

    public override bool CostsSameAs(ExposureTerm other) =>
        other is ObserverTerm term && term.map == map && term.threat with { Id = threat.Id } == threat;

    /// <summary>
    /// Cover lowers the level to the hidden one, and never raises it. That is the same threat with its level held
    /// constant out to the distance where it falls to the hidden one.
    /// </summary>
    private static Threat FromCover(Threat threat, double hiddenLevel)
    {
        double radius = Math.Max(threat.MinRadius, Math.Sqrt(threat.Severity / hiddenLevel));
        return threat with { MinRadius = radius, MaxRadius = Math.Max(threat.MaxRadius, radius) };
    }

    /// <summary>
    /// Nothing gives cover off the map, so only the part on it is walked, however long the segment is.
    /// </summary>
    public override double Along(Point2 from, Point2 to, double length)
    {
        Point2 start = map.ToCells(from);
        Point2 end = map.ToCells(to);
        if (map.ContainsCells(start) && map.ContainsCells(end))
            return AlongOnMap(from, to, length, new CellWalk(start, end));

        if (!CellBox.Clip(start, end, map.Width, map.Height, out double enter, out double leave))
            return threat.Along(from, to, length);

        Point2 first = from.Toward(to, enter);
        Point2 last = from.Toward(to, leave);
        var walk = new CellWalk(map.ToCells(first), map.ToCells(last));
        return threat.Along(from, first, enter * length)
            + AlongOnMap(first, last, (leave - enter) * length, walk)
            + threat.Along(last, to, (1 - leave) * length);
    }

    /// <summary>Splits the segment where it enters or leaves the observer's sight, and adds up the stretches.</summary>
    private double AlongOnMap(Point2 from, Point2 to, double length, CellWalk walk)
    {
        double Stretch(bool seen, double start, double end)
        {
            Point2 first = from.Toward(to, start);
            Point2 last = from.Toward(to, end);
            double metres = (end - start) * length;
            return seen ? threat.Along(first, last, metres) : Hidden(fromCover, first, last, metres);
        }

        bool inSight = viewshed!.Sees(walk.X, walk.Y);
        double sum = 0;
        double stretchStart = 0;
        while (walk.MoveNext())
        {
            if (viewshed!.Sees(walk.X, walk.Y) == inSight)
                continue;
            sum += Stretch(inSight, stretchStart, walk.Entry);
            inSight = !inSight;
            stretchStart = walk.Entry;
        }

        return sum + Stretch(inSight, stretchStart, 1);
    }

    private static double Hidden(Threat fromCover, Point2 from, Point2 to, double length)
    {
        // The usual case, which needs no integral: the whole stretch is where the level is constant.
        double squaredRadius = fromCover.MinRadius * fromCover.MinRadius;
        bool isConstant =
            (from - fromCover.Position).LengthSquared < squaredRadius
            && (to - fromCover.Position).LengthSquared < squaredRadius;
        return isConstant ? fromCover.Severity / squaredRadius * length : fromCover.Along(from, to, length);
    }
}
