using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

internal sealed record Ellipsoid(double RadiusMetres, double InverseFlattening)
{
    /// <summary>It differs from that of WGS 84 by a tenth of a millimetre.</summary>
    public static readonly Ellipsoid Grs80 = new(6378137, 298.257222101);

    public static readonly Ellipsoid Airy = new(6377563.396, 299.3249646);
    public static readonly Ellipsoid AiryModified = new(6377340.189, 299.3249646);
    public static readonly Ellipsoid Bessel = new(6377397.155, 299.1528128);
    public static readonly Ellipsoid Clarke1866 = new(6378206.4, 294.9786982);
    public static readonly Ellipsoid International = new(6378388, 297);
    public static readonly Ellipsoid Krassowsky = new(6378245, 298.3);

    private const int LatitudeIterations = 4;

    /// <summary>An inverse flattening of 0 stands for a sphere.</summary>
    public double Flattening => InverseFlattening == 0 ? 0 : 1 / InverseFlattening;

    public double EccentricitySquared => Flattening * (2 - Flattening);

    public bool IsGrs80 =>
        Math.Abs(RadiusMetres - Grs80.RadiusMetres) < 1
        && Math.Abs(InverseFlattening - Grs80.InverseFlattening) < 0.001;

    /// <summary>The distance from the Earth's axis.</summary>
    public double ParallelRadius(double latitude) => NormalRadius(latitude) * Math.Cos(latitude * Angles.Degree);

    /// <summary>The latitude stretched so that a step north is as long as the same step in radians east.</summary>
    public double IsometricLatitude(double latitude)
    {
        double sin = Math.Sin(latitude * Angles.Degree);
        double eccentricity = Math.Sqrt(EccentricitySquared);
        return Math.Atanh(sin) - eccentricity * Math.Atanh(eccentricity * sin);
    }

    public (double X, double Y, double Z) ToGeocentric(LatLon place)
    {
        Point2 equatorial = Point2.Polar(ParallelRadius(place.Latitude), place.Longitude * Angles.Degree);
        double z = NormalRadius(place.Latitude) * (1 - EccentricitySquared) * Math.Sin(place.Latitude * Angles.Degree);
        return (equatorial.X, equatorial.Y, z);
    }

    public LatLon FromGeocentric(double x, double y, double z)
    {
        var equatorial = new Point2(x, y);
        double latitude = Math.Atan2(z, equatorial.Length * (1 - EccentricitySquared));
        for (int iteration = 0; iteration < LatitudeIterations; iteration++)
        {
            double lift = EccentricitySquared * NormalRadius(latitude / Angles.Degree) * Math.Sin(latitude);
            latitude = Math.Atan2(z + lift, equatorial.Length);
        }

        return new LatLon(latitude / Angles.Degree, equatorial.Bearing / Angles.Degree);
    }

    private double NormalRadius(double latitude)
    {
        double sin = Math.Sin(latitude * Angles.Degree);
        return RadiusMetres / Math.Sqrt(1 - EccentricitySquared * sin * sin);
    }
}
