namespace VehiclePlanner.Maps;

/// <summary>
/// Divides the plane into allowed and forbidden ground. Ground is forbidden in any keep-out zone, and outside all of
/// the keep-in zones if there are any.
/// </summary>
internal sealed class ZoneBorder
{
    /// <summary>
    /// Zones that are drawn edge to edge never meet exactly. A slit this narrow between them is closed.
    /// </summary>
    private const double SeamMetres = 0.02;

    /// <summary>The clearance on forbidden ground. It is too little even for a vehicle of no size.</summary>
    private const double Trespass = -1e-9;

    private readonly SegmentTree keepOuts;
    private readonly SegmentTree keepIns;
    private readonly SegmentTree border;

    /// <exception cref="InputException">The zones cross each other too often.</exception>
    public ZoneBorder(Zone[] zones)
    {
        Segment[] EdgesOf(ZoneKind kind) =>
            [.. zones.Where(zone => zone.Kind == kind).SelectMany(zone => Polygons.Edges(zone.Polygon))];

        Segment[] keepOutEdges = EdgesOf(ZoneKind.KeepOut);
        Segment[] keepInEdges = EdgesOf(ZoneKind.KeepIn);
        keepOuts = new SegmentTree(keepOutEdges);
        keepIns = new SegmentTree(keepInEdges);
        IEnumerable<Segment> ofKeepOuts = Pieces(keepOutEdges).Where(BordersKeepOut);
        IEnumerable<Segment> ofKeepIns = Pieces(keepInEdges).Where(BordersKeepIn);
        border = new SegmentTree(ofKeepOuts.Concat(ofKeepIns));
    }

    /// <summary>The same border, whose gaps are all less by a margin.</summary>
    public ZoneBorder(ZoneBorder exact, double margin)
    {
        keepOuts = exact.keepOuts;
        keepIns = exact.keepIns;
        border = exact.border;
        Margin = margin;
    }

    /// <summary>In metres.</summary>
    public double Margin { get; }

    /// <summary>Whether all ground is allowed.</summary>
    public bool IsEmpty => keepOuts.IsEmpty && keepIns.IsEmpty;

    public bool HasAllowedGround => IsEmpty || !border.IsEmpty;

    public bool Forbids(Point2 point) => keepOuts.Encloses(point) || IsOutsideKeepIns(point);

    public bool IsOutsideKeepIns(Point2 point)
    {
        if (keepIns.IsEmpty || keepIns.Encloses(point))
            return false;
        return keepIns.DistanceTo(new Segment(point, point), SeamMetres) >= SeamMetres;
    }

    /// <summary>
    /// The gap between a segment and forbidden ground, or <paramref name="enough"/> if it is wider. It is below
    /// zero if they meet.
    /// </summary>
    public double Clearance(Point2 from, Point2 to, double enough)
    {
        if (IsEmpty)
            return enough;
        double gap = GapToBorder(new Segment(from, to), Math.Max(enough, SeamMetres));
        bool meets = gap <= -Margin || Forbids(from);
        return Math.Min(meets ? Trespass - Margin : gap, enough);
    }

    public bool IsClear(Point2 point, double radius) => Clearance(point, point, radius) >= radius;

    /// <summary>How far a point is from the nearest allowed ground.</summary>
    public double DepthAt(Point2 point) =>
        Forbids(point) ? border.DistanceTo(new Segment(point, point), MapLimits.Coordinate) : 0;

    /// <summary>The gap between a body and forbidden ground, or <paramref name="enough"/> if it is wider.</summary>
    public double GapTo(Pose2 pose, Footprint body, double enough)
    {
        double reach = body.TurningRadius + enough;
        double atMiddle = Clearance(pose.Position, pose.Position, reach);
        if (atMiddle >= reach)
            return enough;

        // A small zone may lie wholly under the body.
        double gap = Math.Clamp(atMiddle - Math.Min(body.HalfWidth, body.HalfLength), 0, enough);
        Point2 forward = pose.Forward;
        for (int side = 0; side < 4; side++)
        {
            Point2 from = pose.Position + body.Corner(side).Rotated(forward);
            Point2 to = pose.Position + body.Corner(side + 1).Rotated(forward);
            gap = GapToBorder(new Segment(from, to), gap);
        }

        return Math.Max(gap, 0);
    }

    /// <summary>A point beside the middle of an edge: inside its zone for a positive offset.</summary>
    private static Point2 Beside(Segment edge, double offset)
    {
        Point2 along = edge.To - edge.From;
        return edge.Middle + new Point2(-along.Y, along.X) * (offset / along.Length);
    }

    private double GapToBorder(Segment segment, double enough)
    {
        double reach = enough + Margin;
        double distance = border.DistanceTo(segment, reach);
        return distance < reach ? distance - Margin : enough;
    }

    private bool BordersKeepOut(Segment piece) => !Forbids(Beside(piece, -SeamMetres));

    private bool BordersKeepIn(Segment piece) =>
        !keepIns.Encloses(Beside(piece, -SeamMetres)) && !keepOuts.Encloses(Beside(piece, SeamMetres));

    /// <summary>Cuts edges where others cross or touch them, so that each piece is all border or none.</summary>
    private List<Segment> Pieces(Segment[] edges)
    {
        List<Segment> pieces = [];
        List<Segment> near = [];
        foreach (Segment edge in edges)
        {
            near.Clear();
            keepOuts.CollectNear(edge, 2 * SeamMetres, near);
            keepIns.CollectNear(edge, 2 * SeamMetres, near);
            Point2 from = edge.From;
            foreach (double cut in CutsOf(edge, near))
            {
                Point2 to = edge.From.Toward(edge.To, cut);
                if (to != from)
                    pieces.Add(new Segment(from, to));
                from = to;
            }

            if (pieces.Count > ZoneLimits.Pieces)
            {
                throw new InputException(
                    $"The zones cut each other's edges into more than {ZoneLimits.Pieces} pieces. "
                        + "Merge those that overlap."
                );
            }
        }

        return pieces;
    }

    /// <summary>As rising fractions of the edge, of which the last is its end.</summary>
    private static List<double> CutsOf(Segment edge, List<Segment> others)
    {
        List<double> cuts = [1];
        foreach (Segment other in others)
        {
            if (edge.Crosses(other))
                cuts.Add(edge.FractionAtCrossing(other));
            if (other.From.SquaredDistanceToSegment(edge.From, edge.To) <= 4 * SeamMetres * SeamMetres)
                cuts.Add(other.From.FractionAlong(edge.From, edge.To));
        }

        cuts.Sort();
        return cuts;
    }
}
