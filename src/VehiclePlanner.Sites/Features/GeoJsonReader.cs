using System.Text;
using System.Text.Json;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>
/// Walks through GeoJSON: a collection, a feature, a bare geometry, or a row of these. An object's members come in any
/// order, so each is looked up with a copy of the reader. What the shapes mean is left to a subclass.
/// </summary>
internal abstract class GeoJsonReader(string path)
{
    protected static readonly JsonReaderOptions Options = new()
    {
        AllowMultipleValues = true,
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = SiteLimits.Nesting,
    };

    private readonly List<LatLon> places = [];
    private readonly Tally pointTally = new(path, "points", SiteLimits.Points);
    private readonly Tally shapeTally = new(path, "features, lines and rings", SiteLimits.Features);
    private CoordinateSystem system = CoordinateSystem.Wgs84;
    private int featureNumber;

    protected string FileName => path;

    /// <summary>Of every shape so far.</summary>
    protected IReadOnlyList<LatLon> Places => places;

    /// <summary>Those that the file states, if any.</summary>
    protected GeoBox? Bounds { get; private set; }

    /// <summary>The file and the present feature, for messages.</summary>
    protected string Where => featureNumber == 0 ? path : $"{path}: feature {featureNumber}";

    /// <summary>A reader at the value of an object's member. If there is none, its token is of no type.</summary>
    protected static Utf8JsonReader Member(Utf8JsonReader json, string name)
    {
        if (json.TokenType != JsonTokenType.StartObject)
            return default;
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            bool isWanted = json.ValueSpan.Length == name.Length && Ascii.EqualsIgnoreCase(json.ValueSpan, name);
            json.Read();
            if (isWanted)
                return json;
            json.Skip();
        }

        return default;
    }

    protected static bool IsAbsent(Utf8JsonReader json) => json.TokenType is JsonTokenType.None or JsonTokenType.Null;

    /// <summary>A string, a number, true or false. Empty for anything else, and for what is too long to be a tag.</summary>
    protected static string TextOf(Utf8JsonReader json)
    {
        if (json.ValueSpan.Length > DocumentLimits.TextLength)
            return "";
        return json.TokenType switch
        {
            JsonTokenType.String or JsonTokenType.PropertyName => json.GetString() ?? "",
            JsonTokenType.Number or JsonTokenType.True or JsonTokenType.False => Encoding.UTF8.GetString(
                json.ValueSpan
            ),
            _ => "",
        };
    }

    protected void ReadAll(ReadOnlySpan<byte> utf8)
    {
        var json = new Utf8JsonReader(utf8, Options);
        try
        {
            while (json.Read())
            {
                ReadRoot(json);
                json.Skip();
            }
        }
        catch (JsonException error)
        {
            throw new InputException(
                $"{path}:{error.LineNumber + 1}: the JSON is damaged, cut short, or nested deeper than the limit of {SiteLimits.Nesting}."
            );
        }
        catch (InvalidOperationException)
        {
            throw Error("a string is not valid Unicode");
        }
    }

    protected virtual void TakeRoot(Utf8JsonReader json) { }

    /// <summary>They are those of the shapes that follow. A feature may have none.</summary>
    protected abstract void TakeProperties(Utf8JsonReader json);

    protected abstract void TakePoint(LatLon place);

    protected abstract void TakeLine(LatLon[] line);

    /// <summary>Each ring ends where it began.</summary>
    protected abstract void TakePolygon(LatLon[][] rings);

    protected InputException Error(string complaint) => new($"{Where}: {complaint}.");

    /// <summary>Moves from the start of a list, or from an entry of it that has been passed, to the next entry.</summary>
    private static bool NextEntry(ref Utf8JsonReader json) => json.Read() && json.TokenType != JsonTokenType.EndArray;

    private void ReadRoot(Utf8JsonReader json)
    {
        if (!IsAbsent(Member(json, "elements")))
            throw new InputException($"{path}: this is Overpass's own JSON. Ask it for [out:xml], or export GeoJSON.");
        if (Member(json, "crs") is var crs && !IsAbsent(crs))
            system = ReadSystem(TextOf(Member(Member(crs, "properties"), "name")));
        TakeRoot(json);

        Utf8JsonReader list = Member(json, "features");
        if (IsAbsent(list))
        {
            ReadFeature(json);
            return;
        }

        ReadBounds(Member(json, "bbox"));
        RequireList(list, "'features'");
        for (; NextEntry(ref list); list.Skip())
            ReadFeature(list);
    }

    private CoordinateSystem ReadSystem(string name)
    {
        if (name.EndsWith("CRS84", StringComparison.Ordinal))
            return CoordinateSystem.Wgs84;
        bool hasCode =
            Numbers.TryParse(name.Split(':', '/')[^1], out double code)
            && name.Contains("EPSG", StringComparison.OrdinalIgnoreCase);
        return (hasCode ? Epsg.System((int)code) : null)
            ?? throw new InputException(
                $"{path}: its coordinate system, {UserText.Quote(name)}, is not one that is read. {Conversion("")}."
            );
    }

    private void ReadBounds(Utf8JsonReader json)
    {
        if (json.TokenType != JsonTokenType.StartArray || system.Projection is not null)
            return;
        List<double> edges = [];
        while (NextEntry(ref json) && edges.Count <= 6)
            edges.Add(ReadNumber(json));
        if (edges.Count is not (4 or 6))
            throw Error("'bbox' must be west, south, east and north");

        // Each corner may have a height.
        LatLon low = ToPlace(edges[0], edges[1]);
        LatLon high = ToPlace(edges[edges.Count / 2], edges[edges.Count / 2 + 1]);
        if (low.Latitude < high.Latitude)
            Bounds = new GeoBox(
                low.Latitude,
                low.Longitude,
                high.Latitude,
                high.Longitude + (high.Longitude < low.Longitude ? 360 : 0)
            );
    }

    private void ReadFeature(Utf8JsonReader json)
    {
        featureNumber++;
        shapeTally.Add();
        TakeProperties(Member(json, "properties"));

        bool isFeature = TextOf(Member(json, "type")).Equals("Feature", StringComparison.OrdinalIgnoreCase);
        Utf8JsonReader geometry = isFeature ? Member(json, "geometry") : json;
        if (geometry.TokenType != JsonTokenType.Null)
            ReadGeometry(geometry);
    }

    private void ReadGeometry(Utf8JsonReader json)
    {
        string type = TextOf(Member(json, "type"));
        string kind = type.ToUpperInvariant();
        if (
            kind
            is not (
                "POINT"
                or "LINESTRING"
                or "POLYGON"
                or "MULTIPOINT"
                or "MULTILINESTRING"
                or "MULTIPOLYGON"
                or "GEOMETRYCOLLECTION"
            )
        )
            throw Error($"a geometry's 'type' must be one of GeoJSON's, such as Polygon, not {UserText.Quote(type)}");
        string member = kind == "GEOMETRYCOLLECTION" ? "geometries" : "coordinates";
        Utf8JsonReader list = Member(json, member);
        RequireList(list, $"'{member}'");
        if (kind is "POINT" or "LINESTRING" or "POLYGON")
        {
            ReadShape(kind, list);
            return;
        }

        for (; NextEntry(ref list); list.Skip())
        {
            if (kind == "GEOMETRYCOLLECTION")
                ReadGeometry(list);
            else
                ReadShape(kind["MULTI".Length..], list);
        }
    }

    private void ReadShape(string kind, Utf8JsonReader json)
    {
        if (kind == "POINT")
        {
            shapeTally.Add();
            TakePoint(ReadPlace(ref json));
            return;
        }

        if (kind == "LINESTRING")
        {
            TakeLine(ReadLine(ref json));
            return;
        }

        RequireList(json, "a polygon");
        List<LatLon[]> rings = [];
        while (NextEntry(ref json))
        {
            if (ReadLine(ref json) is [LatLon first, ..] ring)
                rings.Add(ring[^1] == first ? ring : [.. ring, first]);
        }

        TakePolygon([.. rings]);
    }

    private LatLon[] ReadLine(ref Utf8JsonReader json)
    {
        shapeTally.Add();
        RequireList(json, "a line or a ring");
        int start = places.Count;
        while (NextEntry(ref json))
            ReadPlace(ref json);
        return [.. places[start..]];
    }

    private LatLon ReadPlace(ref Utf8JsonReader json)
    {
        pointTally.Add();
        RequireList(json, "a position");
        json.Read();
        double x = ReadNumber(json);
        json.Read();
        double y = ReadNumber(json);
        if (NextEntry(ref json))
        {
            // A height, and perhaps a measure. More numbers would be those of decimal commas.
            bool isWhole = double.IsInteger(x) && double.IsInteger(y);
            json.Skip();
            if (NextEntry(ref json) && (isWhole || !json.TrySkip() || NextEntry(ref json)))
                throw Error("a position must be [longitude, latitude], with decimal points");
        }

        places.Add(ToPlace(x, y));
        return places[^1];
    }

    private double ReadNumber(Utf8JsonReader json)
    {
        if (json.TokenType == JsonTokenType.Number && json.TryGetDouble(out double number))
            return number;
        return Numbers.TryParse(TextOf(json), out number)
            ? number
            : throw Error("a position must be [longitude, latitude], as numbers");
    }

    private LatLon ToPlace(double x, double y) =>
        system.ToLatLon(new Point2(x, y))
        ?? throw Error(
            $"{new Point2(x, y)} is no [longitude, latitude]. Are they swapped, or on a grid? {Conversion("-s_srs EPSG:CODE ")}"
        );

    private string Conversion(string source) =>
        $"Convert it with: ogr2ogr {source}-t_srs EPSG:4326 converted.geojson '{path}'";

    private void RequireList(Utf8JsonReader json, string what)
    {
        if (json.TokenType != JsonTokenType.StartArray)
            throw Error($"{what} must be a list in [ ]");
    }
}
