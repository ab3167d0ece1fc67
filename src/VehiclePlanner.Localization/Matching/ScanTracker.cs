using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// Follows a pose that is believed from scan to scan, and says when to stop believing it. That the map is out of date
/// is no reason. It takes a scene that changes at a stroke, a place nearby that is clearly better, or a scan that has
/// next to nothing in common with the map.
/// </summary>
internal sealed class ScanTracker
{
    // Wheels that spin or misreport put the pose off by up to these. Beyond them, the vehicle was carried.
    private const double MaxSlipMetres = 0.65;
    private const double MaxSlipRadians = 0.7;

    // Another guess at the step is tried if it is this far from the match, and wins by this lead in score.
    private const double DistinctGuessMetres = 0.08;
    private const double DistinctGuessRadians = 0.04;
    private const double GuessLead = 0.03;

    /// <summary>The step before says something about this one only if it is this recent.</summary>
    private const double MaxStepSeconds = 0.5;

    // Where a better place is looked for. After a change it may be farther off, or at any heading.
    private const double RivalMetres = 3;
    private const double FarRivalMetres = 10;
    private const double RivalRadians = 0.1;
    private const double TurnedRivalMetres = 1.5;
    private const int RivalsAligned = 3;

    /// <summary>Someone who walks by makes another place look better for fewer searches than this.</summary>
    private const int MinTimesBeaten = 3;

    /// <summary>A bound on one such search, which it seldom nears.</summary>
    private const int MaxRivalWork = 1_000_000;

    /// <summary>How often that is done while the scene is calm, and how often the remembered scan is renewed.</summary>
    private const double RoutineSeconds = 0.18;

    // A match that is worse than the last is suspect if it also left the prediction: a little, or by more than a step.
    private const double NudgeMetres = 0.08;
    private const double NudgeRadians = 0.05;
    private const double SlideMetres = 0.2;

    /// <summary>After this much driving without a fit, the pose has drifted from the remembered scan's.</summary>
    private const double MaxMemoryMetres = 2;

    /// <summary>A direction is left open by a match whose sigma along it is this many times what it was.</summary>
    private const double OpenedSigmaRatio = 10;

    private static readonly Matrix3 FoundPrior = Matrix3.Covariance(sigmaMetres: 0.2, sigmaRadians: 0.1).Inverse;

    private readonly PlaceSearch rivals = new(RivalsAligned);
    private readonly SceneMemory memory = new();
    private double rememberedAt;
    private double searchedAt;

    /// <summary>How many searches in a row have found a better place.</summary>
    private int timesBeaten;

    // The last scan, if it fitted, and the step that led to it.
    private Pose2? lastPose;
    private Pose2 lastStep;
    private double lastScanAt;

    /// <summary>On the newest scan.</summary>
    public Verdict Verdict { get; private set; }

    public void Restart()
    {
        memory.Forget();
        lastPose = null;
        timesBeaten = 0;
        Verdict = Verdict.Inconclusive;
    }

    /// <summary>The next scan may show another scene from the same place.</summary>
    public void ForgetScene() => memory.Forget();

    /// <summary>Fails if the newest scan does not bear a finding out, as when the vehicle was moved.</summary>
    public bool TryBegin(WeightedScan scan, Walls walls, in Finding found, Pose2 odometry, double now)
    {
        Match match = ScanMatcher.Align(walls.Surfaces, scan.Cloud, found.Pose, FoundPrior, SurfaceMap.MediumLevel);
        Fit fit = walls.Assess(scan, match);
        if (!fit.IsConvincing && found.Fit.IsClearlyBetterThan(fit))
            return false;
        Restart();
        lastScanAt = now;
        Accept(scan, fit, odometry);
        return true;
    }

    /// <returns>Where the scan was taken, if <see cref="Verdict"/> says that it fits.</returns>
    public Match Follow(WeightedScan scan, Walls walls, in Prediction prediction, double now)
    {
        if (now - lastScanAt > MaxStepSeconds)
            lastPose = null;
        lastScanAt = now;
        bool isMemoryStale = memory.Fit?.Pose.Position.DistanceTo(prediction.Pose.Position) > MaxMemoryMetres;
        if (isMemoryStale)
            memory.Forget();

        Fit fit = walls.Assess(scan, BestOfGuesses(scan.Cloud, walls.Surfaces, prediction));
        Verdict = scan.Count < ScanMatcher.MinPoints ? Verdict.Inconclusive : Judge(ref fit, scan, walls, prediction);
        if (Verdict == Verdict.Fits)
            Accept(scan, fit, prediction.Odometry);
        else
            lastPose = null;
        return fit.Match;
    }

    /// <summary>Wheels may report a step reversed, late, or not at all, so other steps are tried too.</summary>
    private Match BestOfGuesses(Cloud cloud, SurfaceMap surfaces, in Prediction prediction)
    {
        Matrix3 prior = prediction.Prior;
        Match best = ScanMatcher.Align(surfaces, cloud, prediction.Pose, prior, prediction.CoarsestLevel);
        if (lastPose is not { } last)
            return best;

        Pose2 step = last.ToLocal(prediction.Pose);
        var reversedStep = new Pose2(step.Position * -1, step.Yaw);
        foreach (Pose2 guessedStep in (ReadOnlySpan<Pose2>)[lastStep, reversedStep])
        {
            Pose2 guess = last.ToParent(guessedStep);
            if (new SearchWindow(best.Pose, DistinctGuessMetres, DistinctGuessRadians).Contains(guess))
                continue;
            Match other = ScanMatcher.Align(surfaces, cloud, guess, prior, SurfaceMap.MediumLevel);
            if (other.Score > best.Score + GuessLead)
                best = other;
        }

        return best;
    }

    /// <summary>Replaces the fit if a place nearby is clearly better.</summary>
    private Verdict Judge(ref Fit fit, WeightedScan scan, Walls walls, in Prediction prediction)
    {
        bool wasInDoubt = Verdict == Verdict.Contradicts;
        bool isWorse = IsWorseThanBefore(fit);
        SceneChange change = fit.CanBeBeaten ? memory.Compare(scan, fit.Pose) : default;
        bool isUpset = IsUpset(fit, change, prediction);

        bool mayHaveTurned = isUpset || fit.Verdict == Verdict.Contradicts;
        bool hasChanged = wasInDoubt || (isWorse && change.IsNoticeable);
        Fit? better = BetterPlace(fit, scan, walls, hasChanged, mayHaveTurned);
        if (better is { } other && IsTaken(other, fit, change, scan, prediction))
        {
            fit = other;
            isUpset = IsAnotherScene(fit, scan);
        }

        bool wasCarried = fit.Verdict == Verdict.Fits && !IsWithinASlip(fit.Pose, prediction);
        Verdict verdict = isUpset || wasCarried ? Verdict.Contradicts : fit.Verdict;
        if (verdict != Verdict.Contradicts || better is not null || !IsMapToBlame(fit, scan, prediction))
            return verdict;
        return fit.Verdict == Verdict.Fits && !wasCarried ? Verdict.Fits : Verdict.Inconclusive;
    }

    /// <summary>
    /// On a site that has changed much, the match may slide between likenesses, or fail for a metre or two. The vehicle
    /// has not been moved if it still sees what it saw a moment ago, where odometry says it should.
    /// </summary>
    private bool IsMapToBlame(in Fit fit, WeightedScan scan, in Prediction prediction) =>
        fit.HasUsableAgreement && memory.IsUnchanged(scan, prediction.Odometry);

    private bool IsTaken(in Fit better, in Fit fit, SceneChange change, WeightedScan scan, in Prediction prediction)
    {
        if (prediction.Allows(better.Pose, NudgeMetres) && prediction.AllowsYaw(better.Pose, MaxSlipRadians))
            return true;

        // A new wall before an old one also makes another place look better. So there must be more to go by.
        if (!change.IsNoticeable && !fit.HasAnyConflict)
            return false;

        // A place that is far off moves nothing: it only raises a doubt. A near one moves the pose at once, so it must
        // account for the change of scene, or else be better time after time.
        bool undoesChange = memory.Compare(scan, better.Pose).Share < change.Share / 2;
        return !IsWithinASlip(better.Pose, prediction) || undoesChange || timesBeaten >= MinTimesBeaten;
    }

    /// <summary>After a slip the scene is as before. If it is not, the better place is only a likeness.</summary>
    private bool IsAnotherScene(in Fit better, WeightedScan scan)
    {
        bool hasWorsened = IsWorseThanBefore(better);
        SceneChange change = memory.Compare(scan, better.Pose);
        return change.IsLarge || (hasWorsened && change.IsNoticeable);
    }

    private bool IsWithinASlip(Pose2 pose, in Prediction prediction)
    {
        bool isNearLast = lastPose is { } last && new SearchWindow(last, MaxSlipMetres, MaxSlipRadians).Contains(pose);
        return isNearLast || (prediction.Allows(pose, MaxSlipMetres) && prediction.AllowsYaw(pose, MaxSlipRadians));
    }

    /// <summary>Whether the scene has changed as it does when the vehicle is moved, and not when things are.</summary>
    private bool IsUpset(in Fit fit, SceneChange change, in Prediction prediction)
    {
        bool wasInDoubt = Verdict == Verdict.Contradicts;
        if (!IsWorseThanBefore(fit))
            return !fit.IsConvincing && (change.IsSweeping || (wasInDoubt && change.IsLarge));

        // Along a corridor the walls go on fitting. What tells is that its features have stopped doing so.
        double varianceBefore = memory.Fit!.Value.Match.Covariance.PositionAxes.Larger;
        bool hasOpened =
            fit.Match.Covariance.PositionAxes.Larger > OpenedSigmaRatio * OpenedSigmaRatio * varianceBefore;
        if (hasOpened && change.IsNoticeable && fit.HasAnyConflict)
            return true;

        // Something that arrives hides a part of the map, but the rest stays where it was expected.
        bool hasSlid = !fit.IsConvincing && !prediction.Allows(fit.Pose, SlideMetres);
        bool hasTurned = !prediction.AllowsYaw(fit.Pose, NudgeRadians);
        bool isNudged = hasTurned || !prediction.Allows(fit.Pose, NudgeMetres);
        return wasInDoubt || change.IsSweeping || (isNudged && change.IsLarge) || (hasSlid && change.IsNoticeable);
    }

    private bool IsWorseThanBefore(in Fit fit) => memory.Fit is { } before && before.IsClearlyBetterThan(fit);

    private Fit? BetterPlace(in Fit fit, WeightedScan scan, Walls walls, bool hasChanged, bool mayHaveTurned)
    {
        bool isDue = hasChanged || mayHaveTurned || lastScanAt - searchedAt > RoutineSeconds;
        if (!isDue || !fit.CanBeBeaten || walls.Nearness is null)
            return null;
        searchedAt = lastScanAt;

        // Far off there are many places that look alike, so they count only against a fit with something wrong with it.
        double metres = hasChanged && fit.HasAnyConflict ? FarRivalMetres : RivalMetres;
        Fit best = BestIn(new SearchWindow(fit.Pose, metres, RivalRadians), scan, walls);
        if (mayHaveTurned && !best.IsConvincing)
            best = BestIn(new SearchWindow(fit.Pose, TurnedRivalMetres, Math.PI), scan, walls);
        bool isBeaten = best.IsConvincing && best.IsClearlyBetterThan(fit);
        timesBeaten = isBeaten ? timesBeaten + 1 : 0;
        return isBeaten ? best : null;
    }

    private Fit BestIn(in SearchWindow window, WeightedScan scan, Walls walls)
    {
        rivals.Begin(walls, scan, window);
        rivals.Advance(MaxRivalWork);
        return rivals.Best;
    }

    private void Accept(WeightedScan scan, in Fit fit, Pose2 odometry)
    {
        lastStep = lastPose?.ToLocal(fit.Pose) ?? default;
        lastPose = fit.Pose;
        if (memory.Fit is not null && lastScanAt - rememberedAt < RoutineSeconds)
            return;
        memory.Remember(scan, fit, odometry);
        rememberedAt = lastScanAt;
    }
}
