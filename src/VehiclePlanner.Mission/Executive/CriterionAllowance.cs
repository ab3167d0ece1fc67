using VehiclePlanner.Localization;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>
/// What the operator accepted of one cost other than exposure, and what has been spent of it. It is charged in the
/// steps that <see cref="ExposureAllowance"/> finds.
/// </summary>
/// <param name="criterion">The cost.</param>
/// <param name="place">Its place in a list of costs.</param>
/// <param name="total">The most that the mission may spend.</param>
internal sealed class CriterionAllowance(Criterion criterion, int place, double total)
{
    // Along the estimated track, and if the vehicle was always on the worse side of that.
    private double spent;
    private double spentAtWorst;

    /// <summary>The charge for the way since the last step.</summary>
    private double unfinishedStep;

    public int Place => place;

    public double Remaining => total - spentAtWorst - unfinishedStep;

    /// <summary>What a mission holds for if it would pass this allowance.</summary>
    public Problem WhenSpent { get; } = Problems.AllowanceSpentOf(criterion.Name);

    /// <summary>One for each finite total but that of exposure.</summary>
    /// <param name="totals">By criterion.</param>
    /// <param name="further">The criteria after distance and exposure.</param>
    public static CriterionAllowance[] For(double[] totals, IReadOnlyList<Criterion> further)
    {
        List<CriterionAllowance> allowances = [];
        for (int place = 0; place < totals.Length; place++)
        {
            if (place == Criterion.Exposure || double.IsInfinity(totals[place]))
                continue;
            Criterion criterion =
                place == Criterion.Distance ? new DistanceCriterion() : further[place - Criterion.FirstFurther];
            allowances.Add(new CriterionAllowance(criterion, place, totals[place]));
        }

        return [.. allowances];
    }

    /// <summary>The charge for a segment that is driven with a pose of this sigma.</summary>
    public static double WorstCase(Criterion criterion, Point2 from, Point2 to, double sigma)
    {
        if (from == to)
            return 0;
        Point2 aside = ExposureAllowance.Aside(from, to, sigma);
        double onEitherSide = Math.Max(
            criterion.Along(from + aside, to + aside),
            criterion.Along(from - aside, to - aside)
        );
        return Math.Max(criterion.Along(from, to), onEitherSide);
    }

    public void ChargeStep(Point2 from, Point2 to, double sigma)
    {
        spent += criterion.Along(from, to);
        spentAtWorst += WorstCase(criterion, from, to, sigma);
    }

    /// <summary>For a way near this point of which only the length is known.</summary>
    public void ChargeMetres(double metres, Point2 near) => spentAtWorst += metres * criterion.MostPerMetreAt(near);

    /// <summary>For a way that was driven with no pose, between these two points.</summary>
    public void ChargeWhileLost(double metres, Point2 from, Point2 to)
    {
        double atTheEnds = metres * Math.Max(criterion.MostPerMetreAt(from), criterion.MostPerMetreAt(to));

        // A hill may lie between two level places. The part of a jump that the wheels did not drive is not charged.
        double drivenShare = from == to ? 0 : Math.Min(metres / from.DistanceTo(to), 1);
        double charge = Math.Max(atTheEnds, drivenShare * criterion.Along(from, to));
        spent += charge;
        spentAtWorst += charge;
    }

    public void NoteUnfinishedStep(Point2 from, Point2 to, double sigma) =>
        unfinishedStep = WorstCase(criterion, from, to, sigma);

    /// <summary>Whether the vehicle could still stop within the allowance, at this point.</summary>
    public bool CoversStopAt(Point2 stop, PoseEstimate pose) =>
        WorstCase(criterion, pose.Position, stop, pose.PositionSigma) <= Remaining;

    public CriterionProgress ProgressOn(Trajectory path) => new(criterion.Name, spent, path.CostToGo(place), total);
}
