namespace VehiclePlanner.Localization;

/// <summary>
/// Refines a rough pose from GPS or the operator. Since they vouch for the place, much of the scan may be of things
/// that the map lacks.
/// </summary>
internal sealed class NearSearch
{
    /// <summary>The share of a search that is done for each scan, so that no tick runs long.</summary>
    private const int LookUpsPerScan = 100_000;

    /// <summary>The lead in score that the best place needs. Where two places fit alike, neither is taken.</summary>
    private const double MinScoreLead = 0.05;

    /// <summary>The lead that will do instead, for a place that the rough pose points to as well.</summary>
    private const double MinMisfitLead = 0.03;

    /// <summary>Among walls even a wrong pose explains this much.</summary>
    private const double MinAgreementAmongWalls = 0.15;

    // The farther a fit is from the rough pose, the likelier it is chance, and the more of the scan it must explain.
    private const double CloseMetres = 0.6;
    private const double CloseRadians = 0.25;
    private const double MinAgreementWhenClose = 0.25;
    private const double MinAgreement = 0.55;

    // A fit this near to the rough pose is no chance, unless that pose was itself rougher than an operator's.
    private const double AsSaidMetres = 0.3;
    private const double AsSaidRadians = 0.1;
    private const double MaxVouchingMetres = 2;

    // Where places fit alike, one that lies this near to an operator's pose is far likelier than the others.
    private const double TieBreakMetres = 0.35;
    private const double TieBreakRadians = 0.15;

    private static readonly Matrix3 ClosePrior = Matrix3.Covariance(CloseMetres / 2, CloseRadians / 2).Inverse;

    private readonly PoseSearch search = new();
    private SearchWindow window;
    private bool isBreakingTie;

    /// <summary>The best that the window offers, once the search is done.</summary>
    public Fit Best { get; private set; }

    /// <summary>Whether that will do, unless a wider search finds better.</summary>
    public bool IsAcceptable { get; private set; }

    /// <summary>
    /// Whether the map shows things here that the scan does not fit. Otherwise all that is in view may be new, and its
    /// likeness to some far place is no reason to move.
    /// </summary>
    public bool IsAtOddsWithMap
    {
        get
        {
            bool fitsInPart = !IsAcceptable && Best.Agreement >= MinAgreementAmongWalls;
            return !Best.IsConvincing && (Best.HasAnyConflict || fitsInPart);
        }
    }

    private bool IsAmbiguous => search.RivalScore > search.Best.Score - MinScoreLead;

    /// <summary>
    /// Settles a near tie, as between places along a corridor, by a wider search that weighs what tells them apart.
    /// </summary>
    public void Consult(PlaceSearch wider)
    {
        bool leads = wider.Rival is not { } rival || rival.Misfit > wider.Best.Misfit + MinMisfitLead;
        if (leads && Best.IsConvincing && IsClose(Best) && PlaceSearch.AreOnePlace(wider.Best.Pose, Best.Pose))
            IsAcceptable = true;
    }

    public bool IsClose(in Fit fit) => new SearchWindow(window.Centre, CloseMetres, CloseRadians).Contains(fit.Pose);

    public void Begin(WeightedScan scan, Walls walls, in SearchWindow within)
    {
        window = within;
        isBreakingTie = false;
        search.Begin(walls.Surfaces, scan.Cloud, window.Centre, window.Metres, window.Radians);
    }

    /// <summary>Does one slice, with the scan and map that it began with, and tells whether it is done.</summary>
    public bool Advance(WeightedScan scan, Walls walls)
    {
        if (!search.Advance(LookUpsPerScan))
            return false;
        if (isBreakingTie)
        {
            BreakTie(walls.Assess(scan, search.Best));
            return true;
        }

        // Where the site has changed, the rough pose itself may lead to a better fit than the lattice's favourites.
        Match direct = ScanMatcher.Align(walls.Surfaces, scan.Cloud, window.Centre, ClosePrior, SurfaceMap.MediumLevel);
        Fit fromCentre = walls.Assess(scan, direct);
        Best = walls.Assess(scan, search.Best);
        if (IsVouchedFor(fromCentre))
        {
            Best = fromCentre;
            IsAcceptable = true;
            return true;
        }

        if (fromCentre.Misfit < Best.Misfit)
            Best = fromCentre;
        IsAcceptable = !IsAmbiguous && ExplainsEnough(Best);
        isBreakingTie = !IsAcceptable && !Best.IsConvincing && window.Metres <= MaxVouchingMetres;
        if (isBreakingTie)
            search.Begin(walls.Surfaces, scan.Cloud, window.Centre, CloseMetres, CloseRadians);
        return !isBreakingTie;
    }

    /// <summary>
    /// Rows of things that have moved, such as parked cars, fit as well one bay along as where they are.
    /// </summary>
    private void BreakTie(in Fit close)
    {
        bool isAsSaid = new SearchWindow(window.Centre, TieBreakMetres, TieBreakRadians).Contains(close.Pose);
        bool isSound = !close.HasConflict && close.Agreement >= MinAgreementWhenClose;
        if (!isAsSaid || !isSound || IsAmbiguous || Best.IsClearlyBetterThan(close))
            return;
        Best = close;
        IsAcceptable = true;
    }

    /// <summary>
    /// Among new things no fit is good, and chance ones come near the true one. That a fit lies just where the vehicle
    /// was said to be, with nothing against it, then decides.
    /// </summary>
    private bool IsVouchedFor(in Fit fit)
    {
        bool isBeaten = Best.IsConvincing || Best.IsClearlyBetterThan(fit);
        bool isAsSaid = new SearchWindow(window.Centre, AsSaidMetres, AsSaidRadians).Contains(fit.Pose);
        bool isSound = fit.Verdict == Verdict.Fits && !fit.HasAnyConflict;
        return !isBeaten && isAsSaid && isSound && window.Metres <= MaxVouchingMetres;
    }

    private bool ExplainsEnough(in Fit fit)
    {
        bool isClose = IsClose(fit);
        if (fit.HasConflict)
            return isClose && fit.Agreement >= MinAgreement;
        return fit.Agreement >= (isClose ? MinAgreementWhenClose : MinAgreement);
    }
}
