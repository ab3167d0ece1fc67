using VehiclePlanner.Localization;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>The exposure that the operator accepted, and what has been spent of it, per metre driven.</summary>
internal sealed class ExposureAllowance(double total)
{
    /// <summary>
    /// The way is counted in steps well above the pose's noise, which would otherwise add up to distance.
    /// </summary>
    private const double MinStepMetres = 0.1;
    private const double MinStepSigmas = 3;

    /// <summary>How far to the worse side of its estimate the vehicle is taken to be.</summary>
    private const double WorstCaseSigmas = 1.5;

    private Point2? countedUpTo;

    public double Total => total;

    /// <summary>Along the estimated track.</summary>
    public double Spent { get; private set; }

    /// <summary>If the vehicle was always on the worse side of its estimate. This must stay within the total.</summary>
    public double SpentAtWorst { get; private set; }

    public double Remaining => total - SpentAtWorst;

    public void Charge(PoseEstimate pose, ExposureField field)
    {
        countedUpTo ??= pose.Position;
        Point2 from = countedUpTo.Value;
        if (from.DistanceTo(pose.Position) < Math.Max(MinStepMetres, MinStepSigmas * pose.PositionSigma))
            return;
        Spent += field.Along(from, pose.Position);
        SpentAtWorst += WorstCase(field, from, pose.Position, pose.PositionSigma);
        countedUpTo = pose.Position;
    }

    /// <summary>A pose set by hand is not a way driven.</summary>
    public void SkipJump() => countedUpTo = null;

    /// <summary>Whether the vehicle could still stop within the allowance, at this point.</summary>
    public bool CoversStopAt(Point2 stop, PoseEstimate pose, ExposureField field)
    {
        double notYetCharged = WorstCase(field, countedUpTo ?? pose.Position, pose.Position, pose.PositionSigma);
        double whileBraking = WorstCase(field, pose.Position, stop, pose.PositionSigma);
        return notYetCharged + whileBraking <= Remaining;
    }

    private static double WorstCase(ExposureField field, Point2 from, Point2 to, double sigma)
    {
        if (from == to)
            return 0;
        Point2 aside = (to - from).Rotated(new Point2(0, WorstCaseSigmas * sigma / from.DistanceTo(to)));
        double onTheLeft = field.Along(from + aside, to + aside);
        double onTheRight = field.Along(from - aside, to - aside);
        return Math.Max(field.Along(from, to), Math.Max(onTheLeft, onTheRight));
    }
}
