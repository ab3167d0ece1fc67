using System.Text;
using System.Text.Json;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Core;

/// <summary>Reads JSON, with comments and trailing commas, into <see cref="Field"/>s.</summary>
internal ref struct JsonInput
{
    private readonly ReadOnlySpan<byte> bytes;
    private readonly string name;
    private Utf8JsonReader reader;
    private int countedUpTo;
    private int lineEnds;
    private string? latestPlace;

    private JsonInput(ReadOnlySpan<byte> bytes, string name)
    {
        this.bytes = bytes;
        this.name = name;
        reader = new(
            bytes,
            new()
            {
                AllowTrailingCommas = true,
                CommentHandling = JsonCommentHandling.Skip,
                MaxDepth = DocumentLimits.Nesting,
            }
        );
    }

    public static Field Load(string path) => Parse(Encoding.UTF8.GetBytes(InputFile.ReadText(path)), path);

    public static Field Parse(ReadOnlySpan<byte> utf8, string name)
    {
        utf8 = utf8.StartsWith(Encoding.UTF8.Preamble) ? utf8[Encoding.UTF8.Preamble.Length..] : utf8;
        if (utf8.Trim(" \t\r\n"u8).IsEmpty)
            throw new InputException($"{name}: there is nothing in it; expected JSON.");
        var input = new JsonInput(utf8, name);
        try
        {
            input.CheckCount();
            input.reader.Read();
            Field root = input.ReadValue("");

            // Reading on makes the reader object to anything after the document.
            input.reader.Read();
            return root;
        }
        catch (JsonException error)
        {
            // For a bad word the library quotes the rest of the document, which may hold a password.
            string cause = error.Message.Contains("invalid JSON literal", StringComparison.Ordinal)
                ? "text must be in double quotes."
                : error.Message.Split(" LineNumber:")[0];
            string hint = cause is ['\'', >= '0' and <= '9', '\'', ..]
                ? " Is there a decimal comma? Write a decimal point."
                : "";
            throw new InputException(
                $"{name}:{error.LineNumber + 1}: not valid JSON at column {error.BytePositionInLine + 1}: {cause}{hint}"
            );
        }
        catch (InvalidOperationException)
        {
            throw new InputException($"{input.Place()}: a string is not valid Unicode.");
        }
    }

    /// <summary>On a copy of the reader, before any memory is taken.</summary>
    private readonly void CheckCount()
    {
        int values = 0;
        for (Utf8JsonReader ahead = reader; values <= DocumentLimits.Values && ahead.Read(); )
            values += ahead.TokenType is JsonTokenType.PropertyName or JsonTokenType.EndObject or JsonTokenType.EndArray
                ? 0
                : 1;
        Field.CheckCount(values, name);
    }

    private Field ReadValue(string path)
    {
        string place = Place();
        switch (reader.TokenType)
        {
            case JsonTokenType.StartObject:
                var section = Field.Section(place, path);
                while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
                {
                    string key = ReadKey();
                    reader.Read();
                    section.Add(key, ReadValue(section.PathOf(key)));
                }

                return section;
            case JsonTokenType.StartArray:
                List<Field> items = [];
                while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
                    items.Add(ReadValue($"{path}[{items.Count}]"));
                return Field.List(place, path, items);
            case JsonTokenType.Null:
                return Field.Scalar(place, path, null);
            case JsonTokenType.String:
                return Field.Scalar(place, path, reader.GetString());
            default:
                return Field.Scalar(place, path, Encoding.UTF8.GetString(reader.ValueSpan));
        }
    }

    private string ReadKey() =>
        reader.GetString() is { Length: <= DocumentLimits.NameLength } key
            ? key.Trim()
            : throw new InputException($"{Place()}: a key is longer than {DocumentLimits.NameLength} characters.");

    private string Place()
    {
        int passed = bytes[countedUpTo..(int)reader.TokenStartIndex].Count((byte)'\n');
        (lineEnds, countedUpTo) = (lineEnds + passed, (int)reader.TokenStartIndex);
        return latestPlace = passed == 0 && latestPlace is not null ? latestPlace : $"{name}:{lineEnds + 1}";
    }
}
