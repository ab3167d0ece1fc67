using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// Works out where on Earth a new map lies, by fitting the GPS fixes to the poses at which they came. The fit is a
/// rotation and a shift by weighted least squares, which needs only running sums.
/// </summary>
internal sealed class DatumSurvey
{
    /// <summary>No datum is given while the map's direction is less certain than this.</summary>
    private const double MaxYawSigmaRadians = 2 * Angles.Degree;

    /// <summary>Added to each fix's variance, so that one that states no error does not take all the weight.</summary>
    private const double MinVarianceSquareMetres = 1e-4;

    /// <summary>GPS errors last for minutes, so averaging many fixes shrinks their sigma only by this factor.</summary>
    private const double AveragingGain = 3;

    /// <summary>Headings this far from what the fixes show come from antennas at another angle than stated.</summary>
    private const double MaxHeadingErrorSigmas = 9;

    /// <summary>East and north from the first fix.</summary>
    private Datum? tangentPlane;

    private SurveySums all;

    /// <summary>The part of <see cref="all"/> that no keyframe has taken yet.</summary>
    private SurveySums recent;
    private double bestSigma = double.PositiveInfinity;

    /// <param name="fix">Where the antenna was on Earth.</param>
    /// <param name="antenna">Where it was on the map.</param>
    public void Add(GpsFix fix, Point2 antenna)
    {
        tangentPlane ??= new Datum(fix.Position.Latitude, fix.Position.Longitude, 0);
        Point2 earth = tangentPlane.ToMap(fix.Position);
        double weight = 1 / (fix.Sigma * fix.Sigma + MinVarianceSquareMetres);
        Add(SurveySums.OfFix(antenna, earth, weight));
        bestSigma = Math.Min(bestSigma, fix.Sigma);
    }

    public void AddHeading(double compassDegrees, double yaw)
    {
        double yawFromEast = (90 - compassDegrees) * Angles.Degree;
        Add(new SurveySums { Heading = Point2.Polar(1, yawFromEast - yaw) });
    }

    /// <summary>What has come since the last call. It is kept with a keyframe, and moves with that.</summary>
    public SurveySums TakeRecent()
    {
        SurveySums taken = recent;
        recent = default;
        return taken;
    }

    /// <summary>Has the next keyframe take all there is, when a map is begun again in the same frame.</summary>
    public void ForgetKeyframes() => recent = all;

    /// <summary>Follows a map that has been bent.</summary>
    /// <param name="ofKeyframes">All that keyframes have taken, at their new poses.</param>
    /// <param name="correction">Of the vehicle's pose.</param>
    public void Revise(in SurveySums ofKeyframes, Pose2 correction)
    {
        recent = recent.ToParentOf(correction);
        all = ofKeyframes + recent;
    }

    /// <summary>Null without fixes, or if neither a heading nor a long drive tells which way the map faces.</summary>
    public Datum? Result()
    {
        if (tangentPlane is null)
            return null;
        Point2 mapMean = all.OnMap * (1 / all.Weight);
        Point2 earthMean = all.OnEarth * (1 / all.Weight);
        if (FitYaw(mapMean, earthMean) is not { } yaw)
            return null;
        LatLon origin = tangentPlane.ToLatLon(earthMean - mapMean.Rotated(Point2.Polar(1, yaw)));
        return new Datum(origin.Latitude, origin.Longitude, yaw / Angles.Degree);
    }

    private void Add(in SurveySums sums)
    {
        all += sums;
        recent += sums;
    }

    private double? FitYaw(Point2 mapMean, Point2 earthMean)
    {
        double baseline = Math.Sqrt(Math.Max(all.SquaredLength / all.Weight - mapMean.LengthSquared, 0));
        double yawSigma = bestSigma / AveragingGain / baseline;
        Point2 rotation = all.Rotation - SurveySums.RotationBetween(mapMean, earthMean) * all.Weight;
        double? byFixes = yawSigma < MaxYawSigmaRadians ? rotation.Bearing : null;
        if (all.Heading == default)
            return byFixes;

        double error = Math.Abs(Angles.Wrap(all.Heading.Bearing - rotation.Bearing));
        bool areHeadingsWrong = byFixes is not null && error > MaxHeadingErrorSigmas * yawSigma + MaxYawSigmaRadians;
        return areHeadingsWrong ? byFixes : all.Heading.Bearing;
    }
}
