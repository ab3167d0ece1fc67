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

    public SurfaceMap Surfaces => surfaces;

    /// <summary>
    /// An echo that falls short of the map may be a new obstacle. One from behind a wall cannot be explained away.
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
            double range = scanner.DistanceTo(point);
            if (range > WallToleranceMetres && Blocks(scanner, scanner.Toward(point, 1 - WallToleranceMetres / range)))
                throughWalls++;
            else if (range > BystanderMetres && IsKnownToBeFree(point))
                unexplained++;
        }

        return (throughWalls, unexplained);
    }
}
