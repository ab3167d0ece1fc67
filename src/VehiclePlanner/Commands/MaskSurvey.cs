using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

/// <summary>Finds the vehicle's own fittings in the scans of a standing vehicle, for <c>check --probe</c>.</summary>
internal sealed class MaskSurvey(LidarMount mount, Footprint body)
{
    /// <summary>Enough to tell a fitting from rain.</summary>
    public const int WantedScans = 20;

    private const int MinScans = 3;

    /// <summary>The edge of a fitting echoes only now and then.</summary>
    private const double MinSteadyShare = 0.5;

    // Echoes from well inside the body are ignored anyway. Those at its edge stray out of it by their noise.
    private const double MaxOutsideMetres = 0.15;
    private const double MaxInsideMetres = 0.04;

    /// <summary>Added to each side, since fittings shake.</summary>
    private const double MarginDegrees = 1;

    /// <summary>How many scans had such an echo, by the beam's bearing in degrees.</summary>
    private readonly SortedDictionary<double, int> hits = [];

    public int Scans { get; private set; }

    public void Add(LaserScan scan)
    {
        Scans++;
        for (int beam = 0; beam < scan.Count; beam++)
        {
            float range = scan.Ranges[beam];
            if (!float.IsFinite(range) || mount.IsMasked(scan, beam) || !IsAtEdge(mount.PointOf(scan, beam, range)))
                continue;
            double degrees = Math.Round(mount.BearingOf(scan, beam) / Angles.Degree, 3);
            hits[degrees] = hits.GetValueOrDefault(degrees) + 1;
        }
    }

    /// <summary>Null if there is nothing to mask.</summary>
    public Finding? Result()
    {
        List<(int From, int To)> sectors = Sectors();
        if (Scans < MinScans || sectors.Count == 0)
            return null;

        const string seen = "The scanner steadily sees something at the body's edge";
        if (sectors.Exists(HidesTheWayAhead))
            return new Finding("masks", IsOk: true, $"{seen}, in the way ahead. Move it, and probe again.");
        IEnumerable<string> masks = sectors.Select(sector =>
            FormattableString.Invariant($$"""{"fromDegrees": {{sector.From}}, "toDegrees": {{sector.To}}}""")
        );
        string advice = $"If it is part of the vehicle, add to lidar.masks: [{string.Join(", ", masks)}]";
        return new Finding("masks", IsOk: true, $"{seen}. {advice}");
    }

    private bool IsAtEdge(Point2 point)
    {
        double depth = Math.Min(body.HalfLength - Math.Abs(point.X), body.HalfWidth - Math.Abs(point.Y));
        return depth <= MaxInsideMetres && body.GapTo(point) <= MaxOutsideMetres;
    }

    private bool HidesTheWayAhead((int From, int To) sector)
    {
        var mask = new LidarMask(sector.From * Angles.Degree, (sector.To - sector.From) * Angles.Degree);
        return mask.IsAhead(mount.Pose.Yaw, LidarMask.WayAheadDegrees);
    }

    /// <summary>In whole degrees. Those that touch are joined.</summary>
    private List<(int From, int To)> Sectors()
    {
        List<(int From, int To)> sectors = [];
        foreach ((double degrees, int count) in hits)
        {
            if (count < MinSteadyShare * Scans)
                continue;
            int from = (int)Math.Floor(degrees - MarginDegrees);
            int to = (int)Math.Ceiling(degrees + MarginDegrees);
            if (sectors.Count > 0 && from <= sectors[^1].To)
                sectors[^1] = (sectors[^1].From, to);
            else
                sectors.Add((from, to));
        }

        return sectors;
    }
}
