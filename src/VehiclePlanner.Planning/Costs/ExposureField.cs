using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>The exposure that a set of threats causes on a map. Once prepared it never changes, and any thread may read it.</summary>
internal sealed class ExposureField
{
    private readonly OccupancyGrid map;
    private readonly Threat[] threats;
    private readonly Viewshed?[] viewsheds;
    private readonly double hiddenLevel;
    private int begun;
    private int prepared;

    public ExposureField(OccupancyGrid map, IEnumerable<Threat> threats)
    {
        this.map = map;
        this.threats = [.. threats];
        viewsheds = [.. this.threats.Select(threat => threat.LineOfSight ? new Viewshed(map) : null)];
        hiddenLevel = 1 / map.Area;
        WorkPerSegment = 1 + this.threats.Sum(threat => threat.LineOfSight ? 32 : 4);
    }

    public IReadOnlyList<Threat> Threats => threats;

    /// <summary>Roughly what one arc costs to integrate, in the units of <see cref="Deadline"/>.</summary>
    public int WorkPerSegment { get; }

    /// <summary>Works out what each observer sees. If time runs out it returns false, and the next call carries on.</summary>
    public bool Prepare(Deadline deadline)
    {
        for (; prepared < threats.Length; prepared++)
        {
            if (viewsheds[prepared] is not { } viewshed)
                continue;
            if (begun <= prepared)
                viewshed.Begin(threats[prepared].Position);
            begun = prepared + 1;
            while (!viewshed.IsComplete)
            {
                if (deadline.IsOverAfter(viewshed.Advance()))
                    return false;
            }
        }

        return true;
    }

    /// <summary>Exposure per metre at a point.</summary>
    public double LevelAt(Point2 point)
    {
        Point2 cell = map.ToCells(point);
        double level = 0;
        for (int index = 0; index < threats.Length; index++)
            level +=
                viewsheds[index]?.Sees((int)Math.Floor(cell.X), (int)Math.Floor(cell.Y)) == false
                    ? hiddenLevel
                    : threats[index].LevelAt(point);
        return level;
    }

    public double Along(Point2 from, Point2 to)
    {
        double length = from.DistanceTo(to);
        double sum = 0;
        for (int index = 0; index < threats.Length; index++)
            sum += viewsheds[index] is { } viewshed
                ? AlongInSight(threats[index], viewshed, from, to, length)
                : threats[index].Along(from, to, length);
        return sum;
    }

    private double AlongInSight(Threat threat, Viewshed viewshed, Point2 from, Point2 to, double length)
    {
        double Stretch(bool seen, double start, double end) =>
            seen
                ? threat.Along(from.Toward(to, start), from.Toward(to, end), (end - start) * length)
                : hiddenLevel * (end - start) * length;

        var walk = new CellWalk(map.ToCells(from), map.ToCells(to));
        bool inSight = viewshed.Sees(walk.X, walk.Y);
        double sum = 0;
        double since = 0;
        while (walk.MoveNext())
        {
            if (viewshed.Sees(walk.X, walk.Y) == inSight)
                continue;
            sum += Stretch(inSight, since, walk.Entry);
            (inSight, since) = (!inSight, walk.Entry);
        }

        return sum + Stretch(inSight, since, 1);
    }
}
