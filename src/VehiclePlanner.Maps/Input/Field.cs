using System.Runtime.InteropServices;
using System.Text.Json;

namespace VehiclePlanner.Maps;

/// <summary>
/// One value of a JSON or YAML document, which knows where it came from. Keys match in any letter case and numbers may be
/// quoted. Every key asked for is remembered, so that <see cref="RejectUnknownKeys"/> can catch misspellings.
/// </summary>
internal sealed class Field
{
    private readonly List<string> askedFor = [];
    private readonly string place;
    private readonly string path;
    private readonly string? text;
    private readonly Dictionary<string, Field>? members;
    private readonly List<Field>? items;
    private bool acceptsAnyKeys;

    private Field(string place, string path, string? text, Dictionary<string, Field>? members, List<Field>? items) =>
        (this.place, this.path, this.text, this.members, this.items) = (place, path, text, members, items);

    public bool IsText => text is { Length: > 0 };

    private bool IsNull => text is null && members is null && items is null;

    /// <summary>A member that must be there.</summary>
    public Field this[string key] => Optional(key) ?? throw Missing(key);

    public static Field Scalar(string place, string path, string? text) => new(place, path, text, null, null);

    public static Field Section(string place, string path) =>
        new(place, path, null, new(StringComparer.OrdinalIgnoreCase), null);

    public static Field List(string place, string path, List<Field> items) => new(place, path, null, null, items);

    /// <summary>A value takes a hundred times the memory that it takes in a file.</summary>
    public static void CheckCount(int values, string place)
    {
        if (values > DocumentLimits.Values)
            throw new InputException($"{place}: there are more values than the limit of {DocumentLimits.Values}.");
    }

    public string PathOf(string key) => path.Length == 0 ? key : $"{path}.{key}";

    public void Add(string key, Field member)
    {
        if (!Members().TryAdd(key, member))
            throw member.Error($"is given twice; the first is at {Members()[key].place}.");
    }

    /// <summary>Sets a value from outside the document, making the sections that lead to it.</summary>
    public void Override(ReadOnlySpan<string> keys, string value, string source)
    {
        if (keys.Length == 1)
        {
            Members()[keys[0]] = Scalar(source, PathOf(keys[0]), value);
            return;
        }

        if (!Members().TryGetValue(keys[0], out Field? section) || section.IsNull)
            Members()[keys[0]] = section = Section(source, PathOf(keys[0]));
        section.Override(keys[1..], value, source);
    }

    /// <summary>A member, or null if it is absent or written as null.</summary>
    public Field? Optional(string key)
    {
        askedFor.Add(key);
        return Members().TryGetValue(key, out Field? member) && !member.IsNull ? member : null;
    }

    public IReadOnlyList<Field> Items(int most) =>
        items is null ? throw Error("must be a list in [ ].")
        : items.Count > most ? throw Error($"has {items.Count} entries; the limit is {most}.")
        : items;

    public string Text(int longest = DocumentLimits.TextLength) =>
        text is null ? throw Error("must be a single value.")
        : text.Length == 0 ? throw Error("is empty.")
        : text.Length > longest ? throw Error($"is longer than {longest} characters.")
        : text.Contains('\uFFFD') ? throw Error("is not UTF-8. Save the file as UTF-8.")
        : text;

    public double Number(double least, double most) =>
        Numbers.TryParse(Text(), out double value) && value >= least && value <= most
            ? value
            : throw Error(Numbers.Complaint(text, least, most));

    public int Integer(int least, int most) =>
        Numbers.TryParse(Text(), out double value) && double.IsInteger(value) && value >= least && value <= most
            ? (int)value
            : throw Error(Numbers.Complaint(text, least, most, whole: true));

    public string Host() =>
        Uri.CheckHostName(Text(253)) != UriHostNameType.Unknown
            ? Text()
            : throw Error(
                $"must be a host's name or address alone, not {UserText.Quote(text)}. The port is given apart."
            );

    public double Coordinate() => Number(-MapLimits.Coordinate, MapLimits.Coordinate);

    public double Angle() => Number(-100, 100);

    public double Degrees() => Number(-360, 360);

    public Point2 Point() => new(this["x"].Coordinate(), this["y"].Coordinate());

    public LatLon LatLon() => new(this["latitude"].Number(-90, 90), this["longitude"].Number(-180, 180));

    /// <summary>Numbers typed in a row, as a section with these keys. All are needed, unless <paramref name="least"/> says otherwise.</summary>
    public Field Tuple(string form, string[] keys, int? least = null)
    {
        string row = Text().Trim().Trim('(', ')', '[', ']');
        string[] parts = row.Contains(',')
            ? row.Split(',', StringSplitOptions.TrimEntries)
            : row.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        if (parts.Length < (least ?? keys.Length) || parts.Length > keys.Length)
            throw Error(
                $"must be {form}, with commas between the numbers and decimal points within them, not {UserText.Quote(text)}."
            );
        Field section = Section(place, path);
        foreach ((string key, string part) in keys.Zip(parts))
            section.Add(key, Scalar(place, $"{path} {key}", part));
        return section;
    }

    public bool Flag() =>
        Text().Trim().ToUpperInvariant() switch
        {
            "TRUE" or "1" => true,
            "FALSE" or "0" => false,
            _ => throw Error($"must be true or false, not {UserText.Quote(text)}."),
        };

    public T Choice<T>()
        where T : struct, Enum
    {
        string[] names = [.. Enum.GetNames<T>().Select(name => char.ToLowerInvariant(name[0]) + name[1..])];
        int index = Array.FindIndex(names, name => name.Equals(Text().Trim(), StringComparison.OrdinalIgnoreCase));
        return index >= 0
            ? Enum.GetValues<T>()[index]
            : throw Error($"must be one of {string.Join(", ", names)}, not {UserText.Quote(text)}.");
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
            {
                string? nearest = Spelling.Nearest(key, askedFor);
                string hint = nearest is null
                    ? $"Known here: {string.Join(", ", askedFor.Distinct())}."
                    : $"Did you mean '{nearest}'?";
                throw new InputException($"{member.place}: unknown key {UserText.Quote(member.path)}. {hint}");
            }

            member.RejectUnknownKeys();
        }
    }

    /// <summary>Writes a section's members again. Values become strings, which read back the same.</summary>
    public void WriteMembers(Utf8JsonWriter json, string[] except)
    {
        foreach (
            (string key, Field member) in Members()
                .Where(member => !except.Contains(member.Key, StringComparer.OrdinalIgnoreCase))
        )
        {
            json.WritePropertyName(key);
            member.WriteValue(json);
        }
    }

    /// <summary>Short, and equal for equal content, whatever the spacing and the order of keys.</summary>
    public string Fingerprint() => $"{Hash():x16}";

    public InputException Error(string complaint) =>
        new($"{place}: {(path.Length == 0 ? "the document" : UserText.Quote(path))} {complaint}");

    private void WriteValue(Utf8JsonWriter json)
    {
        if (members is not null)
        {
            json.WriteStartObject();
            WriteMembers(json, []);
            json.WriteEndObject();
        }
        else if (items is not null)
        {
            json.WriteStartArray();
            items.ForEach(item => item.WriteValue(json));
            json.WriteEndArray();
        }
        else
        {
            json.WriteStringValue(text);
        }
    }

    private ulong Hash()
    {
        ulong hash = Fnv.Mix(Fnv.Seed, MemoryMarshal.AsBytes($"{path.ToUpperInvariant()}={text}".AsSpan()));
        foreach (Field part in items ?? members?.Values.AsEnumerable() ?? [])
            hash += ulong.RotateLeft(part.Hash(), 31) * 0x9E3779B97F4A7C15;
        return hash;
    }

    private Dictionary<string, Field> Members() => members ?? throw Error("must be a section of keys and values.");

    private InputException Missing(string key)
    {
        string? lookalike = Spelling.Nearest(
            key,
            Members().Keys.Except(askedFor, StringComparer.OrdinalIgnoreCase),
            mostEdits: 2
        );
        string hint = lookalike is null ? "" : $" Is {UserText.Quote(lookalike)} a misspelling of it?";
        return new($"{place}: '{PathOf(key)}' is missing.{hint}");
    }
}
