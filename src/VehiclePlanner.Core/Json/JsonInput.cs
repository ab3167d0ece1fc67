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

    // Lines are counted as the reader goes, and the values on one line share the text that names it.
    private int countedUpTo;
    private int lineEnds;
    private string? latestPlace;

    private JsonInput(ReadOnlySpan<byte> bytes, string name)
    {
        this.bytes = bytes;
        this.name = name;
        reader = new Utf8JsonReader(
            bytes,
            new JsonReaderOptions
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
        if (utf8.StartsWith(Encoding.UTF8.Preamble))
            utf8 = utf8[Encoding.UTF8.Preamble.Length..];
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
            throw SyntaxError(error, name);
        }
        catch (InvalidOperationException)
        {
            throw new InputException($"{input.Place()}: a string is not valid Unicode.");
        }
    }

    private static InputException SyntaxError(JsonException error, string name)
    {
        // For a bad word the library quotes the rest of the document, which may hold a password.
        bool isBadWord = error.Message.Contains("invalid JSON literal", StringComparison.Ordinal);
        string cause = isBadWord ? "text must be in double quotes." : error.Message.Split(" LineNumber:")[0];
        bool blamesADigit = cause is ['\'', >= '0' and <= '9', '\'', ..];
        string hint = blamesADigit ? " Is there a decimal comma? Write a decimal point." : "";
        return new InputException(
            $"{name}:{error.LineNumber + 1}: not valid JSON at column {error.BytePositionInLine + 1}: {cause}{hint}"
        );
    }

    private static bool StartsAValue(JsonTokenType token) =>
        token is not (JsonTokenType.PropertyName or JsonTokenType.EndObject or JsonTokenType.EndArray);

    /// <summary>Counts the values on a copy of the reader, before any memory is taken.</summary>
    private readonly void CheckCount()
    {
        Utf8JsonReader ahead = reader;
        int values = 0;
        while (values <= DocumentLimits.Values && ahead.Read())
        {
            if (StartsAValue(ahead.TokenType))
                values++;
        }

        Field.CheckCount(values, name);
    }

    private Field ReadValue(string path)
    {
        string place = Place();
        return reader.TokenType switch
        {
            JsonTokenType.StartObject => ReadObject(place, path),
            JsonTokenType.StartArray => ReadArray(place, path),
            JsonTokenType.Null => Field.Scalar(place, path, null),
            JsonTokenType.String => Field.Scalar(place, path, reader.GetString()),
            _ => Field.Scalar(place, path, Encoding.UTF8.GetString(reader.ValueSpan)),
        };
    }

    private Field ReadObject(string place, string path)
    {
        var section = Field.Section(place, path);
        while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
        {
            string key = ReadKey();
            reader.Read();
            section.Add(key, ReadValue(section.PathOf(key)));
        }

        return section;
    }

    private Field ReadArray(string place, string path)
    {
        List<Field> items = [];
        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
            items.Add(ReadValue($"{path}[{items.Count}]"));
        return Field.List(place, path, items);
    }

    private string ReadKey()
    {
        string? key = reader.GetString();
        if (key is null || key.Length > DocumentLimits.NameLength)
            throw new InputException($"{Place()}: a key is longer than {DocumentLimits.NameLength} characters.");
        return key.Trim();
    }

    /// <summary>The document's name and the line of the present token.</summary>
    private string Place()
    {
        int tokenStart = (int)reader.TokenStartIndex;
        int newLineEnds = bytes[countedUpTo..tokenStart].Count((byte)'\n');
        lineEnds += newLineEnds;
        countedUpTo = tokenStart;
        if (newLineEnds > 0 || latestPlace is null)
            latestPlace = $"{name}:{lineEnds + 1}";
        return latestPlace;
    }
}
