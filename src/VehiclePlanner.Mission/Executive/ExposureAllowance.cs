using VehiclePlanner.Localization;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>The exposure that the operator accepted, and what has been spent of it, per metre driven.</summary>
internal sealed class ExposureAllowance(double allowance)
{
    private const double ShortestStep = 0.1;
    private const double Sigmas = 1.5;

    private Point2? counted;

    public double Allowance => allowance;

    /// <summary>Along the estimated track.</summary>
    public double Spent { get; private set; }

    /// <summary>If the vehicle was always on the worse side of its estimate. This is what must stay within the allowance.</summary>
    public double SpentAtWorst { get; private set; }

    public double Left => allowance - SpentAtWorst;

    /// <summary>The way is counted in steps well above the pose's noise, which would otherwise add up to distance.</summary>
    public void Count(PoseEstimate? pose, ExposureField field)
    {
        if (pose is not { } known)
            return;
        Point2 from = counted ??= known.Position;
        if (from.DistanceTo(known.Position) < Math.Max(ShortestStep, 3 * known.PositionSigma))
            return;
        Spent += field.Along(from, known.Position);
        SpentAtWorst += Worst(field, from, known.Position, known.PositionSigma);
        counted = known.Position;
    }

    /// <summary>A pose set by hand is not a way driven.</summary>
    public void SkipJump() => counted = null;

    /// <summary>Whether the vehicle could still stop within the allowance, at this point.</summary>
    public bool CoversStopAt(Point2 stop, PoseEstimate pose, ExposureField field) =>
        Worst(field, counted ?? pose.Position, pose.Position, pose.PositionSigma)
            + Worst(field, pose.Position, stop, pose.PositionSigma)
        <= Left;

    private static double Worst(ExposureField field, Point2 from, Point2 to, double sigma)
    {
        if (from == to)
            return 0;
        Point2 aside = (to - from).Rotated(new(0, Sigmas * sigma / from.DistanceTo(to)));
        return Math.Max(
            field.Along(from, to),
            Math.Max(field.Along(from + aside, to + aside), field.Along(from - aside, to - aside))
        );
    }
}
