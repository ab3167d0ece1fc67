namespace VehiclePlanner.Maps;

/// <summary>
/// Zones that have been checked, ready to be asked about. It never changes, and is compared by reference.
/// </summary>
internal sealed class ZoneSet
{
    /// <summary>The edges of each zone, in the order of <see cref="All"/>.</summary>
    private readonly SegmentTree[] outlines;

    /// <exception cref="InputException">A zone is malformed, or there are too many.</exception>
    public ZoneSet(IEnumerable<Zone> zones)
    {
        All = [.. zones.Select(zone => zone with { Polygon = Polygons.WithoutRepeats(zone.Polygon) })];
        Check(All);
        outlines = Array.ConvertAll(All, zone => new SegmentTree(Polygons.Edges(zone.Polygon)));
        Border = new ZoneBorder(All);
        KeepOuts = [.. All.Where(zone => zone.Kind == ZoneKind.KeepOut).Select(zone => (zone, new ZoneBorder([zone])))];
    }

    private ZoneSet(ZoneSet exact, double margin)
    {
        All = exact.All;
        outlines = exact.outlines;
        Border = new ZoneBorder(exact.Border, margin);
        KeepOuts = exact.KeepOuts;
    }

    public static ZoneSet None { get; } = new([]);

    public Zone[] All { get; }

    /// <summary>Of the keep-out and keep-in zones together.</summary>
    public ZoneBorder Border { get; }

    /// <summary>Each keep-out zone with the border that it would have alone, which is never widened.</summary>
    public (Zone Zone, ZoneBorder Border)[] KeepOuts { get; }

    /// <summary>The same zones, with forbidden ground that reaches this many metres farther.</summary>
    public ZoneSet Widened(double margin) => new(this, margin);

    /// <summary>The least speed of the slow zones within reach of a segment; infinite if there is none.</summary>
    public double MaxSpeedNear(Segment segment, double reach)
    {
        double limit = double.PositiveInfinity;
        for (int zone = 0; zone < All.Length; zone++)
        {
            bool isSlower = All[zone].Kind == ZoneKind.Slow && All[zone].MaxSpeed < limit;
            if (isSlower && DistanceTo(zone, segment, reach) < reach)
                limit = All[zone].MaxSpeed;
        }

        return limit;
    }

    /// <summary>
    /// How far a segment is from one zone, or <paramref name="enough"/> if it is farther. Zero inside.
    /// </summary>
    public double DistanceTo(int zone, Segment segment, double enough) =>
        outlines[zone].Encloses(segment.From) ? 0 : outlines[zone].DistanceTo(segment, enough);

    /// <summary>
    /// The zone that forbids a point, or else the one whose edge is nearest. The border must not be empty.
    /// </summary>
    public Zone NearestBarrier(Point2 point)
    {
        int[] barriers = [.. Enumerable.Range(0, All.Length).Where(index => All[index].IsBarrier)];
        int around = Array.FindIndex(barriers, index => IsKeepOutAround(index, point));
        if (around >= 0)
            return All[barriers[around]];
        if (Border.IsOutsideKeepIns(point))
            barriers = Array.FindAll(barriers, index => All[index].Kind == ZoneKind.KeepIn);
        var place = new Segment(point, point);
        return All[barriers.MinBy(index => outlines[index].DistanceTo(place, double.PositiveInfinity))];
    }

    /// <summary>
    /// Where a point is that has too little room, as "inside the keep-out zone 'pond'". Null if the zones leave enough.
    /// </summary>
    public string? Objection(Point2 point, double neededMetres)
    {
        double gap = Border.Clearance(point, point, neededMetres);
        if (gap >= neededMetres)
            return null;
        Zone zone = NearestBarrier(point);
        if (Border.Forbids(point))
            return zone.Kind == ZoneKind.KeepOut ? $"inside {zone.Title}" : $"outside {zone.Title}";
        double distance = Math.Max(gap + Border.Margin, 0);
        double needed = neededMetres + Border.Margin;
        return $"{distance:0.00} m from the edge of {zone.Title}, and the vehicle needs {needed:0.00} m";
    }

    private static void Check(Zone[] zones)
    {
        if (zones.Length > ZoneLimits.Zones)
            throw new InputException($"There are {zones.Length} zones; the limit is {ZoneLimits.Zones}.");
        int corners = zones.Sum(zone => zone.Polygon.Length);
        if (corners > ZoneLimits.CornersOfAll)
            throw new InputException($"The zones have {corners} corners; the limit is {ZoneLimits.CornersOfAll}.");

        HashSet<string> ids = [];
        foreach (Zone zone in zones)
        {
            if (!ids.Add(zone.Id))
                throw new InputException($"Two zones have the id {UserText.Quote(zone.Id)}.");
            if (zone.Fault() is { } fault)
                throw new InputException($"The zone {UserText.Quote(zone.Id)} {fault}");
        }
    }

    private bool IsKeepOutAround(int zone, Point2 point) =>
        All[zone].Kind == ZoneKind.KeepOut && outlines[zone].Encloses(point);
}
