using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>A coordinate system in words: well-known text in OGC's or ESRI's spelling, or ArcInfo's keywords.</summary>
/// <param name="System">Of positions.</param>
/// <param name="MetresPerHeightUnit">Null if it does not say.</param>
internal sealed record PrjFile(CoordinateSystem System, double? MetresPerHeightUnit)
{
    private const int MaxLength = 64 << 10;

    /// <param name="text">The description.</param>
    /// <param name="path">Where it was found.</param>
    /// <param name="rasterPath">What it describes.</param>
    public static PrjFile Parse(string text, string path, string rasterPath)
    {
        if (text.Length > MaxLength)
            throw new InputException(
                $"{path}: the coordinate system is longer than the limit of {MaxLength >> 10} kB."
            );
        if (text.TrimStart().StartsWith("Projection", StringComparison.OrdinalIgnoreCase))
            return ParseKeywords(text, rasterPath);

        Wkt root = Wkt.Parse(text, path);
        Wkt node = root.Descendant("PROJCS", "PROJCRS")
            ?? root.Descendant("GEOGCS", "GEOGCRS", "GEODCRS")
            ?? throw new InputException($"{path}: this names no geographic or projected coordinate system.");
        string method = node.Descendant("PROJECTION", "METHOD") is { } found ? $" ({UserText.Quote(found.Name)})" : "";
        CoordinateSystem system = SpelledOut(node)
            ?? ByCode(node)
            ?? throw CoordinateSystem.NotRead(rasterPath, UserText.Quote(node.Name) + method);
        double? heightUnit = root.Descendant("VERTCS", "VERTCRS")?.Descendant("UNIT", "LENGTHUNIT")?.Number(1);
        return new PrjFile(system, heightUnit > 0 ? heightUnit : null);
    }

    private static CoordinateSystem? ByCode(Wkt node) =>
        node.Child("AUTHORITY", "ID") is { Name: "EPSG" } id ? Epsg.System((int)id.Number(1)) : null;

    private static CoordinateSystem? SpelledOut(Wkt node)
    {
        Wkt? geographic = node.Keyword == "GEOGCS" ? node : node.Child("GEOGCS");
        if (geographic is null || ReadEarth(geographic) is not { } earth)
            return null;
        if (geographic == node)
            return new CoordinateSystem(earth, null);
        double metresPerUnit = node.Child("UNIT")?.Number(1) ?? double.NaN;
        if (!(metresPerUnit > 0) || ReadProjection(node, metresPerUnit) is not { } projection)
            return null;
        return new CoordinateSystem(earth, projection, metresPerUnit);
    }

    private static EarthModel? ReadEarth(Wkt geographic)
    {
        bool isFromGreenwich = (geographic.Child("PRIMEM")?.Number(1) ?? 0) == 0;
        bool isInDegrees = Math.Abs((geographic.Child("UNIT")?.Number(1) ?? Angles.Degree) - Angles.Degree) < 1e-6;
        if (!isFromGreenwich || !isInDegrees || geographic.Child("DATUM") is not { } datum)
            return null;
        if (datum.Child("SPHEROID", "ELLIPSOID") is not { } shape)
            return null;
        double[] shift = datum.Child("TOWGS84") is { } terms
            ? [.. terms.Values.Select((_, index) => terms.Number(index))]
            : [];
        return EarthModel.SpelledOut(datum.Name, new Ellipsoid(shape.Number(1), shape.Number(2)), shift);
    }

    private static Projection? ReadProjection(Wkt node, double metresPerUnit)
    {
        double? Parameter(string name) =>
            node.Children.Find(child => child.Keyword == "PARAMETER" && Wkt.Plain(child.Name) == name)?.Number(1);

        var origin = new LatLon(Parameter("LATITUDEOFORIGIN") ?? 0, Parameter("CENTRALMERIDIAN") ?? double.NaN);
        Point2 falseOrigin =
            new Point2(Parameter("FALSEEASTING") ?? 0, Parameter("FALSENORTHING") ?? 0) * metresPerUnit;
        double scale = Parameter("SCALEFACTOR") ?? 1;
        double parallel1 = Parameter("STANDARDPARALLEL1") ?? origin.Latitude;
        double parallel2 = Parameter("STANDARDPARALLEL2") ?? parallel1;
        return Wkt.Plain(node.Child("PROJECTION")?.Name ?? "") switch
        {
            "TRANSVERSEMERCATOR" or "GAUSSKRUGER" => new TransverseMercator(origin, falseOrigin, scale),
            "LAMBERTCONFORMALCONIC" or "LAMBERTCONFORMALCONIC1SP" or "LAMBERTCONFORMALCONIC2SP" => new LambertCone(
                origin,
                falseOrigin,
                parallel1,
                parallel2,
                scale
            ),
            "MERCATORAUXILIARYSPHERE" when origin == default && falseOrigin == default => new WebMercator(),
            _ => null,
        };
    }

    /// <summary>Lines such as <c>Projection UTM</c>, <c>Zone 13</c> and <c>Zunits FEET</c>.</summary>
    private static PrjFile ParseKeywords(string text, string rasterPath)
    {
        var words = new Dictionary<string, string>();
        foreach (string line in text.ToUpperInvariant().Split('\n'))
        {
            if (line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries) is [string key, string value, ..])
                words[key] = value;
        }

        string Word(string key) => words.GetValueOrDefault(key, "");
        double Number(string key) => Numbers.TryParse(Word(key), out double value) ? value : 0;

        EarthModel? earth = Word("DATUM") is "WGS84" or "NAD83" or "GDA94"
            ? EarthModel.Modern
            : EarthModel.Named(Word("DATUM"));
        double? heightUnit = Word("ZUNITS") switch
        {
            "FEET" => CoordinateSystem.SurveyFoot,
            "METERS" => 1,
            _ => null,
        };
        if (earth is not null && Word("PROJECTION") == "GEOGRAPHIC" && Word("UNITS") == "DD")
            return new PrjFile(new CoordinateSystem(earth, null), heightUnit);

        int zone = (int)Number("ZONE");
        if (earth is null || Word("PROJECTION") != "UTM" || Word("UNITS") != "METERS" || zone is 0 or > 60 or < -60)
            throw CoordinateSystem.NotRead(rasterPath, UserText.Quote($"{Word("PROJECTION")} {Word("DATUM")}"));
        TransverseMercator utm = TransverseMercator.Utm(Math.Abs(zone), isSouth: zone < 0);
        utm = utm with { FalseOrigin = utm.FalseOrigin + new Point2(Number("XSHIFT"), Number("YSHIFT")) };
        return new PrjFile(new CoordinateSystem(earth, utm), heightUnit);
    }
}
