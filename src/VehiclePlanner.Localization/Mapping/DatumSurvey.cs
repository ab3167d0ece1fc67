using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>Works out where on Earth a new map lies, by fitting the GPS fixes to the poses at which they came.</summary>
internal sealed class DatumSurvey
{
    private const double MostYawSigma = 2 * Angles.Degree;

    private Datum? plane;
    private Point2 mapSum;
    private Point2 earthSum;
    private Point2 turnSum;
    private Point2 headingSum;
    private double weight;
    private double spreadSum;
    private double bestSigma = double.PositiveInfinity;

    public void Add(GpsFix fix, Point2 antenna)
    {
        plane ??= new(fix.Position.Latitude, fix.Position.Longitude, 0);
        Point2 earth = plane.ToMap(fix.Position);
        double share = 1 / (fix.Sigma * fix.Sigma + 1e-4);
        (mapSum, earthSum, weight) = (mapSum + antenna * share, earthSum + earth * share, weight + share);
        (turnSum, spreadSum) = (turnSum + Turn(antenna, earth) * share, spreadSum + antenna.LengthSquared * share);
        bestSigma = Math.Min(bestSigma, fix.Sigma);
    }

    public void AddHeading(double compassDegrees, double yaw) =>
        headingSum += Point2.Polar(1, (90 - compassDegrees) * Angles.Degree - yaw);

    /// <summary>Null without fixes, or if neither a heading nor a long enough drive tells which way the map faces.</summary>
    public Datum? Result()
    {
        if (plane is null)
            return null;
        Point2 mapMean = mapSum * (1 / weight);
        Point2 earthMean = earthSum * (1 / weight);

        // GPS errors last for minutes, so many fixes count as only a few.
        double baseline = Math.Sqrt(Math.Max(spreadSum / weight - mapMean.LengthSquared, 0));
        if (headingSum == default && !(bestSigma / 3 / baseline < MostYawSigma))
            return null;
        double yaw = (headingSum != default ? headingSum : turnSum - Turn(mapMean, earthMean) * weight).Bearing;
        LatLon origin = plane.ToLatLon(earthMean - mapMean.Rotated(Point2.Polar(1, yaw)));
        return new(origin.Latitude, origin.Longitude, yaw / Angles.Degree);
    }

    private static Point2 Turn(Point2 from, Point2 to) => new(from.Dot(to), from.Cross(to));
}
