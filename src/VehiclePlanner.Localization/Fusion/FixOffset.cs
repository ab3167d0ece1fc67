using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// How the fixes lie against the map, measured while scans give the pose and remembered when they no longer do. A wrong
/// datum, a base station that has moved and a wrong RTK solution all show here.
/// </summary>
internal sealed class FixOffset
{
    // Fixes that are farther off than this are not used. A good map is bent by less.
    private const double MaxUsableMetres = 0.25;
    private const double MaxUsableSigmas = 3;

    /// <summary>They are used again below this share of that.</summary>
    private const double UsableAgainShare = 0.8;

    // Two fixes in a row tell the same if their misses are this near, besides what a turned datum adds on the way.
    private const double SteadyMetres = 0.1;
    private const double SteadySigmas = 5;

    // The weight of one fix in the mean. Ordinary fixes are noisier.
    private const double RtkWeight = 0.2;
    private const double PlainWeight = 0.04;

    // A turn is measured over at least this way, and counts if it has moved the fixes this far aside.
    private const double MinBaselineMetres = 3;
    private const double MinAsideMetres = 0.15;

    private Point2 lastMiss;
    private Point2 lastAntenna;
    private Pair? first;

    /// <summary>From where the scans put the antenna to where the fixes do, in the map frame.</summary>
    public Point2 Shift { get; private set; }

    /// <summary>Where on the map that was last measured; null if never.</summary>
    public Point2? MeasuredAt { get; private set; }

    /// <summary>By which the fixes' track is turned against the map's. Null until a drive has shown it.</summary>
    public double? Turn { get; private set; }

    public bool IsTooLarge { get; private set; }

    /// <param name="antenna">On the map, by the pose.</param>
    /// <param name="miss">From there to the fix.</param>
    /// <param name="sigma">Of the fix.</param>
    /// <param name="sighting">Null unless a scan has just fitted.</param>
    public void Add(Point2 antenna, Point2 miss, double sigma, Sighting? sighting)
    {
        double noise = SteadyMetres + SteadySigmas * sigma;
        double change = miss.DistanceTo(lastMiss);
        bool isSteady = change < noise + 2 * antenna.DistanceTo(lastAntenna);
        lastMiss = miss;
        lastAntenna = antenna;

        if (!isSteady)
            first = null;
        if (sighting is { } seen)
        {
            if (isSteady)
                Measure(antenna, miss, sigma, seen, noise);
        }
        else if (IsTooLarge && change > Math.Max(noise, Shift.Length / 2) && miss.Length < Shift.Length / 2)
        {
            // The fixes have jumped back. The pose's own drift toward them would be gradual.
            Shift = default;
            IsTooLarge = false;
        }
    }

    private void Measure(Point2 antenna, Point2 miss, double sigma, in Sighting sighting, double noise)
    {
        bool isRtk = sigma < GpsAiding.RtkSigmaMetres;
        Point2 news = sighting.PinnedPartOf(miss - Shift);
        double weight = isRtk ? RtkWeight : PlainWeight;
        Shift += news.Length > noise ? news : news * weight;
        MeasuredAt = antenna;

        double limit = Math.Max(MaxUsableMetres, MaxUsableSigmas * sigma);
        IsTooLarge = Shift.Length > (IsTooLarge ? UsableAgainShare * limit : limit);
        if (isRtk && sighting.PinsPosition)
            MeasureTurn(new Pair(antenna, antenna + miss));
    }

    private void MeasureTurn(Pair newest)
    {
        first ??= newest;
        Point2 byScans = newest.ByScans - first.Value.ByScans;
        Point2 byFixes = newest.ByFix - first.Value.ByFix;
        bool areLengthsAlike = Math.Abs(byFixes.Length - byScans.Length) < MinAsideMetres;
        if (byScans.Length < MinBaselineMetres || !areLengthsAlike)
            return;
        double turn = Angles.Wrap(byFixes.Bearing - byScans.Bearing);
        Turn = Math.Abs(turn) * byScans.Length > MinAsideMetres ? turn : 0;
    }

    private readonly record struct Pair(Point2 ByScans, Point2 ByFix);
}
