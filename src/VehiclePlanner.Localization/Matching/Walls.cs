using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>A map as the localizer needs it: surfaces to match, and a way to tell a good match from a bad.</summary>
internal abstract class Walls(SurfaceMap surfaces)
{
    /// <summary>A match is judged by this many beams, spread over the scan, since tracing one is slow.</summary>
    private const int SampledBeams = 60;

    /// <summary>In a match this good, a beam that ends on a surface is not traced.</summary>
    private const double TrustedScore = 0.8;

    /// <summary>The end of a beam is not traced, or a small error would put it through the wall that it hit.</summary>
    private const double WallToleranceMetres = 0.4;

    /// <summary>A nearer echo from free ground says nothing: someone may be standing in front of the scanner.</summary>
    private const double BystanderMetres = 1.5;

    // A fit needs this score. Doors open, so a share of its beams may pass through walls: more, the better it scores.
    private const double MinFitScore = 0.3;
    private const double FitThroughWallsShare = 0.1;
    private const double FitThroughWallsSharePerScore = 0.2;

    // A scan that does not fit contradicts the map if this share passes through walls, or if most of a full scan ends
    // on free ground.
    private const double ContradictingThroughWallsShare = 0.15;
    private const double ContradictingUnexplainedShare = 0.6;
    private const int FullScanEchoes = 100;

    // A fit traces about one beam for each such share of the scan. Those that agree need only a rough count.
    private const double StrayShareForEachBeam = 0.015;
    private const double AgreeingShareForEachBeam = 0.06;

    /// <summary>Fewer agreeing beams than this may agree by chance, so they excuse the others only in part.</summary>
    private const int MinExcusingBeams = 6;

    /// <summary>An echo this near to a surface agrees with it.</summary>
    private const double AgreementMetres = 0.12;

    /// <summary>The back of a wall cannot have been seen. Normals read from a map's cells are rough.</summary>
    private const double MinFacingCosine = -0.3;

    public SurfaceMap Surfaces => surfaces;

    /// <summary>For searches over wide areas. Null for a map that still changes.</summary>
    public virtual NearnessField? Nearness => null;

    /// <summary>Whether an echo, in the map frame, lies on a surface that faces its scanner.</summary>
    public bool Explains(Point2 point, Point2 facing)
    {
        ref Patch patch = ref surfaces.Nearest(SurfaceMap.FineLevel, point);
        return patch.Weight > 0
            && (patch.Point - point).LengthSquared < AgreementMetres * AgreementMetres
            && patch.Normal.Dot(facing) >= MinFacingCosine;
    }

    /// <summary>
    /// Judges a match by where the echoes lie. A beam that crosses mapped cells and ends on a surface shows that
    /// cells here can be seen through, and so excuses the others that cross them.
    /// </summary>
    public Fit Assess(WeightedScan scan, in Match match)
    {
        if (scan.Count < ScanMatcher.MinPoints)
            return new Fit(match, Agreement: 0, Conflict: 0);

        Point2 forward = match.Pose.Forward;
        Point2 scanner = match.Pose.ToParent(scan.Cloud.Origin);
        var agreeing = new BeamTally(AgreeingShareForEachBeam);
        var stray = new BeamTally(StrayShareForEachBeam);
        for (int index = 0; index < scan.Count; index++)
        {
            Echo echo = scan.Cloud.Echoes[index];
            Point2 point = match.Pose.Position + echo.Point.Rotated(forward);
            ref BeamTally tally = ref Explains(point, echo.Facing.Rotated(forward)) ? ref agreeing : ref stray;
            tally.Share += scan.Weights[index];
            if (!tally.IsTraceDue)
                continue;
            tally.Traced++;
            if (CrossesAWall(scanner, point))
                tally.Crossing++;
        }

        double crossingShare = (double)stray.Crossing / Math.Max(stray.Traced, 1);
        double excusedShare = (double)agreeing.Crossing / Math.Max(agreeing.Traced, MinExcusingBeams);
        double conflict = stray.Share * crossingShare * (1 - excusedShare);
        return new Fit(match, agreeing.Share, conflict);
    }

    /// <summary>
    /// The strict test, for a map that was made moments ago. An echo that falls short of it may be a new obstacle. One
    /// from behind a wall cannot be explained away.
    /// </summary>
    public Verdict Judge(Cloud cloud, in Match match)
    {
        if (cloud.Count < ScanMatcher.MinPoints)
            return Verdict.Inconclusive;

        (int throughWalls, int unexplained) = TraceBeams(cloud, match);
        double throughWallsShare = (double)throughWalls / SampledBeams;
        double allowedShare = FitThroughWallsShare + FitThroughWallsSharePerScore * match.Score;
        if (match.Score >= MinFitScore && throughWallsShare <= allowedShare)
            return Verdict.Fits;

        bool seesThroughWalls = throughWallsShare > ContradictingThroughWallsShare;
        bool seesOtherWalls =
            unexplained > ContradictingUnexplainedShare * SampledBeams && cloud.Count > FullScanEchoes;
        return seesThroughWalls || seesOtherWalls ? Verdict.Contradicts : Verdict.Inconclusive;
    }

    /// <summary>Whether a segment crosses a wall.</summary>
    protected abstract bool Blocks(Point2 from, Point2 to);

    protected abstract bool IsKnownToBeFree(Point2 point);

    /// <summary>Counts the sampled beams that pass through a wall, and those that end on free ground.</summary>
    private (int ThroughWalls, int Unexplained) TraceBeams(Cloud cloud, in Match match)
    {
        Point2 scanner = match.Pose.ToParent(cloud.Origin);
        int throughWalls = 0;
        int unexplained = 0;
        for (int sample = 0; sample < SampledBeams; sample++)
        {
            Point2 point = match.Pose.ToParent(cloud.Echoes[sample * cloud.Count / SampledBeams].Point);
            if (match.Score > TrustedScore && surfaces.Nearest(SurfaceMap.FineLevel, point).Weight > 0)
                continue;
            if (CrossesAWall(scanner, point))
                throughWalls++;
            else if (scanner.DistanceTo(point) > BystanderMetres && IsKnownToBeFree(point))
                unexplained++;
        }

        return (throughWalls, unexplained);
    }

    private bool CrossesAWall(Point2 scanner, Point2 echo)
    {
        double range = scanner.DistanceTo(echo);
        return range > WallToleranceMetres && Blocks(scanner, scanner.Toward(echo, 1 - WallToleranceMetres / range));
    }

    /// <summary>The echoes of one kind, and how many of a sample of their beams cross a wall.</summary>
    private struct BeamTally(double shareForEachBeam)
    {
        public double Share;
        public int Traced;
        public int Crossing;

        public readonly bool IsTraceDue => Share > (Traced + 0.5) * shareForEachBeam;
    }
}
