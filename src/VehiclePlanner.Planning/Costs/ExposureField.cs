using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// The exposure that a set of threats causes on a map. Once prepared it never changes, and any thread may read it.
/// </summary>
internal sealed class ExposureField
{
    // In the units of Deadline. An observer is dearer, since every cell along the segment is looked up.
    private const int WorkPerThreat = 4;
    private const int WorkPerObserver = 32;

    private readonly OccupancyGrid map;
    private readonly Threat[] threats;
    private readonly Viewshed?[] viewsheds;

    // The level on ground that an observer cannot see.
    private readonly double hiddenLevel;

    // How many of the threats Prepare has begun, and how many it has finished.
    private int begun;
    private int prepared;

    public ExposureField(OccupancyGrid map, IEnumerable<Threat> threats)
    {
        this.map = map;
        this.threats = [.. threats];
        viewsheds = [.. this.threats.Select(threat => threat.LineOfSight ? new Viewshed(map) : null)];
        hiddenLevel = 1 / map.Area;
        WorkPerSegment = 1 + this.threats.Sum(threat => threat.LineOfSight ? WorkPerObserver : WorkPerThreat);
    }

    public IReadOnlyList<Threat> Threats => threats;

    /// <summary>Roughly what one arc costs to integrate, in the units of <see cref="Deadline"/>.</summary>
    public int WorkPerSegment { get; }

    /// <summary>
    /// Works out what each observer sees. If time runs out it returns false, and the next call carries on.
    /// </summary>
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
        Point2 inCells = map.ToCells(point);
        int x = (int)Math.Floor(inCells.X);
        int y = (int)Math.Floor(inCells.Y);
        double level = 0;
        for (int index = 0; index < threats.Length; index++)
        {
            bool isHidden = viewsheds[index] is { } viewshed && !viewshed.Sees(x, y);
            level += isHidden ? hiddenLevel : threats[index].LevelAt(point);
        }

        return level;
    }

    /// <summary>The exposure of a straight segment.</summary>
    public double Along(Point2 from, Point2 to)
    {
        double length = from.DistanceTo(to);
        double sum = 0;
        for (int index = 0; index < threats.Length; index++)
        {
            if (viewsheds[index] is { } viewshed)
                sum += AlongInSight(threats[index], viewshed, from, to, length);
            else
                sum += threats[index].Along(from, to, length);
        }

        return sum;
    }

    /// <summary>Splits the segment where it enters or leaves the observer's sight, and adds up the stretches.</summary>
    private double AlongInSight(Threat threat, Viewshed viewshed, Point2 from, Point2 to, double length)
    {
        double Stretch(bool seen, double start, double end) =>
            seen
                ? threat.Along(from.Toward(to, start), from.Toward(to, end), (end - start) * length)
                : hiddenLevel * (end - start) * length;

        var walk = new CellWalk(map.ToCells(from), map.ToCells(to));
        bool inSight = viewshed.Sees(walk.X, walk.Y);
        double sum = 0;
        double stretchStart = 0;
        while (walk.MoveNext())
        {
            if (viewshed.Sees(walk.X, walk.Y) == inSight)
                continue;
            sum += Stretch(inSight, stretchStart, walk.Entry);
            inSight = !inSight;
            stretchStart = walk.Entry;
        }

        return sum + Stretch(inSight, stretchStart, 1);
    }
}
