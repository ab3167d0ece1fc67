using VehiclePlanner.Localization;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>
/// The exposure that the operator accepted, and what has been spent of it, per metre driven. It charges the allowances
/// of any other criteria for the same steps.
/// </summary>
internal sealed class ExposureAllowance(double total)
{
    // The way is counted in steps well above the pose's noise, which would otherwise add up to distance.
    private const double MinStepMetres = 0.1;
    private const double MinStepSigmas = 3;

    /// <summary>A coarse pose makes steps so long that a replan must allow for the unfinished one.</summary>
    private const double LongStepMetres = 1.5;

    /// <summary>
    /// A step also ends once the way driven is this much longer than its chord, as when it turns back.
    /// </summary>
    private const double MaxDetourMetres = 0.2;

    /// <summary>How far to the worse side of its estimate the vehicle is taken to be.</summary>
    private const double WorstCaseSigmas = 1.5;

    /// <summary>Some 25 m of driving. Any further provisional charge simply stands.</summary>
    private const int MaxProvisionalSteps = 256;

    /// <summary>Steps that were charged as if in plain sight, while an observer's cover was being worked out.</summary>
    private readonly List<Step> provisional = new(MaxProvisionalSteps);
    private ExposureField? provisionalField;

    // The end of the last step that was charged, and the newest pose of the same epoch.
    private Place? counted;
    private Place latest;

    // The way that odometry has gone in the present step, summed in hops above its noise, and where the last hop ended.
    private double stepMetres;
    private Point2 lastHop;

    /// <summary>The charge for the way since then, if steps are long.</summary>
    private double unfinishedStep;

    private CriterionAllowance[] others = [];
    private int criteria;

    public double Total => total;

    /// <summary>Along the estimated track.</summary>
    public double Spent { get; private set; }

    /// <summary>If the vehicle was always on the worse side of its estimate. This must stay within the total.</summary>
    public double SpentAtWorst { get; private set; }

    public double Remaining => total - SpentAtWorst - unfinishedStep;

    public bool IsAnotherOverspent => Array.Exists(others, other => other.Remaining < 0);

    /// <param name="totals">By criterion, and infinite where there is none. That of exposure is not used.</param>
    /// <param name="further">The criteria after distance and exposure.</param>
    public void KeepOthers(double[] totals, IReadOnlyList<Criterion> further)
    {
        others = CriterionAllowance.For(totals, further);
        criteria = totals.Length;
    }

    /// <summary>What is left of the other allowances, as limits by criterion. Null if none are kept.</summary>
    public double[]? OthersLeft()
    {
        if (criteria == 0)
            return null;
        double[] left = CostLimits.None(criteria);
        foreach (CriterionAllowance other in others)
            left[other.Place] = Math.Max(other.Remaining, 0);
        return left;
    }

    /// <summary>Null if there are no other allowances.</summary>
    public CriterionProgress[]? OthersOn(Trajectory path) => others.Length == 0 ? null : ProgressOfOthers(path);

    /// <summary>Which allowance the rest of a path would pass. Null for none.</summary>
    public Problem? WhyNotAffordable(Trajectory path)
    {
        foreach (CriterionAllowance other in others)
        {
            if (path.CostToGo(other.Place) > other.Remaining)
                return other.WhenSpent;
        }

        return path.ExposureToGo <= Remaining ? null : Problems.AllowanceSpent;
    }

    /// <param name="pose">Where the vehicle is.</param>
    /// <param name="odometry">The same in a frame that drifts, but never jumps.</param>
    /// <param name="field">The threats in force.</param>
    public void Charge(PoseEstimate pose, Point2 odometry, ExposureField field)
    {
        var here = new Place(pose, odometry);
        Place from = counted ?? BeginStep(here);
        double detour = DetourSince(from, odometry);
        double minStep = Math.Max(MinStepMetres, MinStepSigmas * pose.PositionSigma);
        if (pose.Epoch != from.Pose.Epoch)
        {
            ChargeAcrossJump(from, here, field);
            BeginStep(here);
        }
        else if (from.Pose.Position.DistanceTo(pose.Position) >= minStep || detour > MaxDetourMetres)
        {
            ChargeStep(from.Pose.Position, pose, field);
            SpentAtWorst += Cost(detour, field.LevelAt(pose.Position));
            foreach (CriterionAllowance other in others)
            {
                other.ChargeStep(from.Pose.Position, pose.Position, pose.PositionSigma);
                other.ChargeMetres(detour, pose.Position);
            }

            BeginStep(here);
        }

        latest = here;
        Point2 chargedUpTo = counted?.Pose.Position ?? pose.Position;
        unfinishedStep =
            minStep < LongStepMetres ? 0 : WorstCase(field, chargedUpTo, pose.Position, pose.PositionSigma);
        foreach (CriterionAllowance other in others)
            other.NoteUnfinishedStep(chargedUpTo, pose.Position, pose.PositionSigma);
    }

    /// <summary>Charges the provisional steps again, now that the cover of their threats is known.</summary>
    /// <param name="withoutCover">The field that stood in meanwhile.</param>
    /// <param name="prepared">The same threats, with their cover.</param>
    public void Settle(ExposureField withoutCover, ExposureField prepared)
    {
        if (withoutCover != provisionalField)
            return;
        foreach (Step step in provisional)
        {
            Spent -= step.Exposure - prepared.Along(step.From, step.To);
            SpentAtWorst -= step.WorstExposure - WorstCase(prepared, step.From, step.To, step.Sigma);
        }

        provisional.Clear();
    }

    /// <summary>Whether the vehicle could still stop within the allowance, at this point.</summary>
    public bool CoversStopAt(Point2 stop, PoseEstimate pose, ExposureField field)
    {
        Point2 chargedUpTo = counted?.Pose.Position ?? pose.Position;
        double notYetCharged = WorstCase(field, chargedUpTo, pose.Position, pose.PositionSigma);
        double whileBraking = WorstCase(field, pose.Position, stop, pose.PositionSigma);
        return notYetCharged + whileBraking <= total - SpentAtWorst;
    }

    /// <summary>Which allowance would be passed if the vehicle stopped at this point. Null for none.</summary>
    public Problem? WhyNotStopAt(Point2 stop, PoseEstimate pose, ExposureField field)
    {
        foreach (CriterionAllowance other in others)
        {
            if (!other.CoversStopAt(stop, pose))
                return other.WhenSpent;
        }

        return CoversStopAt(stop, pose, field) ? null : Problems.AllowanceSpent;
    }

    /// <summary>How far to the left of a segment a vehicle may be that drives it with a pose of this sigma.</summary>
    public static Point2 Aside(Point2 from, Point2 to, double sigma) =>
        (to - from).Rotated(new Point2(0, WorstCaseSigmas * sigma / from.DistanceTo(to)));

    /// <summary>The charge for a segment that is driven with a pose of this sigma.</summary>
    public static double WorstCase(ExposureField field, Point2 from, Point2 to, double sigma)
    {
        if (from == to)
            return 0;
        Point2 aside = Aside(from, to, sigma);
        double onTheLeft = field.Along(from + aside, to + aside);
        double onTheRight = field.Along(from - aside, to - aside);
        return Math.Max(field.Along(from, to), Math.Max(onTheLeft, onTheRight));
    }

    /// <summary>The level is infinite on a threat itself, and no distance must still cost nothing.</summary>
    private static double Cost(double metres, double level) => metres > 0 ? metres * level : 0;

    private CriterionProgress[] ProgressOfOthers(Trajectory path) =>
        Array.ConvertAll(others, other => other.ProgressOn(path));

    private Place BeginStep(Place here)
    {
        counted = here;
        stepMetres = 0;
        lastHop = here.Odometry;
        return here;
    }

    /// <summary>By how much the way driven in this step is longer than its chord.</summary>
    private double DetourSince(Place from, Point2 odometry)
    {
        double hop = lastHop.DistanceTo(odometry);
        if (hop >= MinStepMetres)
        {
            stepMetres += hop;
            lastHop = odometry;
        }

        return Math.Max(stepMetres - from.Odometry.DistanceTo(lastHop), 0);
    }

    private void ChargeStep(Point2 from, PoseEstimate to, ExposureField field)
    {
        double exposure = field.Along(from, to.Position);
        double worstExposure = WorstCase(field, from, to.Position, to.PositionSigma);
        Spent += exposure;
        SpentAtWorst += worstExposure;
        if (!field.IsProvisional)
            return;

        // The cover of threats that have since been replaced will never be worked out.
        if (field != provisionalField)
            provisional.Clear();
        provisionalField = field;
        if (provisional.Count < MaxProvisionalSteps && double.IsFinite(worstExposure))
            provisional.Add(new Step(from, to.Position, to.PositionSigma, exposure, worstExposure));
    }

    /// <summary>A jump of the pose is not a way driven. Only what odometry says was driven around it counts.</summary>
    private void ChargeAcrossJump(Place from, Place afterJump, ExposureField field)
    {
        // The part of a step that was driven before the jump.
        double levelBefore = field.LevelAt(latest.Pose.Position);
        SpentAtWorst += Cost(from.Odometry.DistanceTo(latest.Odometry), levelBefore);

        // What was driven while there was no pose, at the worse of the two ends' levels.
        double level = Math.Max(levelBefore, field.LevelAt(afterJump.Pose.Position));
        double whileLost = Cost(latest.Odometry.DistanceTo(afterJump.Odometry), level);
        Spent += whileLost;
        SpentAtWorst += whileLost;

        foreach (CriterionAllowance other in others)
        {
            other.ChargeMetres(from.Odometry.DistanceTo(latest.Odometry), latest.Pose.Position);
            double metresLost = latest.Odometry.DistanceTo(afterJump.Odometry);
            other.ChargeWhileLost(metresLost, latest.Pose.Position, afterJump.Pose.Position);
        }
    }

    private readonly record struct Place(PoseEstimate Pose, Point2 Odometry);

    private readonly record struct Step(Point2 From, Point2 To, double Sigma, double Exposure, double WorstExposure);
}
