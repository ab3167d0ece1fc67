using System.Text.Json;
using System.Text.RegularExpressions;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>GeoJSON whose properties are OpenStreetMap's tags.</summary>
internal sealed partial class GeoJson(string path) : GeoJsonReader(path)
{
    /// <summary>For the shapes of a file that has no tags at all.</summary>
    private static readonly Meaning Untagged = new(Marks.Fence, IsArea: true);

    private readonly List<Feature> features = [];
    private readonly List<Feature> untagged = [];
    private readonly TagTable tags = new();
    private bool hasTags;
    private bool isFromOpenStreetMap;

    public static FeatureFile Read(string path, Action<string> warn)
    {
        var file = new GeoJson(path);
        file.ReadAll(ReadUtf8(path));
        return file.Finish(warn);
    }

    protected override void TakeRoot(Utf8JsonReader json) =>
        isFromOpenStreetMap |= TextOf(Member(json, "copyright"))
            .Contains("openstreetmap", StringComparison.OrdinalIgnoreCase);

    protected override void TakeProperties(Utf8JsonReader json)
    {
        tags.Clear();
        ReadTags(json);
        ReadTags(Member(json, "tags"));
        hasTags |= tags.HasKind;
        isFromOpenStreetMap |= tags.HasLandTags;
    }

    protected override void TakePoint(LatLon place)
    {
        if (tags.OfPoint() is { } point)
            features.Add(Feature.OfLine(point, [place]));
    }

    protected override void TakeLine(LatLon[] line)
    {
        if (!tags.HasKind)
            untagged.Add(new Feature(Untagged, [line], IsFilled: false));
        else if (tags.OfWay() is { } meaning)
            features.Add(Feature.OfLine(meaning, line));
    }

    protected override void TakePolygon(LatLon[][] rings)
    {
        Meaning? meaning = tags.HasKind ? tags.OfWay() : Untagged;
        List<Feature> kept = tags.HasKind ? features : untagged;

        // A polygon's rings may have been turned round, so they cannot tell on which side the sea is.
        if (meaning is not null)
            kept.Add(new Feature(meaning with { IsCoast = false }, rings, meaning.IsArea));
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

    [GeneratedRegex("\"([^\"]{1,40})\"=>\"([^\"]{0,128})\"")]
    private static partial Regex OtherTag();

    private FeatureFile Finish(Action<string> warn)
    {
        if (Places.Count == 0)
            throw new InputException($"{FileName}: there is no shape in it.");
        if (untagged.Count > 0 && !hasTags)
        {
            features.AddRange(untagged);
            warn(
                $"{FileName}: no feature has a property such as building or barrier, so every line and polygon is taken "
                    + "to block the way, and not the view."
            );
        }
        else if (untagged.Count > 0 && !isFromOpenStreetMap)
        {
            warn(
                $"{FileName}: {untagged.Count} lines and polygons have no property such as building or barrier, and are left out."
            );
        }

        return new FeatureFile(FileName, features, Places, Bounds) { IsFromOpenStreetMap = isFromOpenStreetMap };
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
}
