using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

internal enum Verdict
{
    Fits,

    /// <summary>The scan shows too little of the map to say anything, as on open ground or with something close in front.</summary>
    Blind,
    Contradicts,
}

/// <summary>A map as the localizer needs it: surfaces to match, and a way to tell a good match from a bad one.</summary>
internal abstract class Walls(SurfaceMap surfaces)
{
    public SurfaceMap Surfaces => surfaces;

    /// <summary>An echo that falls short of the map may be a new obstacle. One from behind a wall cannot be explained away.</summary>
    public Verdict Judge(Cloud cloud, in Match match)
    {
        const int samples = 60;
        const double benefitOfDoubt = 0.4;
        const double nearby = 1.5;
        if (cloud.Count < ScanMatcher.LeastPoints)
            return Verdict.Blind;
        Point2 scanner = match.Pose.ToParent(cloud.Origin);
        int throughWalls = 0;
        int unexplained = 0;
        for (int sample = 0; sample < samples; sample++)
        {
            Point2 point = match.Pose.ToParent(cloud.Echoes[sample * cloud.Count / samples].Point);
            double range = scanner.DistanceTo(point);
            if (surfaces.Nearest(0, 1 / SurfaceMap.CellSide(0), point).Weight > 0 && match.Score > 0.8)
                continue;
            if (range > benefitOfDoubt && Blocks(scanner, scanner.Toward(point, 1 - benefitOfDoubt / range)))
                throughWalls++;
            else if (range > nearby && IsKnownToBeFree(point))
                unexplained++;
        }

        double contradicted = (double)throughWalls / samples;
        return match.Score >= 0.3 && contradicted <= 0.1 + 0.2 * match.Score ? Verdict.Fits
            : contradicted > 0.15 || (unexplained > 0.6 * samples && cloud.Count > 100) ? Verdict.Contradicts
            : Verdict.Blind;
    }

    protected abstract bool Blocks(Point2 from, Point2 to);

    protected abstract bool IsKnownToBeFree(Point2 point);
}
