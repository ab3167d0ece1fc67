using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>What a file's x and y mean. x is always the easting or the longitude.</summary>
/// <param name="Earth">Its geodetic datum.</param>
/// <param name="Projection">Null if x and y are degrees.</param>
/// <param name="MetresPerUnit">Of a projection's x and y.</param>
internal sealed record CoordinateSystem(EarthModel Earth, Projection? Projection, double MetresPerUnit = 1)
{
    public const double Foot = 0.3048;
    public const double SurveyFoot = 1200.0 / 3937;

    public static readonly CoordinateSystem Wgs84 = new(EarthModel.Modern, null);

    private const int MaxIterations = 40;
    private const double ProbeDegrees = 1e-5;
    private const double SettledDegrees = 1e-11;
    private const double MaxStepDegrees = 20;
    private const double MaxLatitude = 89.9;

    /// <summary>The refusal of a raster in a system that is not read, with the command that converts it.</summary>
    public static InputException NotRead(string path, string name)
    {
        string file = UserText.Sanitize(path).Replace("'", @"'\''", StringComparison.Ordinal);
        return new InputException(
            $"{path}: its coordinate system, {name}, is not one that is read. Convert it with: "
                + $"gdalwarp -t_srs EPSG:4326 -r bilinear -dstalpha '{file}' converted.tif"
        );
    }

    public Point2 FromLatLon(LatLon place)
    {
        LatLon own = Earth.FromWgs84(place);
        if (Projection is null)
            return new Point2(GeoBox.LongitudeNear(own.Longitude, place.Longitude), own.Latitude);
        return Projection.Project(own, Earth.Ellipsoid) * (1 / MetresPerUnit);
    }

    /// <summary>Inverts <see cref="FromLatLon"/> by Newton's method. Null if no place on Earth is there.</summary>
    public LatLon? ToLatLon(Point2 point)
    {
        if (Projection is null && !Earth.IsShifted)
            return Math.Abs(point.Y) <= 90 && Math.Abs(point.X) <= 360 ? new LatLon(point.Y, point.X) : null;

        LatLon place = Projection?.Origin ?? new LatLon(point.Y, point.X);
        for (int iteration = 0; iteration < MaxIterations; iteration++)
        {
            place = place with { Latitude = Math.Clamp(place.Latitude, -MaxLatitude, MaxLatitude) };
            Point2 here = FromLatLon(place);
            Point2 east = FromLatLon(place with { Longitude = place.Longitude + ProbeDegrees }) - here;
            Point2 north = FromLatLon(place with { Latitude = place.Latitude + ProbeDegrees }) - here;
            Point2 missing = point - here;
            Point2 step = new Point2(missing.Cross(north), east.Cross(missing)) * (ProbeDegrees / east.Cross(north));
            if (step.Length < SettledDegrees)
                return place;
            step *= Math.Min(1, MaxStepDegrees / step.Length);
            place = new LatLon(place.Latitude + step.Y, place.Longitude + step.X);
        }

        return null;
    }
}
