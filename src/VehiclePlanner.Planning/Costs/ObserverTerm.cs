using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// A threat with line of sight. Cover lowers its level to one over the map's area, and never raises it. Until it is
/// prepared it has no cover.
/// </summary>
internal sealed class ObserverTerm : ExposureTerm
{
    // An observer of uncertain position looks from there and from a ring round it, which together have its variance.
    private const int RingEyes = 6;
    private const double RingSigmas = 1.5275;

    private readonly OccupancyGrid map;
    private readonly Threat threat;
    private readonly ExposureTerm inSight;
    private readonly double hiddenLevel;
    private readonly Eye[] eyes;
    private readonly Viewshed?[] viewsheds;

    // The threat as it is felt on hidden ground, if its position is known.
    private readonly ThreatTerm fromCover;

    // Within this of the threat, all hidden ground has the hidden level. Zero if that cannot be said.
    private readonly double squaredEvenRadius;

    // Whether all the viewsheds are complete.
    private bool hasCover;

    /// <param name="map">Its walls and its terrain give cover.</param>
    /// <param name="threat">The observer.</param>
    /// <param name="inSight">Its term if there were no cover.</param>
    /// <param name="targetHeight">Of the vehicle, in metres.</param>
    /// <param name="known">Gives a finished viewshed that will do for an eye, or null.</param>
    public ObserverTerm(
        OccupancyGrid map,
        Threat threat,
        ExposureTerm inSight,
        double targetHeight,
        Func<Eye, Viewshed?> known
    )
    {
        this.map = map;
        this.threat = threat;
        this.inSight = inSight;
        hiddenLevel = 1 / map.Area;
        eyes = [.. EyePositions().Select(position => EyeAt(position, targetHeight))];
        viewsheds = [.. eyes.Select(known)];
        hasCover = !viewsheds.Contains(null);

        // The same threat, with its level held constant out to the distance where it falls to the hidden one.
        double radius = Math.Sqrt(threat.Severity / hiddenLevel);
        double minRadius = Math.Max(threat.MinRadius, radius);
        double maxRadius = Math.Max(threat.MaxRadius, minRadius);
        fromCover = new ThreatTerm(threat with { MinRadius = minRadius, MaxRadius = maxRadius });
        bool isEvenNearby = inSight.PlainThreat is not null && radius >= threat.MinRadius;
        squaredEvenRadius = isEvenNearby ? radius * radius : 0;
    }

    public override int WorkPerSegment => inSight.WorkPerSegment + 16 * eyes.Length;

    public override bool HasEdges => true;

    public override bool IsPrepared => hasCover && inSight.IsPrepared;

    public ExposureTerm InSight => inSight;

    /// <summary>A finished viewshed of this observer's that will do for an eye on the same map, or null.</summary>
    public Viewshed? ViewshedFor(Eye eye) =>
        Array.Find(viewsheds, viewshed => viewshed is { IsComplete: true } && viewshed.Eye.StandsFor(eye));

    public override void TakeMemory()
    {
        inSight.TakeMemory();
        for (int eye = 0; eye < eyes.Length; eye++)
            viewsheds[eye] ??= new Viewshed(map, eyes[eye]);
    }

    public override bool Prepare(Deadline deadline)
    {
        if (!inSight.Prepare(deadline))
            return false;
        for (int eye = 0; eye < eyes.Length; eye++)
        {
            Viewshed viewshed = viewsheds[eye] ??= new Viewshed(map, eyes[eye]);
            while (!viewshed.IsComplete)
            {
                if (deadline.IsOverAfter(viewshed.Advance()))
                    return false;
            }
        }

        hasCover = true;
        return true;
    }

    /// <summary>Whether nothing hides a point from the observer's given position.</summary>
    public bool HasSightOf(Point2 point) => !hasCover || Sees(viewsheds[0], map.ToCells(point));

    public override double LevelAt(Point2 point)
    {
        double level = inSight.LevelAt(point);
        if (!hasCover)
            return level;
        Point2 inCells = map.ToCells(point);
        double sum = 0;
        foreach (Viewshed? viewshed in viewsheds)
            sum += Sees(viewshed, inCells) ? level : Math.Min(hiddenLevel, level);
        return sum / viewsheds.Length;
    }

    /// <summary>
    /// Nothing gives cover off the map, so only the part on it is walked, however long the segment is.
    /// </summary>
    public override double Along(Point2 from, Point2 to, double length)
    {
        if (!hasCover)
            return inSight.Along(from, to, length);
        Point2 start = map.ToCells(from);
        Point2 end = map.ToCells(to);
        if (map.ContainsCells(start) && map.ContainsCells(end))
        {
            if (IsAllAlike(start, end, out bool isSeen))
                return Uniform(isSeen, from, to, length);
            return ByStretches(from, to, length, start, end);
        }

        if (!CellBox.Clip(start, end, map.Width, map.Height, out double enter, out double leave))
            return inSight.Along(from, to, length);
        Point2 first = from.Toward(to, enter);
        Point2 last = from.Toward(to, leave);
        return inSight.Along(from, first, enter * length)
            + ByStretches(first, last, (leave - enter) * length, map.ToCells(first), map.ToCells(last))
            + inSight.Along(last, to, (1 - leave) * length);
    }

    public override bool CostsSameAs(ExposureTerm other) =>
        other is ObserverTerm term
        && term.map == map
        && term.inSight.CostsSameAs(inSight)
        && term.eyes.AsSpan().SequenceEqual(eyes);

    private static bool Sees(Viewshed? viewshed, Point2 inCells) =>
        viewshed!.Sees((int)Math.Floor(inCells.X), (int)Math.Floor(inCells.Y));

    private IEnumerable<Point2> EyePositions()
    {
        yield return threat.Position;
        double radius = RingSigmas * threat.Sigma;
        if (radius < map.Resolution)
            yield break;
        for (int eye = 0; eye < RingEyes; eye++)
        {
            // It is not inside a wall, and to count that it might be would understate what it sees.
            Point2 position = threat.Position + Point2.Polar(radius, (eye + 0.25) * Math.Tau / RingEyes);
            if (!OccupancyGrid.IsSolid(map.At(position)))
                yield return position;
        }
    }

    private Eye EyeAt(Point2 position, double targetHeight)
    {
        double range = threat.Range + (MeanLevel.MaxErrorSigmas + RingSigmas) * threat.Sigma;

        // On a flat map heights change nothing, and so should not cost a new viewshed.
        return map.Heights is null
            ? new Eye(position, Range: range)
            : new Eye(position, threat.Height, targetHeight, range);
    }

    private bool IsAllAlike(Point2 start, Point2 end, out bool isSeen)
    {
        if (!viewsheds[0]!.IsAllAlike(start, end, out isSeen))
            return false;
        for (int eye = 1; eye < viewsheds.Length; eye++)
        {
            if (!viewsheds[eye]!.IsAllAlike(start, end, out bool isSeenToo) || isSeenToo != isSeen)
                return false;
        }

        return true;
    }

    /// <summary>
    /// Splits the segment where it enters or leaves each eye's sight, and takes the mean of the sums.
    /// </summary>
    private double ByStretches(Point2 from, Point2 to, double length, Point2 startInCells, Point2 endInCells)
    {
        double sum = 0;
        foreach (Viewshed? viewshed in viewsheds)
        {
            SightWalk walk = viewshed!.Walk(startInCells, endInCells);
            while (walk.MoveNext())
            {
                double metres = (walk.End - walk.Start) * length;
                sum += Uniform(walk.IsSeen, from.Toward(to, walk.Start), from.Toward(to, walk.End), metres);
            }
        }

        return sum / viewsheds.Length;
    }

    /// <summary>The exposure of a stretch that is wholly seen or wholly hidden.</summary>
    private double Uniform(bool isSeen, Point2 from, Point2 to, double length)
    {
        if (isSeen)
            return inSight.Along(from, to, length);

        // The usual case, which needs no integral.
        bool isEven =
            (from - threat.Position).LengthSquared < squaredEvenRadius
            && (to - threat.Position).LengthSquared < squaredEvenRadius;
        if (isEven)
            return hiddenLevel * length;
        return inSight is UncertainTerm uncertain
            ? uncertain.AlongAtMost(hiddenLevel, from, to, length)
            : fromCover.Along(from, to, length);
    }
}
