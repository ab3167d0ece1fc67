namespace VehiclePlanner.Maps;

/// <summary>
/// One value of a JSON or YAML document, which knows where it came from. Keys match in any letter case and numbers may
/// be quoted. Every key asked for is remembered, so that <see cref="RejectUnknownKeys"/> can catch misspellings.
/// </summary>
internal sealed class Field
{
    private const double MaxAngleRadians = 100;
    private const int MaxMisspellingEdits = 2;

    // What a decoder puts in place of bytes that are not UTF-8.
    private const char ReplacementCharacter = '\uFFFD';

    private readonly List<string> askedFor = [];
    private readonly Dictionary<string, Field>? members;
    private readonly List<Field>? items;
    private bool acceptsAnyKeys;

    private Field(string place, string path, string? text, Dictionary<string, Field>? members, List<Field>? items)
    {
        Place = place;
        Path = path;
        RawText = text;
        this.members = members;
        this.items = items;
    }

    /// <summary>Where it was written, such as a file and line.</summary>
    public string Place { get; }

    /// <summary>The keys and indexes that lead to it. The root's is empty.</summary>
    public string Path { get; }

    /// <summary>A single value as it was written, unchecked. Null for anything else.</summary>
    public string? RawText { get; }

    public bool IsText => RawText is { Length: > 0 };

    public bool IsSection => members is not null;

    public bool IsList => items is not null;

    public bool IsNull => RawText is null && !IsSection && !IsList;

    /// <summary>A member that must be there.</summary>
    public Field this[string key] => Optional(key) ?? throw Missing(key);

    public static Field Scalar(string place, string path, string? text) => new(place, path, text, null, null);

    public static Field Section(string place, string path) =>
        new(place, path, null, new Dictionary<string, Field>(StringComparer.OrdinalIgnoreCase), null);

    public static Field List(string place, string path, List<Field> items) => new(place, path, null, null, items);

    /// <summary>A value takes a hundred times the memory that it takes in a file.</summary>
    public static void CheckCount(int values, string place)
    {
        if (values > DocumentLimits.Values)
            throw new InputException($"{place}: there are more values than the limit of {DocumentLimits.Values}.");
    }

    public string PathOf(string key) => Path.Length == 0 ? key : $"{Path}.{key}";

    /// <summary>A section's members. Reading them here does not count as asking for their keys.</summary>
    public Dictionary<string, Field> Members() => members ?? throw Error("must be a section of keys and values.");

    public void Add(string key, Field member)
    {
        if (!Members().TryAdd(key, member))
            throw member.Error($"is given twice; the first is at {Members()[key].Place}.");
    }

    /// <summary>A member, or null if it is absent or written as null.</summary>
    public Field? Optional(string key)
    {
        askedFor.Add(key);
        return Members().TryGetValue(key, out Field? member) && !member.IsNull ? member : null;
    }

    public IReadOnlyList<Field> Items(int maxCount)
    {
        if (items is null)
            throw Error("must be a list in [ ].");
        if (items.Count > maxCount)
            throw Error($"has {items.Count} entries; the limit is {maxCount}.");
        return items;
    }

    public string Text(int maxLength = DocumentLimits.TextLength)
    {
        if (RawText is null)
            throw Error("must be a single value.");
        if (RawText.Length == 0)
            throw Error("is empty.");
        if (RawText.Length > maxLength)
            throw Error($"is longer than {maxLength} characters.");
        if (RawText.Contains(ReplacementCharacter))
            throw Error("is not UTF-8. Save the file as UTF-8.");
        return RawText;
    }

    public double Number(double min, double max)
    {
        if (Numbers.TryParse(Text(), out double value) && value >= min && value <= max)
            return value;
        throw Error(Numbers.Complaint(RawText, min, max));
    }

    public int Integer(int min, int max)
    {
        bool isInteger = Numbers.TryParse(Text(), out double value) && double.IsInteger(value);
        if (isInteger && value >= min && value <= max)
            return (int)value;
        throw Error(Numbers.Complaint(RawText, min, max, whole: true));
    }

    public double Coordinate() => Number(-MapLimits.Coordinate, MapLimits.Coordinate);

    public double Angle() => Number(-MaxAngleRadians, MaxAngleRadians);

    public double Degrees() => Number(-360, 360);

    public Point2 Point() => new(this["x"].Coordinate(), this["y"].Coordinate());

    public LatLon LatLon() => new(LatLonText.Latitude(this["latitude"]), LatLonText.Longitude(this["longitude"]));

    public bool Flag() =>
        Text().Trim().ToUpperInvariant() switch
        {
            "TRUE" or "1" => true,
            "FALSE" or "0" => false,
            _ => throw Error($"must be true or false, not {UserText.Quote(RawText)}."),
        };

    public T Choice<T>()
        where T : struct, Enum
    {
        string given = Text().Trim();
        string[] names = Array.ConvertAll(Enum.GetNames<T>(), name => char.ToLowerInvariant(name[0]) + name[1..]);
        int index = Array.FindIndex(names, name => name.Equals(given, StringComparison.OrdinalIgnoreCase));
        if (index < 0)
            throw Error($"must be one of {string.Join(", ", names)}, not {UserText.Quote(RawText)}.");
        return Enum.GetValues<T>()[index];
    }

    /// <summary>For a section whose keys are somebody else's to check.</summary>
    public void AcceptAnyKeys() => acceptsAnyKeys = true;

    /// <summary>Call on the root once everything has been read.</summary>
    public void RejectUnknownKeys()
    {
        if (acceptsAnyKeys)
            return;
        foreach (Field item in items ?? [])
            item.RejectUnknownKeys();
        foreach ((string key, Field member) in members ?? [])
        {
            if (!askedFor.Contains(key, StringComparer.OrdinalIgnoreCase) && key != "$schema")
                throw UnknownKey(key, member);
            member.RejectUnknownKeys();
        }
    }

    /// <param name="complaint">The end of a sentence whose subject is this value's name.</param>
    public InputException Error(string complaint)
    {
        string subject = Path.Length == 0 ? "the document" : UserText.Quote(Path);
        return new InputException($"{Place}: {subject} {complaint}");
    }

    private InputException UnknownKey(string key, Field member)
    {
        string? nearest = Spelling.Nearest(key, askedFor);
        string hint = nearest is null
            ? $"Known here: {string.Join(", ", askedFor.Distinct())}."
            : $"Did you mean '{nearest}'?";
        return new InputException($"{member.Place}: unknown key {UserText.Quote(member.Path)}. {hint}");
    }

    private InputException Missing(string key)
    {
        IEnumerable<string> unusedKeys = Members().Keys.Except(askedFor, StringComparer.OrdinalIgnoreCase);
        string? lookalike = Spelling.Nearest(key, unusedKeys, MaxMisspellingEdits);
        string hint = lookalike is null ? "" : $" Is {UserText.Quote(lookalike)} a misspelling of it?";
        return new InputException($"{Place}: '{PathOf(key)}' is missing.{hint}");
    }
}
