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

    /// <summary>East and north from the first fix.</summary>
    private Datum? tangentPlane;

    // Weighted sums over the fixes.
    private double weightSum;
    private Point2 mapSum;
    private Point2 earthSum;
    private Point2 rotationSum;
    private double squaredLengthSum;

    /// <summary>Of unit vectors, one for each heading, along the map's x axis as that heading puts it.</summary>
    private Point2 headingSum;
    private double bestSigma = double.PositiveInfinity;

    /// <param name="fix">Where the antenna was on Earth.</param>
    /// <param name="antenna">Where it was on the map.</param>
    public void Add(GpsFix fix, Point2 antenna)
    {
        tangentPlane ??= new Datum(fix.Position.Latitude, fix.Position.Longitude, 0);
        Point2 earth = tangentPlane.ToMap(fix.Position);
        double weight = 1 / (fix.Sigma * fix.Sigma + MinVarianceSquareMetres);
        weightSum += weight;
        mapSum += antenna * weight;
        earthSum += earth * weight;
        rotationSum += RotationBetween(antenna, earth) * weight;
        squaredLengthSum += antenna.LengthSquared * weight;
        bestSigma = Math.Min(bestSigma, fix.Sigma);
    }

    public void AddHeading(double compassDegrees, double yaw)
    {
        double yawFromEast = (90 - compassDegrees) * Angles.Degree;
        headingSum += Point2.Polar(1, yawFromEast - yaw);
    }

    /// <summary>Null without fixes, or if neither a heading nor a long drive tells which way the map faces.</summary>
    public Datum? Result()
    {
        if (tangentPlane is null)
            return null;
        Point2 mapMean = mapSum * (1 / weightSum);
        Point2 earthMean = earthSum * (1 / weightSum);
        if (FitYaw(mapMean, earthMean) is not { } yaw)
            return null;
        LatLon origin = tangentPlane.ToLatLon(earthMean - mapMean.Rotated(Point2.Polar(1, yaw)));
        return new Datum(origin.Latitude, origin.Longitude, yaw / Angles.Degree);
    }

    /// <summary>A vector whose bearing is the angle between two others, and whose length is their product.</summary>
    private static Point2 RotationBetween(Point2 from, Point2 to) => new(from.Dot(to), from.Cross(to));

    private double? FitYaw(Point2 mapMean, Point2 earthMean)
    {
        if (headingSum != default)
            return headingSum.Bearing;

        double baseline = Math.Sqrt(Math.Max(squaredLengthSum / weightSum - mapMean.LengthSquared, 0));
        double yawSigma = bestSigma / AveragingGain / baseline;
        Point2 rotation = rotationSum - RotationBetween(mapMean, earthMean) * weightSum;
        return yawSigma < MaxYawSigmaRadians ? rotation.Bearing : null;
    }
}
