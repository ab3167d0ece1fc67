namespace VehiclePlanner.Maps;

/// <summary>
/// Ties the map frame to the Earth by one plane that touches the WGS 84 ellipsoid at the map's (0, 0).
/// A single plane has no seams, so zone boundaries, the equator and ±180° are nothing special.
/// </summary>
/// <param name="Latitude">Of the map's (0, 0), in degrees.</param>
/// <param name="Longitude">Of the map's (0, 0), in degrees.</param>
/// <param name="YawDegrees">The direction of the map's +x, counter-clockwise from east.</param>
internal sealed record Datum(double Latitude, double Longitude, double YawDegrees)
{
    private const double EquatorRadiusMetres = 6378137;
    private const double EccentricitySquared = 6.69437999014e-3;
    private const int InverseIterations = 8;

    // Datums this close differ only by rounding. The turn moves a point by 2 cm for each kilometre from the origin.
    private const double SameOriginMetres = 0.02;
    private const double SameYawDegrees = 0.001;

    public static Datum Read(Field section)
    {
        LatLon origin = section.LatLon();
        double yawDegrees = section.Optional("yawDegrees")?.Degrees() ?? 0;
        return new Datum(origin.Latitude, origin.Longitude, yawDegrees);
    }

    /// <summary>Whether both put the map on the same ground.</summary>
    public bool Matches(Datum other)
    {
        double shift = ToMap(new LatLon(other.Latitude, other.Longitude)).Length;
        double turn = Math.IEEERemainder(other.YawDegrees - YawDegrees, 360);
        return shift <= SameOriginMetres && Math.Abs(turn) <= SameYawDegrees;
    }

    public Point2 ToMap(LatLon place)
    {
        (double sinOrigin, double cosOrigin) = Math.SinCos(Latitude * Angles.Degree);
        (double originAxial, double originPolar) = Meridian(Latitude);
        (double axial, double polar) = Meridian(place.Latitude);
        (double sinLon, double cosLon) = Math.SinCos((place.Longitude - Longitude) * Angles.Degree);
        double outward = axial * cosLon - originAxial;
        double northward = polar - originPolar;
        var eastNorth = new Point2(axial * sinLon, cosOrigin * northward - sinOrigin * outward);

        // The far side of the Earth projects onto the plane as well, and must not seem near.
        double drop = -(cosOrigin * outward + sinOrigin * northward);
        if (drop > EquatorRadiusMetres / 2)
            eastNorth = Point2.Polar(drop + EquatorRadiusMetres, eastNorth.Bearing);
        return eastNorth.Rotated(Point2.Polar(1, -YawDegrees * Angles.Degree));
    }

    /// <summary>Inverts <see cref="ToMap"/> by correcting a guess again and again.</summary>
    public LatLon ToLatLon(Point2 point)
    {
        var place = new LatLon(Latitude, Longitude);
        for (int iteration = 0; iteration < InverseIterations; iteration++)
        {
            Point2 missing = (point - ToMap(place)).Rotated(Point2.Polar(1, YawDegrees * Angles.Degree));
            double latitude = place.Latitude + missing.Y / EquatorRadiusMetres / Angles.Degree;
            double longitude = place.Longitude + missing.X / Meridian(place.Latitude).Axial / Angles.Degree;
            place = new LatLon(latitude, longitude);
        }

        return new LatLon(place.Latitude, Math.IEEERemainder(place.Longitude, 360));
    }

    /// <summary>A compass bearing, clockwise from true north, as a yaw in the map frame.</summary>
    public double ToYaw(double compassDegrees) => Angles.Wrap((90 - compassDegrees - YawDegrees) * Angles.Degree);

    public double ToCompassDegrees(double yaw) => ((90 - YawDegrees - yaw / Angles.Degree) % 360 + 360) % 360;

    /// <summary>Distances from the Earth's axis and from the equator's plane.</summary>
    private static (double Axial, double Polar) Meridian(double latitude)
    {
        (double sin, double cos) = Math.SinCos(latitude * Angles.Degree);
        double normal = EquatorRadiusMetres / Math.Sqrt(1 - EccentricitySquared * sin * sin);
        return (normal * cos, normal * (1 - EccentricitySquared) * sin);
    }
}
