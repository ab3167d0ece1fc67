using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>
/// What geodesy calls a datum: an ellipsoid, and where it lies. The modern ones are all within a metre or two of WGS 84,
/// and are taken for it. Older ones are hundreds of metres from it.
/// </summary>
/// <param name="Name">For messages.</param>
/// <param name="Ellipsoid">Its shape.</param>
/// <param name="ToWgs84">
/// A Helmert shift: x, y and z in metres, three turns of the position vector in arc seconds, and a scale in parts per
/// million. Those left out are 0.
/// </param>
internal sealed record EarthModel(string Name, Ellipsoid Ellipsoid, double[] ToWgs84)
{
    public static readonly EarthModel Modern = new("WGS 84", Ellipsoid.Grs80, []);

    public static readonly EarthModel Osgb36 = new(
        "OSGB36",
        Ellipsoid.Airy,
        [446.448, -125.157, 542.06, 0.15, 0.247, 0.842, -20.489]
    );
    public static readonly EarthModel Irish = new(
        "TM75",
        Ellipsoid.AiryModified,
        [482.5, -130.6, 564.6, -1.042, -0.214, -0.631, 8.15]
    );
    public static readonly EarthModel Dhdn = new(
        "DHDN",
        Ellipsoid.Bessel,
        [598.1, 73.7, 418.2, 0.202, 0.045, -2.455, 6.7]
    );
    public static readonly EarthModel Mgi = new(
        "MGI",
        Ellipsoid.Bessel,
        [577.326, 90.129, 463.919, 5.137, 1.474, 5.297, 2.4232]
    );
    public static readonly EarthModel Ed50 = new("ED50", Ellipsoid.International, [-87, -98, -121]);
    public static readonly EarthModel Nad27 = new("NAD27", Ellipsoid.Clarke1866, [-8, 160, 176]);
    public static readonly EarthModel Pulkovo = new(
        "Pulkovo 1942",
        Ellipsoid.Krassowsky,
        [23.57, -140.95, -79.8, 0, 0.35, 0.79, -0.22]
    );

    /// <summary>It has the modern ellipsoid, but not in the modern place.</summary>
    public static readonly EarthModel Greek = new("GGRS87", Ellipsoid.Grs80, [-199.87, 74.79, 246.62]);

    /// <summary>So has this.</summary>
    public static readonly EarthModel Israeli = new("Israel 1993", Ellipsoid.Grs80, [-48, 55, 52]);

    private const double ArcSecond = Angles.Degree / 3600;

    public bool IsShifted => ToWgs84.Any(term => term != 0);

    /// <summary>By the name that a .prj file gives its datum, with or without ESRI's prefix.</summary>
    public static EarthModel? Named(string name) =>
        Wkt.Plain(name.StartsWith("D_", StringComparison.Ordinal) ? name[2..] : name) switch
        {
            "OSGB1936" or "OSGB36" or "ORDNANCESURVEYOFGREATBRITAIN1936" => Osgb36,
            "TM65" or "TM75" or "GEODETICDATUMOF1965" => Irish,
            "DEUTSCHESHAUPTDREIECKSNETZ" or "DHDN" => Dhdn,
            "MGI" or "MILITARGEOGRAPHISCHEINSTITUT" or "MILITARGEOGRAPHISCHESINSTITUT" => Mgi,
            "EUROPEAN1950" or "EUROPEANDATUM1950" or "ED50" => Ed50,
            "NORTHAMERICAN1927" or "NORTHAMERICANDATUM1927" or "NAD27" => Nad27,
            "PULKOVO1942" => Pulkovo,
            "GGRS1987" or "GREEKGEODETICREFERENCESYSTEM1987" => Greek,
            "ISRAEL" or "ISRAEL1993" => Israeli,
            _ => null,
        };

    /// <summary>For a model that a file spells out. Null if there is no telling where it lies.</summary>
    public static EarthModel? SpelledOut(string name, Ellipsoid ellipsoid, double[] toWgs84)
    {
        if (toWgs84.Length > 0)
            return new EarthModel(name, ellipsoid, toWgs84);
        return Named(name) ?? (ellipsoid.IsGrs80 ? Modern : null);
    }

    public LatLon FromWgs84(LatLon place)
    {
        if (!IsShifted)
            return place;
        (double x, double y, double z) = Ellipsoid.Grs80.ToGeocentric(place);
        double scale = 1 + Term(6) / 1e6;
        x = (x - Term(0)) / scale;
        y = (y - Term(1)) / scale;
        z = (z - Term(2)) / scale;
        double turnX = Term(3) * ArcSecond;
        double turnY = Term(4) * ArcSecond;
        double turnZ = Term(5) * ArcSecond;
        return Ellipsoid.FromGeocentric(
            x + turnZ * y - turnY * z,
            y - turnZ * x + turnX * z,
            z + turnY * x - turnX * y
        );
    }

    private double Term(int index) => index < ToWgs84.Length ? ToWgs84[index] : 0;
}
