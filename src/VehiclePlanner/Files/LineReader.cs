using System.Globalization;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

/// <summary>Reads a long text file word by word in bounded memory, and names the file and line in errors.</summary>
internal sealed class LineReader(Stream stream, string name) : IDisposable
{
    private const int MaxLineLength = 1 << 20;

    private readonly StreamReader reader = InputFile.Decode(stream, mayBeGzip: true);
    private readonly char[] buffer = new char[MaxLineLength];

    // Indexes into the buffer, in rising order.
    private int position;
    private int lineEnd;
    private int nextLine;
    private int filled;

    private int lineNumber;
    private bool endedWithReturn;

    /// <summary>How much of the file has been read, from 0 to 1.</summary>
    public double Progress => stream.CanSeek && stream.Length > 0 ? (double)stream.Position / stream.Length : 0;

    public bool NextLine()
    {
        while (true)
        {
            int length = buffer.AsSpan(nextLine, filled - nextLine).IndexOfAny('\r', '\n');
            bool hasLineEnd = length >= 0;
            if (!hasLineEnd)
            {
                if (Refill())
                    continue;
                if (nextLine == filled)
                    return false;
            }

            bool isSecondHalfOfCrLf = endedWithReturn && length == 0 && buffer[nextLine] == '\n';
            position = nextLine;
            lineEnd = hasLineEnd ? nextLine + length : filled;
            endedWithReturn = hasLineEnd && buffer[lineEnd] == '\r';
            nextLine = Math.Min(lineEnd + 1, filled);
            if (isSecondHalfOfCrLf)
                continue;
            lineNumber++;
            return true;
        }
    }

    /// <summary>The line's next word, without the quotes that a spreadsheet adds; empty at the line's end.</summary>
    public ReadOnlySpan<char> Word()
    {
        while (position < lineEnd && IsGap(buffer[position]))
            position++;
        int start = position;
        while (position < lineEnd && !IsGap(buffer[position]))
            position++;
        ReadOnlySpan<char> word = buffer.AsSpan(start, position - start);
        return word is ['"', _, .., '"'] ? word[1..^1] : word;
    }

    public void SkipWords(long count)
    {
        for (long skipped = 0; skipped < count; skipped++)
            Word();
    }

    public double Number(string what, double min, double max)
    {
        ReadOnlySpan<char> word = Word();
        if (Numbers.TryParse(word, out double value) && value >= min && value <= max)
            return value;
        throw Error($"{what} {Numbers.Complaint(word, min, max)}");
    }

    public long Integer(string what, long min, long max)
    {
        ReadOnlySpan<char> word = Word();

        // Plain digits are tried first: that is faster, and exact where a double is not.
        bool isPlain = long.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out long plain);
        if (isPlain && plain >= min && plain <= max)
            return plain;

        bool isWhole = Numbers.TryParse(word, out double value) && double.IsInteger(value);
        if (isWhole && value >= min && value <= max)
            return (long)value;
        throw Error($"{what} {Numbers.Complaint(word, min, max, whole: true)}");
    }

    public InputException Error(string cause) => new($"{name}:{Math.Max(lineNumber, 1)}: {cause}");

    public void Dispose() => reader.Dispose();

    /// <summary>Joined files leave byte-order marks inside, and old editors end a file with Ctrl+Z.</summary>
    private static bool IsGap(char letter) => char.IsWhiteSpace(letter) || letter is '\uFEFF' or '\u001A';

    /// <summary>Moves what is unread to the front, and reads behind it. False at the end of the file.</summary>
    private bool Refill()
    {
        int unread = filled - nextLine;
        if (unread == buffer.Length)
            throw new InputException(
                $"{name}:{lineNumber + 1}: the line is longer than the limit of {buffer.Length} characters."
            );
        Array.Copy(buffer, nextLine, buffer, 0, unread);
        nextLine = 0;
        filled = unread;
        try
        {
            filled += reader.Read(buffer, filled, buffer.Length - filled);
        }
        catch (InvalidDataException)
        {
            throw Error("the gzip data is damaged from here on.");
        }

        return filled > unread;
    }
}
