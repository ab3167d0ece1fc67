using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// Finds the place that explains a scan best, and the next best, in a window or on the whole map: sweeps a lattice,
/// then aligns and assesses the poses on its shortlist. It works in slices and allocates nothing.
/// </summary>
/// <param name="capacity">How many poses are aligned at most.</param>
internal sealed class PlaceSearch(int capacity)
{
    /// <summary>About what aligning and assessing a pose costs, in the units of <see cref="LatticeSweep"/>.</summary>
    private const int WorkPerEcho = 250;

    // The sigmas with which a pose is held to its place on the lattice while it is aligned.
    private const double PriorSigmaCells = 1.5;
    private const double PriorSigmaRadians = 0.1;

    // Aligned poses this near to each other are one place.
    private const double SamePlaceMetres = 0.4;
    private const double SamePlaceRadians = 0.15;

    /// <summary>By how much the lattice may score two places differently that are alike.</summary>
    private const int LatticeNoise = LatticeSweep.FullScore / 20;

    private readonly WeightedScan scan = new();
    private readonly LatticeSweep sweep = new(capacity);
    private readonly Fit[] fits = new Fit[capacity];
    private Walls? walls;
    private int fitCount;
    private int bestIndex;

    /// <summary>Once the search is done. It explains nothing if no place was found.</summary>
    public Fit Best => fitCount > 0 ? fits[bestIndex] : default;

    /// <summary>The best of the other places, if there is any.</summary>
    public Fit? Rival { get; private set; }

    /// <summary>Whether no other place comes near the best, not even one that the shortlist had no room for.</summary>
    public bool IsUnique
    {
        get
        {
            if (fitCount == 0)
                return false;

            // The shortlist is in order, so the first pose that led to a place has that place's score.
            int first = 0;
            while (first < bestIndex && !AreOnePlace(fits[first].Pose, Best.Pose))
                first++;
            Shortlist list = sweep.Shortlist;
            bool mayHaveMissedOne = list.IsFull && list[first].Score < sweep.ScoreToBeat + LatticeNoise;
            return !mayHaveMissedOne && (Rival is not { } rival || Best.IsClearlyBetterThan(rival));
        }
    }

    private bool HasPosesLeft =>
        fitCount < sweep.Shortlist.Count && sweep.Shortlist[fitCount].Score >= sweep.ScoreToBeat;

    public static bool AreOnePlace(Pose2 a, Pose2 b) =>
        new SearchWindow(a, SamePlaceMetres, SamePlaceRadians).Contains(b);

    /// <param name="map">It must have a <see cref="Walls.Nearness"/>.</param>
    /// <param name="newest">It is copied.</param>
    /// <param name="window">Where to look.</param>
    public void Begin(Walls map, WeightedScan newest, in SearchWindow window)
    {
        walls = map;
        scan.CopyFrom(newest);
        sweep.Begin(map.Nearness!, scan, window);
        fitCount = 0;
        bestIndex = 0;
        Rival = null;
    }

    /// <summary>Does about this much work, and tells whether the search is done.</summary>
    public bool Advance(int work)
    {
        work = sweep.Advance(work);
        if (!sweep.IsDone)
            return false;
        for (; HasPosesLeft && work > 0; work -= WorkPerEcho * scan.Count)
            AssessNext();
        if (HasPosesLeft)
            return false;
        ChooseRival();
        return true;
    }

    private void AssessNext()
    {
        double cellMetres = walls!.Nearness!.CellMetres;
        Matrix3 prior = Matrix3.Covariance(PriorSigmaCells * cellMetres, PriorSigmaRadians).Inverse;
        bool isWithinMediumReach = cellMetres < SurfaceMap.ReachCells * SurfaceMap.CellSide(SurfaceMap.MediumLevel);
        int level = isWithinMediumReach ? SurfaceMap.MediumLevel : SurfaceMap.CoarseLevel;
        Match match = ScanMatcher.Align(walls.Surfaces, scan.Cloud, sweep.Shortlist[fitCount].Pose, prior, level);
        fits[fitCount] = walls.Assess(scan, match);
        if (fits[fitCount].Misfit < fits[bestIndex].Misfit)
            bestIndex = fitCount;
        fitCount++;
    }

    private void ChooseRival()
    {
        foreach (Fit fit in fits.AsSpan(0, fitCount))
        {
            bool isBetter = Rival is not { } rival || fit.Misfit < rival.Misfit;
            if (isBetter && !AreOnePlace(fit.Pose, Best.Pose))
                Rival = fit;
        }
    }
}
