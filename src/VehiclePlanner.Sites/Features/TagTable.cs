using System.Buffers;
using System.Collections.Frozen;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>The tags of one feature, and what they mean to a vehicle. docs/your-site.md has the same table.</summary>
internal sealed class TagTable
{
    // Widths for what has no width tag.
    private const double GateMetres = 3;
    private const double WayMetres = 3;
    private const double StepsMetres = 2;
    private const double StreamMetres = 1.5;
    private const double RiverMetres = 4;
    private const double TrackMetres = 3;

    /// <summary>A greater width is taken for a mistake.</summary>
    private const double MaxWidthMetres = 100;

    /// <summary>A lower wall does not hide a vehicle.</summary>
    private const double MinCoverMetres = 1;

    /// <summary>A vehicle passes under what begins this high.</summary>
    private const double HeadroomMetres = 2;

    /// <summary>Layer -1 is often used for what is merely under a bridge, so only lower ones count as underground.</summary>
    private const double UndergroundLayer = -2;

    /// <summary>An ordinary bridge is at layer 1.</summary>
    private const double OverpassLayer = 2;

    private static readonly SearchValues<char> NumberLetters = SearchValues.Create("0123456789.-+");

    private static readonly FrozenSet<string> Keys = FrozenSet.Create(
        StringComparer.OrdinalIgnoreCase,
        "amenity",
        "area",
        "barrier",
        "bridge",
        "building",
        "building:min_level",
        "height",
        "highway",
        "indoor",
        "landuse",
        "layer",
        "leisure",
        "location",
        "man_made",
        "min_height",
        "natural",
        "railway",
        "tunnel",
        "type",
        "water",
        "waterway",
        "width"
    );

    private readonly Dictionary<string, string> tags = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Whether a relation's ways are the rings of an area.</summary>
    public bool IsMultipolygon => this["type"] is "multipolygon" or "boundary";

    /// <summary>Whether it says what kind of thing it is, in OpenStreetMap's words.</summary>
    public bool HasKind =>
        HasAny("building", "barrier", "natural", "water", "waterway", "railway", "man_made") || HasLandTags;

    /// <summary>Tags that nobody would trouble to write by hand, since most of their values block nothing.</summary>
    public bool HasLandTags => HasAny("highway", "landuse", "amenity", "leisure");

    /// <summary>"no" counts as absent.</summary>
    private string? this[string key] =>
        tags.GetValueOrDefault(key) is { } value and not ("no" or "false" or "") ? value : null;

    public static bool IsRead(string key) => Keys.Contains(key);

    public void Clear() => tags.Clear();

    public void Add(string key, string value)
    {
        // Of several values, the first counts.
        if (IsRead(key) && value.Length <= DocumentLimits.NameLength)
            tags[key] = value.Split(';')[0].Trim().ToLowerInvariant();
    }

    /// <summary>Null if it does not matter.</summary>
    public Meaning? OfPoint()
    {
        if (IsOffTheGround())
            return null;
        if (IsGate())
            return new Meaning(Marks.Gate, WidthMetres: Width(GateMetres));
        bool isPost = this["barrier"] is "bollard" or "block" || this["natural"] == "tree";
        return isPost ? new Meaning(Marks.Obstacle) : null;
    }

    /// <summary>Of a line or an outline. Null if it does not matter.</summary>
    public Meaning? OfWay()
    {
        if (tags.Count == 0 || IsOffTheGround())
            return null;
        return Structure() ?? Water() ?? Barrier() ?? Way();
    }

    private bool HasAny(params ReadOnlySpan<string> keys)
    {
        foreach (string key in keys)
        {
            if (tags.ContainsKey(key))
                return true;
        }

        return false;
    }

    private bool IsOffTheGround() =>
        this["location"] is "underground" or "overhead" or "roof" or "rooftop" or "indoor"
        || Metres("min_height") >= HeadroomMetres
        || Metres("building:min_level") >= 1;

    private bool IsGate() =>
        this["barrier"]
            is "gate"
                or "lift_gate"
                or "swing_gate"
                or "sliding_gate"
                or "wicket_gate"
                or "hampshire_gate"
                or "entrance"
                or "cattle_grid";

    private Meaning? Structure()
    {
        bool isBuilding = this["building"] is not (null or "roof" or "carport" or "bridge");
        bool isPlant = this["man_made"] is "storage_tank" or "silo" or "chimney" or "gasometer";
        bool isUnderground = Metres("layer") <= UndergroundLayer;
        return (isBuilding || isPlant) && !isUnderground ? new Meaning(Marks.Building, IsArea: true) : null;
    }

    private Meaning? Water()
    {
        if (this["tunnel"] is not null)
            return null;
        if (this["natural"] == "coastline")
            return new Meaning(Marks.Water) { IsCoast = true };
        bool isArea =
            this["natural"] is "water" or "wetland"
            || this["water"] is not null
            || this["landuse"] is "reservoir" or "basin"
            || this["waterway"] is "riverbank" or "dock"
            || this["leisure"] == "swimming_pool"
            || this["amenity"] == "fountain";
        if (isArea)
            return new Meaning(Marks.Water, IsArea: true);
        if (this["railway"] is "rail" or "light_rail" or "narrow_gauge" or "subway" && this["bridge"] is null)
            return new Meaning(Marks.Obstacle, WidthMetres: TrackMetres);
        return this["waterway"] switch
        {
            "river" or "canal" => new Meaning(Marks.Water, WidthMetres: Width(RiverMetres)),
            "stream" or "ditch" or "drain" => new Meaning(Marks.Water, WidthMetres: Width(StreamMetres)),
            _ => null,
        };
    }

    private Meaning? Barrier()
    {
        bool isArea = this["area"] is not null;
        if (this["natural"] == "cliff" || this["barrier"] is "retaining_wall" or "ditch")
            return new Meaning(Marks.Obstacle, isArea);
        if (this["barrier"] is null or "kerb" || IsGate())
            return null;
        bool isLow = Metres("height") < MinCoverMetres;
        bool givesCover = this["barrier"] is "wall" or "city_wall" && !isLow;

        // Round a yard, area=yes is said of the yard.
        bool isThick = isArea && !HasLandTags && this["barrier"] is "wall" or "city_wall" or "hedge" or "planter";
        return new Meaning(givesCover ? Marks.Wall : Marks.Fence, isThick);
    }

    private Meaning? Way()
    {
        if (this["highway"] is null or "proposed" or "construction" || this["indoor"] is not null)
            return null;
        if (this["highway"] == "steps" && !(Metres("layer") <= UndergroundLayer))
            return new Meaning(Marks.Obstacle, IsArea: this["area"] is not null, Width(StepsMetres));
        if (this["tunnel"] == "building_passage" && (Metres("layer") ?? 0) == 0)
            return new Meaning(Marks.Passage, WidthMetres: Width(WayMetres));
        if (this["bridge"] is not null && !IsOverpass())
            return new Meaning(Marks.Bridge, IsArea: this["area"] is not null, Width(WayMetres));
        return null;
    }

    /// <summary>A bridge that the vehicle would pass under, and so no way for it over what lies beneath.</summary>
    private bool IsOverpass() =>
        this["highway"] is "motorway" or "motorway_link" or "trunk" or "trunk_link"
        || this["bridge"] == "viaduct"
        || Metres("layer") >= OverpassLayer;

    private double Width(double usual) => Metres("width") is > 0 and <= MaxWidthMetres and double width ? width : usual;

    /// <summary>A number, which may be followed by m, cm, ft or a foot mark. Null for anything else.</summary>
    private double? Metres(string key)
    {
        ReadOnlySpan<char> text = this[key]?.Replace(',', '.');
        int end = text.IndexOfAnyExcept(NumberLetters);
        if (end < 0)
            end = text.Length;
        if (!Numbers.TryParse(text[..end], out double number))
            return null;
        return text[end..].Trim() switch
        {
            "" or "m" => number,
            "cm" => number / 100,
            "ft" or "feet" or ['\'', ..] => number * CoordinateSystem.Foot,
            _ => null,
        };
    }
}
