using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>
/// GeoJSON whose properties are OpenStreetMap's tags: a collection, a feature, a bare geometry, or a row of these. An
/// object's members come in any order, so each is looked up with a copy of the reader.
/// </summary>
internal sealed partial class GeoJson(string path)
{
    private static readonly JsonReaderOptions Options = new()
    {
        AllowMultipleValues = true,
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = SiteLimits.Nesting,
    };

    /// <summary>For the shapes of a file that has no tags at all.</summary>
    private static readonly Meaning Untagged = new(Marks.Fence, IsArea: true);

    private readonly List<Feature> features = [];
    private readonly List<Feature> untagged = [];
    private readonly List<LatLon> places = [];
    private readonly TagTable tags = new();
    private readonly Tally pointTally = new(path, "points", SiteLimits.Points);
    private readonly Tally shapeTally = new(path, "features, lines and rings", SiteLimits.Features);
    private CoordinateSystem system = CoordinateSystem.Wgs84;
    private GeoBox? bounds;
    private bool hasTags;
    private bool isFromOpenStreetMap;
    private int featureNumber;

    public static FeatureFile Read(string path, Action<string> warn)
    {
        var file = new GeoJson(path);
        var json = new Utf8JsonReader(ReadUtf8(path), Options);
        try
        {
            while (json.Read())
            {
                file.ReadRoot(json);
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
            throw file.Error("a string is not valid Unicode");
        }

        return file.Finish(warn);
    }

    private static ReadOnlySpan<byte> ReadUtf8(string path)
    {
        const byte RecordSeparator = 0x1E;
        using var text = new LimitedText(path, SiteLimits.GeoJsonBytes);
        var bytes = new MemoryStream();
        using var writer = new StreamWriter(bytes);
        char[] block = new char[1 << 14];
        for (int count; (count = text.Read(block, 0, block.Length)) > 0; )
        {
            block.AsSpan(0, count).Replace('\uFEFF', ' ');
            writer.Write(block, 0, count);
        }

        writer.Flush();
        Span<byte> utf8 = bytes.GetBuffer().AsSpan(0, (int)bytes.Length);
        utf8.Replace(RecordSeparator, (byte)' ');
        return utf8;
    }

    /// <summary>A reader at the value of an object's member. If there is none, its token is of no type.</summary>
    private static Utf8JsonReader Member(Utf8JsonReader json, string name)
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

    private static bool IsAbsent(Utf8JsonReader json) => json.TokenType is JsonTokenType.None or JsonTokenType.Null;

    /// <summary>A string, a number, true or false. Empty for anything else, and for what is too long to be a tag.</summary>
    private static string TextOf(Utf8JsonReader json)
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

    /// <summary>Moves from the start of a list, or from an entry of it that has been passed, to the next entry.</summary>
    private static bool NextEntry(ref Utf8JsonReader json) => json.Read() && json.TokenType != JsonTokenType.EndArray;

    [GeneratedRegex("\"([^\"]{1,40})\"=>\"([^\"]{0,128})\"")]
    private static partial Regex OtherTag();

    private FeatureFile Finish(Action<string> warn)
    {
        if (places.Count == 0)
            throw new InputException($"{path}: there is no shape in it.");
        if (untagged.Count > 0 && !hasTags)
        {
            features.AddRange(untagged);
            warn(
                $"{path}: no feature has a property such as building or barrier, so every line and polygon is taken "
                    + "to block the way, and not the view."
            );
        }
        else if (untagged.Count > 0 && !isFromOpenStreetMap)
        {
            warn(
                $"{path}: {untagged.Count} lines and polygons have no property such as building or barrier, and are left out."
            );
        }

        return new FeatureFile(path, features, places, bounds) { IsFromOpenStreetMap = isFromOpenStreetMap };
    }

    private void ReadRoot(Utf8JsonReader json)
    {
        if (!IsAbsent(Member(json, "elements")))
            throw new InputException($"{path}: this is Overpass's own JSON. Ask it for [out:xml], or export GeoJSON.");
        if (Member(json, "crs") is var crs && !IsAbsent(crs))
            system = ReadSystem(TextOf(Member(Member(crs, "properties"), "name")));
        isFromOpenStreetMap |= TextOf(Member(json, "copyright"))
            .Contains("openstreetmap", StringComparison.OrdinalIgnoreCase);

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
            bounds = new GeoBox(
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
        tags.Clear();
        Utf8JsonReader properties = Member(json, "properties");
        ReadTags(properties);
        ReadTags(Member(properties, "tags"));
        hasTags |= tags.HasKind;
        isFromOpenStreetMap |= tags.HasLandTags;

        bool isFeature = TextOf(Member(json, "type")).Equals("Feature", StringComparison.OrdinalIgnoreCase);
        Utf8JsonReader geometry = isFeature ? Member(json, "geometry") : json;
        if (geometry.TokenType != JsonTokenType.Null)
            ReadGeometry(geometry);
    }

    private void ReadTags(Utf8JsonReader json)
    {
        if (json.TokenType != JsonTokenType.StartObject)
            return;
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            string key = TextOf(json).Trim();
            json.Read();
            isFromOpenStreetMap |= key is "@id" or "osm_id" or "osm_way_id";
            if (TagTable.IsRead(key) && TextOf(json) is { Length: > 0 } value)
                tags.Add(key, value);

            // GDAL puts the tags for which it has no column into one text.
            if (key == "other_tags")
            {
                foreach (Match tag in OtherTag().Matches(TextOf(json)))
                    tags.Add(tag.Groups[1].Value, tag.Groups[2].Value);
            }

            json.Skip();
        }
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
            LatLon place = ReadPlace(ref json);
            if (tags.OfPoint() is { } point)
                features.Add(Feature.OfLine(point, [place]));
            return;
        }

        Meaning? meaning = tags.HasKind ? tags.OfWay() : Untagged;
        List<Feature> kept = tags.HasKind ? features : untagged;
        if (kind == "LINESTRING")
        {
            LatLon[] line = ReadLine(ref json);
            if (meaning is not null)
                kept.Add(tags.HasKind ? Feature.OfLine(meaning, line) : new Feature(meaning, [line], IsFilled: false));
            return;
        }

        RequireList(json, "a polygon");
        List<LatLon[]> rings = [];
        while (NextEntry(ref json))
        {
            if (ReadLine(ref json) is [LatLon first, ..] ring)
                rings.Add(ring[^1] == first ? ring : [.. ring, first]);
        }

        // A polygon's rings may have been turned round, so they cannot tell on which side the sea is.
        if (meaning is not null)
            kept.Add(new Feature(meaning with { IsCoast = false }, [.. rings], meaning.IsArea));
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

    private InputException Error(string complaint) =>
        new(featureNumber == 0 ? $"{path}: {complaint}." : $"{path}: feature {featureNumber}: {complaint}.");
}
