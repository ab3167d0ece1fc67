using System.Runtime.InteropServices;
using System.Text.Json;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Core;

/// <summary>What configurations, flags and messages need of a <see cref="Field"/>, and map files do not.</summary>
internal static class FieldExtensions
{
    private const int MaxHostNameLength = 253;

    public static string Host(this Field field)
    {
        string host = field.Text(MaxHostNameLength);
        if (Uri.CheckHostName(host) != UriHostNameType.Unknown)
            return host;
        throw field.Error(
            $"must be a host's name or address alone, not {UserText.Quote(host)}. The port is given apart."
        );
    }

    /// <summary>
    /// Numbers typed in a row, as a section with these keys. All are needed, unless <paramref name="minCount"/> says
    /// that fewer will do.
    /// </summary>
    public static Field Tuple(this Field field, string form, string[] keys, int? minCount = null)
    {
        string row = field.Text().Trim().Trim('(', ')', '[', ']');
        string[] parts = row.Contains(',')
            ? row.Split(',', StringSplitOptions.TrimEntries)
            : row.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        int required = minCount ?? keys.Length;
        if (parts.Length < required || parts.Length > keys.Length)
        {
            throw field.Error(
                $"must be {form}, with commas between the numbers and decimal points within them, "
                    + $"not {UserText.Quote(field.RawText)}."
            );
        }

        var section = Field.Section(field.Place, field.Path);
        foreach ((string key, string part) in keys.Zip(parts))
            section.Add(key, Field.Scalar(field.Place, $"{field.Path} {key}", part));
        return section;
    }

    /// <summary>Sets a value from outside the document, making the sections that lead to it.</summary>
    public static void Override(this Field section, ReadOnlySpan<string> keys, string value, string source)
    {
        Dictionary<string, Field> members = section.Members();
        string key = keys[0];
        if (keys.Length == 1)
        {
            members[key] = Field.Scalar(source, section.PathOf(key), value);
            return;
        }

        if (!members.TryGetValue(key, out Field? inner) || inner.IsNull)
        {
            inner = Field.Section(source, section.PathOf(key));
            members[key] = inner;
        }

        inner.Override(keys[1..], value, source);
    }

    /// <summary>Writes a section's members again. Values become strings, which read back the same.</summary>
    public static void WriteMembers(this Field section, Utf8JsonWriter json, string[] except)
    {
        foreach ((string key, Field member) in section.Members())
        {
            if (except.Contains(key, StringComparer.OrdinalIgnoreCase))
                continue;
            json.WritePropertyName(key);
            WriteValue(member, json);
        }
    }

    /// <summary>Short, and equal for equal content, whatever the spacing and the order of keys.</summary>
    public static string Fingerprint(this Field field) => $"{Hash(field):x16}";

    private static void WriteValue(Field field, Utf8JsonWriter json)
    {
        if (field.IsSection)
        {
            json.WriteStartObject();
            field.WriteMembers(json, except: []);
            json.WriteEndObject();
        }
        else if (field.IsList)
        {
            json.WriteStartArray();
            foreach (Field item in Children(field))
                WriteValue(item, json);
            json.WriteEndArray();
        }
        else
        {
            json.WriteStringValue(field.RawText);
        }
    }

    private static ulong Hash(Field field)
    {
        string content = $"{field.Path.ToUpperInvariant()}={field.RawText}";
        ulong hash = Fnv.Mix(Fnv.Seed, MemoryMarshal.AsBytes(content.AsSpan()));

        // A sum does not depend on the order of keys. A list's order still counts, since an item's path has its index.
        foreach (Field child in Children(field))
            hash += ulong.RotateLeft(Hash(child), 31) * 0x9E3779B97F4A7C15;
        return hash;
    }

    private static IEnumerable<Field> Children(Field field)
    {
        if (field.IsSection)
            return field.Members().Values;
        return field.IsList ? field.Items(int.MaxValue) : [];
    }
}
