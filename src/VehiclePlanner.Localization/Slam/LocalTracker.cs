using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// Follows a log from scan to scan against the last few metres of map. Odometry is only a first guess: real logs have
/// it frozen, jumping, reversed or absent, so other guesses are tried whenever it does not fit.
/// </summary>
internal sealed class LocalTracker
{
    /// <summary>Scans are matched to between one and two times this many keyframes.</summary>
    private const int KeyframesPerMap = 30;

    // The sigmas of a guess: a floor, which is higher without odometry, and a share of the motion.
    private const double OdometrySigmaMetres = 0.03;
    private const double NoOdometrySigmaMetres = 0.1;
    private const double SigmaShareOfDistance = 0.2;
    private const double YawSigmaRadians = 0.05;
    private const double YawSigmaShareOfTurn = 0.5;

    /// <summary>A shorter step is much the same forward and backward, so it is not tried in reverse.</summary>
    private const double MinReversibleMetres = 0.02;

    // The lead in score that another guess needs, or a corridor would let it win by chance. It needs less if it keeps
    // the vehicle going the way it went, and more if it comes from a search, which has had many tries.
    private const double GuessLead = 0.03;
    private const double SameDirectionLead = 0.005;
    private const double SearchLead = 0.1;

    // Below these shares of the usual score other guesses are tried, and then a search.
    private const double GuessBelowShare = 0.9;
    private const double SearchBelowShare = 0.7;

    // A search reaches this far beyond the size of a step.
    private const double SearchMarginMetres = 0.6;
    private const double SearchMarginRadians = 0.7;

    /// <summary>A scan fits from this score on, or from half the usual one where that is less.</summary>
    private const double MinFitScore = 0.25;

    // The usual score is a running mean over about ten scans. Its floor keeps lost scans from lowering the standard.
    private const double InitialUsualScore = 0.7;
    private const double UsualScoreGain = 0.1;
    private const double MinUsualScore = 0.3;

    /// <summary>A scan leaves a direction open if it fixes the position along it no better than this.</summary>
    private const double OpenSigmaMetres = 0.1;

    private readonly PoseSearch search = new();

    // Scans are matched to the older, and both grow, so there is always some history to match against.
    private SurfaceMap older = new(SurfaceMap.NormalVarianceOfScans, isLarge: false);
    private SurfaceMap newer = new(SurfaceMap.NormalVarianceOfScans, isLarge: false);
    private Pose2 lastStep;
    private double usualScore = InitialUsualScore;
    private int keyframes;

    public Pose2 Pose { get; private set; }

    /// <summary>The covariance of a step that only odometry has measured.</summary>
    public static Matrix3 OdometryError(Pose2 step) =>
        PriorOfGuess(step.Position.Length, Math.Abs(step.Yaw), hasOdometry: true).Inverse;

    /// <param name="cloud">The next scan.</param>
    /// <param name="odometry">The step since the last one, if the log has it.</param>
    /// <returns>
    /// The match, with the guess's information included; null if the scan fits nowhere, and the pose is only the guess.
    /// </returns>
    public Match? Track(Cloud cloud, Pose2? odometry)
    {
        Pose2 step = odometry ?? lastStep;
        double distance = Math.Max(step.Position.Length, lastStep.Position.Length);
        double turn = Math.Max(Math.Abs(step.Yaw), Math.Abs(lastStep.Yaw));
        Matrix3 prior = PriorOfGuess(distance, turn, hasOdometry: odometry is not null);

        Match best = BestOfGuesses(cloud, step, prior);
        if (best.Score < SearchBelowShare * usualScore && cloud.Count >= ScanMatcher.MinPoints && !older.IsEmpty)
        {
            search.Begin(older, cloud, Pose, SearchMarginMetres + distance, SearchMarginRadians + turn);
            search.Advance(int.MaxValue);
            Match found = ScanMatcher.Align(older, cloud, search.Best.Pose, prior, SurfaceMap.FineLevel);
            best = Better(best, found, SearchLead);
        }

        if (odometry is not null)
            best = HeldToGuessWhereOpen(best, Pose.ToParent(step));

        bool fits = best.Score >= Math.Min(MinFitScore, usualScore / 2) && best.Score > 0;
        if (!older.IsEmpty)
            usualScore += UsualScoreGain * (Math.Max(best.Score, MinUsualScore) - usualScore);
        if (fits)
        {
            MoveTo(best.Pose);
            return best with { Information = best.Information + prior };
        }

        // With neither a map nor odometry nothing tells of any motion.
        Pose2 assumedStep = older.IsEmpty && odometry is null ? default : step;
        MoveTo(Pose.ToParent(assumedStep));
        return null;
    }

    /// <summary>Like <see cref="Track"/>, for a step that a localizer vouches for, and that is only refined.</summary>
    /// <returns>The covariance of the new pose.</returns>
    public Matrix3 Follow(Cloud cloud, Pose2 step)
    {
        Pose2 guess = Pose.ToParent(step);
        Matrix3 prior = OdometryError(step).Inverse;
        Match match = ScanMatcher.Align(older, cloud, guess, prior, SurfaceMap.MediumLevel);
        if (match.Score < MinFitScore)
        {
            MoveTo(guess);
            return prior.Inverse;
        }

        MoveTo(HeldToGuessWhereOpen(match, guess).Pose);
        return (match.Information + prior).Inverse;
    }

    /// <summary>Adds the scan that was just tracked to the map, as a keyframe.</summary>
    public void Insert(Cloud cloud)
    {
        older.Insert(cloud, Pose);
        newer.Insert(cloud, Pose);
        keyframes++;
        if (keyframes % KeyframesPerMap != 0)
            return;

        SurfaceMap recycled = older;
        recycled.Clear();
        older = newer;
        newer = recycled;
    }

    /// <summary>Forgets the map, when nothing has fitted it for too long.</summary>
    public void Restart()
    {
        older.Clear();
        newer.Clear();
    }

    private static Matrix3 PriorOfGuess(double distance, double turn, bool hasOdometry)
    {
        double floor = hasOdometry ? OdometrySigmaMetres : NoOdometrySigmaMetres;
        double sigma = floor + SigmaShareOfDistance * distance;
        double yawSigma = YawSigmaRadians + YawSigmaShareOfTurn * turn;
        return Matrix3.Covariance(sigma, yawSigma).Inverse;
    }

    private static Match Better(in Match best, in Match other, double lead) =>
        other.Score > best.Score + lead ? other : best;

    /// <summary>
    /// Along a bare corridor a scan scores best where the last one was taken, since it sees nothing new from there.
    /// That is no evidence against the odometry.
    /// </summary>
    private static Match HeldToGuessWhereOpen(in Match match, Pose2 guess)
    {
        (double variance, _, double bearing) = match.Covariance.PositionAxes;
        if (variance < OpenSigmaMetres * OpenSigmaMetres)
            return match;
        Point2 open = Point2.Polar(1, bearing);
        Point2 position = match.Pose.Position + open * open.Dot(guess.Position - match.Pose.Position);
        return match with { Pose = new Pose2(position, match.Pose.Yaw) };
    }

    private Match BestOfGuesses(Cloud cloud, Pose2 step, Matrix3 prior)
    {
        Match AlignFrom(Pose2 guess, int level) => ScanMatcher.Align(older, cloud, guess, prior, level);

        Match best = AlignFrom(Pose.ToParent(step), SurfaceMap.MediumLevel);
        if (step.Position.Length > MinReversibleMetres)
        {
            var reversedStep = new Pose2(step.Position * -1, step.Yaw);
            Match reversed = AlignFrom(Pose.ToParent(reversedStep), SurfaceMap.MediumLevel);
            bool keepsDirection = step.X * lastStep.X < 0;
            best = Better(best, reversed, keepsDirection ? SameDirectionLead : GuessLead);
        }

        if (best.Score < GuessBelowShare * usualScore)
        {
            Match asBefore = AlignFrom(Pose.ToParent(lastStep), SurfaceMap.MediumLevel);
            Match fromCoarse = AlignFrom(Pose.ToParent(step), SurfaceMap.CoarseLevel);
            Match standing = AlignFrom(Pose, SurfaceMap.MediumLevel);
            best = Better(best, asBefore, GuessLead);
            best = Better(best, fromCoarse, GuessLead);
            best = Better(best, standing, GuessLead);
        }

        return best;
    }

    private void MoveTo(Pose2 next)
    {
        lastStep = Pose.ToLocal(next);
        Pose = next;
    }
}
