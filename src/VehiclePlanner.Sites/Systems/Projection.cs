using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>A way to flatten the Earth.</summary>
/// <param name="Origin">In degrees on the system's own ellipsoid.</param>
/// <param name="FalseOrigin">The easting and northing of <paramref name="Origin"/>, in metres.</param>
internal abstract record Projection(LatLon Origin, Point2 FalseOrigin)
{
    /// <summary>To an easting and a northing in metres.</summary>
    public Point2 Project(LatLon place, Ellipsoid ellipsoid)
    {
        double eastRadians = Angles.Wrap((place.Longitude - Origin.Longitude) * Angles.Degree);
        Point2 origin = Flatten(Origin.Latitude, 0, ellipsoid);
        return FalseOrigin + Flatten(place.Latitude, eastRadians, ellipsoid) - origin;
    }

    protected abstract Point2 Flatten(double latitude, double eastRadians, Ellipsoid ellipsoid);
}

/// <summary>By Krüger's series to the third order, which is good to a millimetre across a zone.</summary>
internal sealed record TransverseMercator(LatLon Origin, Point2 FalseOrigin, double Scale)
    : Projection(Origin, FalseOrigin)
{
    public static TransverseMercator Utm(int zone, bool isSouth) =>
        new(new LatLon(0, 6 * zone - 183), new Point2(500_000, isSouth ? 10_000_000 : 0), 0.9996);

    protected override Point2 Flatten(double latitude, double eastRadians, Ellipsoid ellipsoid)
    {
        double n = ellipsoid.Flattening / (2 - ellipsoid.Flattening);
        double radius = ellipsoid.RadiusMetres / (1 + n) * (1 + n * n / 4 + n * n * n * n / 64);
        ReadOnlySpan<double> terms =
        [
            n / 2 - 2 * n * n / 3 + 5 * n * n * n / 16,
            13 * n * n / 48 - 3 * n * n * n / 5,
            61 * n * n * n / 240,
        ];

        double isometric = ellipsoid.IsometricLatitude(latitude);
        double north = Math.Atan2(Math.Sinh(isometric), Math.Cos(eastRadians));
        double east = Math.Atanh(Math.Sin(eastRadians) / Math.Cosh(isometric));
        var sum = new Point2(east, north);
        for (int index = 0; index < terms.Length; index++)
        {
            int multiple = 2 * (index + 1);
            (double sin, double cos) = Math.SinCos(multiple * north);
            sum += new Point2(cos * Math.Sinh(multiple * east), sin * Math.Cosh(multiple * east)) * terms[index];
        }

        return sum * (Scale * radius);
    }
}

/// <summary>Lambert's conformal cone. With one standard parallel, both are that one.</summary>
internal sealed record LambertCone(
    LatLon Origin,
    Point2 FalseOrigin,
    double Parallel1,
    double Parallel2,
    double Scale = 1
) : Projection(Origin, FalseOrigin)
{
    protected override Point2 Flatten(double latitude, double eastRadians, Ellipsoid ellipsoid)
    {
        double radius1 = ellipsoid.ParallelRadius(Parallel1);
        double isometric1 = ellipsoid.IsometricLatitude(Parallel1);

        // The share of a full turn that the unrolled cone covers.
        double opening = Math.Sin(Parallel1 * Angles.Degree);
        if (Parallel1 != Parallel2)
            opening =
                Math.Log(radius1 / ellipsoid.ParallelRadius(Parallel2))
                / (ellipsoid.IsometricLatitude(Parallel2) - isometric1);

        double shrinking = Math.Exp(opening * (isometric1 - ellipsoid.IsometricLatitude(latitude)));
        double fromApex = Scale * radius1 / opening * shrinking;
        (double sin, double cos) = Math.SinCos(opening * eastRadians);
        return new Point2(fromApex * sin, -fromApex * cos);
    }
}

/// <summary>That of maps on the web, which treats WGS 84 degrees as if they were on a sphere.</summary>
internal sealed record WebMercator() : Projection(default, default)
{
    protected override Point2 Flatten(double latitude, double eastRadians, Ellipsoid ellipsoid) =>
        new Point2(eastRadians, Math.Atanh(Math.Sin(latitude * Angles.Degree))) * ellipsoid.RadiusMetres;
}
