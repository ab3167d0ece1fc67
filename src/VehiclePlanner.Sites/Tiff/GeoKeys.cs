using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>The keys in which a GeoTIFF names its coordinate system, or spells it out.</summary>
internal sealed class GeoKeys
{
    private const int UserDefined = 32767;
    private const int ShortsPerKey = 4;
    private const string EsriPrefix = "ESRI PE String = ";

    private readonly Dictionary<Key, double[]> numbers = [];
    private readonly Dictionary<Key, string> texts = [];
    private readonly string path;

    public GeoKeys(TiffDirectory tags)
    {
        path = tags.Path;
        double[] directory = tags.Numbers(TiffTag.GeoKeys);
        double[] doubles = tags.Numbers(TiffTag.GeoDoubles);
        string text = tags.Text(TiffTag.GeoText);
        for (int start = ShortsPerKey; start + ShortsPerKey <= directory.Length; start += ShortsPerKey)
        {
            var key = (Key)directory[start];
            if (!Enum.IsDefined(key) || numbers.ContainsKey(key) || texts.ContainsKey(key))
                continue;
            int count = (int)directory[start + 2];
            int value = (int)directory[start + 3];
            if (directory[start + 1] == 0)
                numbers[key] = [value];
            else if ((TiffTag)directory[start + 1] == TiffTag.GeoDoubles)
                numbers[key] = [.. doubles.Skip(value).Take(count)];
            else if ((TiffTag)directory[start + 1] == TiffTag.GeoText)
                texts[key] = string.Concat(text.Skip(value).Take(count)).TrimEnd('|');
        }
    }

    private enum Key
    {
        ModelType = 1024,
        RasterType = 1025,
        Citation = 1026,
        GeographicSystem = 2048,
        GeographicCitation = 2049,
        GeodeticDatum = 2050,
        AngularUnit = 2054,
        Ellipsoid = 2056,
        SemiMajorAxis = 2057,
        SemiMinorAxis = 2058,
        InverseFlattening = 2059,
        PrimeMeridianLongitude = 2061,
        ToWgs84 = 2062,
        ProjectedSystem = 3072,
        ProjectedCitation = 3073,
        Projection = 3074,
        Method = 3075,
        LinearUnit = 3076,
        LinearUnitSize = 3077,
        Parallel1 = 3078,
        Parallel2 = 3079,
        OriginLongitude = 3080,
        OriginLatitude = 3081,
        FalseEasting = 3082,
        FalseNorthing = 3083,
        FalseOriginLongitude = 3084,
        FalseOriginLatitude = 3085,
        FalseOriginEasting = 3086,
        FalseOriginNorthing = 3087,
        CentreLongitude = 3088,
        CentreLatitude = 3089,
        ScaleAtOrigin = 3092,
        ScaleAtCentre = 3093,
        VerticalSystem = 4096,
        VerticalUnit = 4099,
    }

    private enum Method
    {
        TransverseMercator = 1,
        ObliqueMercator = 3,
        Mercator = 7,
        LambertWithTwoParallels = 8,
        LambertWithOneParallel = 9,
        LambertAzimuthalEqualArea = 10,
        AlbersEqualArea = 11,
        AzimuthalEquidistant = 12,
        Stereographic = 14,
        PolarStereographic = 15,
        ObliqueStereographic = 16,
        Equirectangular = 17,
        Cassini = 18,
        Sinusoidal = 24,
    }

    public bool NamesSystem => IsProjected || IsGeographic || EsriText is not null;

    /// <summary>Whether the file's coordinates are those of pixels' centres, not of their corners.</summary>
    public bool IsPixelPoint => Code(Key.RasterType) == 2;

    public bool HasVerticalSystem => Number(Key.VerticalSystem, Key.VerticalUnit) is not null;

    public double? MetresPerHeightUnit
    {
        get
        {
            if (Epsg.MetresPerHeightUnit(Code(Key.VerticalSystem)) is { } ofSystem)
                return ofSystem;
            return Epsg.MetresPerUnit(Code(Key.VerticalUnit)) ?? (Code(Key.VerticalSystem) == 0 ? null : 1);
        }
    }

    private bool IsProjected =>
        Code(Key.ModelType) != 2 && Number(Key.ProjectedSystem, Key.Projection, Key.Method) is not null;

    private bool IsGeographic =>
        Code(Key.ModelType) is 0 or 2 && Number(Key.GeographicSystem, Key.GeodeticDatum, Key.SemiMajorAxis) is not null;

    /// <summary>ArcGIS writes well-known text in place of the keys.</summary>
    private string? EsriText =>
        texts
            .Values.FirstOrDefault(text => text.StartsWith(EsriPrefix, StringComparison.Ordinal))
            ?[EsriPrefix.Length..];

    public CoordinateSystem ReadSystem()
    {
        if (IsProjected && ReadProjected() is { } projected)
            return projected;
        if (!IsProjected && IsGeographic && ReadEarth() is { } earth)
            return new CoordinateSystem(earth, null);
        if (EsriText is { } text)
            return PrjFile.Parse(text, path, path).System;
        throw CoordinateSystem.NotRead(path, Describe());
    }

    private CoordinateSystem? ReadProjected()
    {
        double? unit = Epsg.MetresPerUnit(Code(Key.LinearUnit)) ?? Number(Key.LinearUnitSize);
        if (unit is null && Code(Key.LinearUnit) != 0)
            return null;
        CoordinateSystem? known = Epsg.System(Code(Key.ProjectedSystem));
        if (known is null && Code(Key.ProjectedSystem) != 0)
            known = texts.Values.Select(StatePlanes.Named).FirstOrDefault(named => named is not null);
        if (known is { Projection: not null })
            return known with { MetresPerUnit = unit ?? known.MetresPerUnit };
        if (ReadEarth() is not { } earth || ReadProjection(unit ?? 1) is not { } projection)
            return null;
        return new CoordinateSystem(earth, projection, unit ?? 1);
    }

    private Projection? ReadProjection(double metresPerUnit)
    {
        int code = Code(Key.Projection);
        if (code is (>= 16001 and <= 16060) or (>= 16101 and <= 16160))
            return TransverseMercator.Utm(code % 100, isSouth: code > 16100);

        double latitude = Number(Key.FalseOriginLatitude, Key.OriginLatitude, Key.CentreLatitude) ?? 0;
        double longitude = Number(Key.FalseOriginLongitude, Key.OriginLongitude, Key.CentreLongitude) ?? 0;
        double easting = Number(Key.FalseOriginEasting, Key.FalseEasting) ?? 0;
        double northing = Number(Key.FalseOriginNorthing, Key.FalseNorthing) ?? 0;
        var origin = new LatLon(latitude, longitude);
        Point2 falseOrigin = new Point2(easting, northing) * metresPerUnit;
        double scale = Number(Key.ScaleAtOrigin, Key.ScaleAtCentre) ?? 1;
        double parallel1 = Number(Key.Parallel1) ?? latitude;
        return (Method)Code(Key.Method) switch
        {
            Method.TransverseMercator => new TransverseMercator(origin, falseOrigin, scale),
            Method.LambertWithOneParallel => new LambertCone(origin, falseOrigin, latitude, latitude, scale),
            Method.LambertWithTwoParallels => new LambertCone(
                origin,
                falseOrigin,
                parallel1,
                Number(Key.Parallel2) ?? parallel1
            ),
            _ => null,
        };
    }

    private EarthModel? ReadEarth()
    {
        // EPSG has two codes for the degree. It numbers a datum 2000 above its geographic system.
        const int DatumCodeOffset = 2000;
        if (Code(Key.AngularUnit) is not (0 or 9102 or 9122) || (Number(Key.PrimeMeridianLongitude) ?? 0) != 0)
            return null;
        EarthModel? known = Epsg.Geographic(Code(Key.GeographicSystem))
            ?? Epsg.Geographic(Code(Key.GeodeticDatum) - DatumCodeOffset);
        if (known is not null || ReadEllipsoid() is not { } ellipsoid)
            return known;

        // GDAL writes "GCS Name = ...|Datum = ...|".
        string[] parts = texts.GetValueOrDefault(Key.GeographicCitation, "").Split('|');
        string name = parts.FirstOrDefault(part => part.StartsWith("Datum = ", StringComparison.Ordinal)) ?? parts[0];
        return EarthModel.SpelledOut(name.Split(" = ")[^1], ellipsoid, numbers.GetValueOrDefault(Key.ToWgs84, []));
    }

    private Ellipsoid? ReadEllipsoid()
    {
        // The codes of GRS 80 and WGS 84.
        if (Code(Key.Ellipsoid) is 7019 or 7030)
            return Ellipsoid.Grs80;
        if (Number(Key.SemiMajorAxis) is not { } radius)
            return null;
        double polarRadius = Number(Key.SemiMinorAxis) ?? radius;
        return new Ellipsoid(radius, Number(Key.InverseFlattening) ?? radius / (radius - polarRadius));
    }

    private string Describe()
    {
        int code = Code(IsProjected ? Key.ProjectedSystem : Key.GeographicSystem);
        string? citation = texts.GetValueOrDefault(Key.Citation)
            ?? texts.GetValueOrDefault(IsProjected ? Key.ProjectedCitation : Key.GeographicCitation);
        var parts = new List<string>();
        if (code != 0)
            parts.Add($"EPSG:{code}");
        if (citation is not null)
            parts.Add(UserText.Quote(citation));
        if (Code(Key.Method) != 0)
            parts.Add($"(projection {(Method)Code(Key.Method)})");
        return parts.Count == 0 ? "which has no name" : string.Join(' ', parts);
    }

    /// <summary>0 if the key is absent, or says that other keys spell the thing out.</summary>
    private int Code(Key key) => Number(key) is { } code and not UserDefined ? (int)code : 0;

    /// <summary>The first of these keys that is there.</summary>
    private double? Number(params ReadOnlySpan<Key> keys)
    {
        foreach (Key key in keys)
        {
            if (numbers.GetValueOrDefault(key) is [double first, ..])
                return first;
        }

        return null;
    }
}
