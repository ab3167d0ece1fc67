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

    // For each observer, what it sees.
    private readonly Viewshed?[] viewsheds;

    // For each observer, the threat as it is felt on ground that it cannot see.
    private readonly Threat[] fromCover;

    // The most that an observer's level can be on such ground.
    private readonly double hiddenLevel;

    // How many of the threats Prepare has finished.
    private int prepared;

    /// <summary>Takes all the memory that it needs, so that a query on it allocates nothing.</summary>
    public ExposureField(OccupancyGrid map, IEnumerable<Threat> threats)
        : this(map, threats, earlier: null)
    {
        for (int index = 0; index < viewsheds.Length; index++)
        {
            if (this.threats[index].LineOfSight)
                BeginViewshed(index);
        }
    }

    /// <summary>
    /// Leaves the memory for viewsheds to <see cref="Prepare"/>, so that the control loop can call it.
    /// </summary>
    /// <param name="map">Its walls give cover.</param>
    /// <param name="threats">In the map's frame.</param>
    /// <param name="earlier">A prepared field. What an observer sees is taken from it, if it has not moved.</param>
    public ExposureField(OccupancyGrid map, IEnumerable<Threat> threats, ExposureField? earlier)
    {
        this.map = map;
        this.threats = [.. threats];
        hiddenLevel = 1 / map.Area;
        viewsheds = [.. this.threats.Select(threat => earlier?.ViewshedFor(threat, map))];
        fromCover = [.. this.threats.Select(FromCover)];
        WorkPerSegment = 1 + this.threats.Sum(threat => threat.LineOfSight ? WorkPerObserver : WorkPerThreat);
    }

    public IReadOnlyList<Threat> Threats => threats;

    /// <summary>Roughly what one arc costs to integrate, in the units of <see cref="Deadline"/>.</summary>
    public int WorkPerSegment { get; }

    /// <summary>Whether the level jumps anywhere, as it does at the edge of a shadow.</summary>
    public bool HasEdges => Array.Exists(threats, threat => threat.LineOfSight);

    /// <summary>
    /// Whether some observers are taken to see everything, only because their cover is not yet known.
    /// </summary>
    public bool IsProvisional { get; private init; }

    /// <summary>
    /// A field that can be read at once, and never understates this one. It is this field itself if there is nothing
    /// to prepare. Ask for it before another thread begins to prepare this one.
    /// </summary>
    public ExposureField UntilPrepared()
    {
        Threat WithKnownCoverOnly(Threat threat, int index) =>
            threat with
            {
                LineOfSight = viewsheds[index] is { IsComplete: true },
            };

        Threat[] known = [.. threats.Select(WithKnownCoverOnly)];
        return known.SequenceEqual(threats) ? this : new ExposureField(map, known, this) { IsProvisional = true };
    }

    /// <summary>
    /// Works out what each observer sees. If time runs out it returns false, and the next call carries on.
    /// </summary>
    public bool Prepare(Deadline deadline)
    {
        for (; prepared < threats.Length; prepared++)
        {
            if (!threats[prepared].LineOfSight)
                continue;
            Viewshed viewshed = viewsheds[prepared] ?? BeginViewshed(prepared);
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
            double inSight = threats[index].LevelAt(point);
            bool isHidden = viewsheds[index] is { } viewshed && !viewshed.Sees(x, y);
            level += isHidden ? Math.Min(hiddenLevel, inSight) : inSight;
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
                sum += AlongObserved(index, viewshed, from, to, length);
            else
                sum += threats[index].Along(from, to, length);
        }

        return sum;
    }

    /// <summary>Narrows a range of a segment's fractions to where one of its coordinates is from 0 to a size.</summary>
    private static void Clip(double start, double end, int size, ref double enter, ref double leave)
    {
        if (start == end)
        {
            if (start < 0 || start >= size)
                leave = 0;
            return;
        }

        double atZero = -start / (end - start);
        double atSize = (size - start) / (end - start);
        enter = Math.Max(enter, Math.Min(atZero, atSize));
        leave = Math.Min(leave, Math.Max(atZero, atSize));
    }

    private Viewshed? ViewshedFor(Threat threat, OccupancyGrid otherMap)
    {
        if (!threat.LineOfSight || otherMap != map)
            return null;
        for (int index = 0; index < threats.Length; index++)
        {
            if (threats[index].Position == threat.Position && viewsheds[index] is { IsComplete: true } viewshed)
                return viewshed;
        }

        return null;
    }

    private Viewshed BeginViewshed(int index)
    {
        var viewshed = new Viewshed(map);
        viewshed.Begin(threats[index].Position);
        viewsheds[index] = viewshed;
        return viewshed;
    }

    /// <summary>
    /// Cover lowers the level to the hidden one, and never raises it. That is the same threat with its level held
    /// constant out to the distance where it falls to the hidden one.
    /// </summary>
    private Threat FromCover(Threat threat)
    {
        if (!threat.LineOfSight)
            return threat;
        double radius = Math.Max(threat.MinRadius, Math.Sqrt(threat.Severity / hiddenLevel));
        return threat with { MinRadius = radius, MaxRadius = Math.Max(threat.MaxRadius, radius) };
    }

    /// <summary>
    /// Nothing gives cover off the map, so only the part on it is walked, however long the segment is.
    /// </summary>
    private double AlongObserved(int index, Viewshed viewshed, Point2 from, Point2 to, double length)
    {
        Point2 start = map.ToCells(from);
        Point2 end = map.ToCells(to);
        if (map.ContainsCells(start) && map.ContainsCells(end))
            return AlongOnMap(index, viewshed, from, to, length, new CellWalk(start, end));

        double enter = 0;
        double leave = 1;
        Clip(start.X, end.X, map.Width, ref enter, ref leave);
        Clip(start.Y, end.Y, map.Height, ref enter, ref leave);
        Threat threat = threats[index];
        if (!(enter < leave))
            return threat.Along(from, to, length);

        Point2 first = from.Toward(to, enter);
        Point2 last = from.Toward(to, leave);
        var walk = new CellWalk(map.ToCells(first), map.ToCells(last));
        return threat.Along(from, first, enter * length)
            + AlongOnMap(index, viewshed, first, last, (leave - enter) * length, walk)
            + threat.Along(last, to, (1 - leave) * length);
    }

    /// <summary>Splits the segment where it enters or leaves the observer's sight, and adds up the stretches.</summary>
    private double AlongOnMap(int index, Viewshed viewshed, Point2 from, Point2 to, double length, CellWalk walk)
    {
        double Stretch(bool seen, double start, double end)
        {
            Point2 first = from.Toward(to, start);
            Point2 last = from.Toward(to, end);
            double metres = (end - start) * length;
            return seen ? threats[index].Along(first, last, metres) : Hidden(fromCover[index], first, last, metres);
        }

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
