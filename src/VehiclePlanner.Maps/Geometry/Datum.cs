namespace VehiclePlanner.Maps;

/// <summary>WGS 84 degrees.</summary>
internal readonly record struct LatLon(double Latitude, double Longitude);

/// <summary>
/// Ties the map frame to the Earth by one plane that touches the WGS 84 ellipsoid at the map's (0, 0).
/// A single plane has no seams, so zone boundaries, the equator and ±180° are nothing special.
/// </summary>
/// <param name="Latitude">Of the map's (0, 0), in degrees.</param>
/// <param name="Longitude">Of the map's (0, 0), in degrees.</param>
/// <param name="YawDegrees">The direction of the map's +x, counter-clockwise from east.</param>
internal sealed record Datum(double Latitude, double Longitude, double YawDegrees)
{
    private const double EquatorRadius = 6378137;
    private const double EccentricitySquared = 6.69437999014e-3;

    public static Datum Read(Field section) =>
        new(section.LatLon().Latitude, section.LatLon().Longitude, section.Optional("yawDegrees")?.Degrees() ?? 0);

    public Point2 ToMap(LatLon place)
    {
        (double sin0, double cos0) = Math.SinCos(Latitude * Angles.Degree);
        (double axial0, double polar0) = Meridian(Latitude);
        (double axial, double polar) = Meridian(place.Latitude);
        (double sinLon, double cosLon) = Math.SinCos((place.Longitude - Longitude) * Angles.Degree);
        double outward = axial * cosLon - axial0;
        var eastNorth = new Point2(axial * sinLon, cos0 * (polar - polar0) - sin0 * outward);

        // The far side of the Earth projects onto the plane as well, and must not seem near.
        double drop = -(cos0 * outward + sin0 * (polar - polar0));
        if (drop > EquatorRadius / 2)
            eastNorth = Point2.Polar(drop + EquatorRadius, eastNorth.Bearing);
        return eastNorth.Rotated(Point2.Polar(1, -YawDegrees * Angles.Degree));
    }

    public LatLon ToLatLon(Point2 point)
    {
        var place = new LatLon(Latitude, Longitude);
        for (int refinement = 0; refinement < 8; refinement++)
        {
            Point2 missing = (point - ToMap(place)).Rotated(Point2.Polar(1, YawDegrees * Angles.Degree));
            place = new(
                place.Latitude + missing.Y / EquatorRadius / Angles.Degree,
                place.Longitude + missing.X / Meridian(place.Latitude).Axial / Angles.Degree
            );
        }

        return place with
        {
            Longitude = Math.IEEERemainder(place.Longitude, 360),
        };
    }

    /// <summary>A compass bearing, clockwise from true north, as a yaw in the map frame.</summary>
    public double ToYaw(double compassDegrees) => Angles.Wrap((90 - compassDegrees - YawDegrees) * Angles.Degree);

    public double ToCompassDegrees(double yaw) => ((90 - YawDegrees - yaw / Angles.Degree) % 360 + 360) % 360;

    /// <summary>Distances from the Earth's axis and from the equator's plane.</summary>
    private static (double Axial, double Polar) Meridian(double latitude)
    {
        (double sin, double cos) = Math.SinCos(latitude * Angles.Degree);
        double normal = EquatorRadius / Math.Sqrt(1 - EccentricitySquared * sin * sin);
        return (normal * cos, normal * (1 - EccentricitySquared) * sin);
    }
}
