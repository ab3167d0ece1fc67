using System.Globalization;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

/// <summary>Reads a long text file word by word in bounded memory, and words its errors with the file and line.</summary>
internal sealed class LineReader(Stream stream, string name) : IDisposable
{
    private const int MaxLineLength = 1 << 20;

    private readonly StreamReader reader = InputFile.Decode(stream, mayBeGzip: true);
    private readonly char[] buffer = new char[MaxLineLength];
    private int position;
    private int lineEnd;
    private int nextLine;
    private int filled;
    private int lineNumber;
    private bool afterReturn;

    /// <summary>How much of the file has been read, from 0 to 1.</summary>
    public double Progress => stream.CanSeek && stream.Length > 0 ? (double)stream.Position / stream.Length : 0;

    public bool NextLine()
    {
        while (true)
        {
            int length = buffer.AsSpan(nextLine, filled - nextLine).IndexOfAny('\r', '\n');
            if (length < 0 && Refill())
                continue;
            if (length < 0 && nextLine == filled)
                return false;
            bool secondHalfOfLineEnd = afterReturn && length == 0 && buffer[nextLine] == '\n';
            (position, lineEnd) = (nextLine, length < 0 ? filled : nextLine + length);
            afterReturn = length >= 0 && buffer[lineEnd] == '\r';
            nextLine = Math.Min(lineEnd + 1, filled);
            if (secondHalfOfLineEnd)
                continue;
            lineNumber++;
            return true;
        }
    }

    /// <summary>The line's next word, without the quotes that a spreadsheet puts round it; empty at the line's end.</summary>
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

    public double Number(string what, double least, double most)
    {
        ReadOnlySpan<char> word = Word();
        return Numbers.TryParse(word, out double value) && value >= least && value <= most
            ? value
            : throw Error($"{what} {Numbers.Complaint(word, least, most)}");
    }

    public long Integer(string what, long least, long most)
    {
        ReadOnlySpan<char> word = Word();
        if (
            long.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out long plain)
            && plain >= least
            && plain <= most
        )
            return plain;
        return Numbers.TryParse(word, out double value) && double.IsInteger(value) && value >= least && value <= most
            ? (long)value
            : throw Error($"{what} {Numbers.Complaint(word, least, most, whole: true)}");
    }

    public InputException Error(string cause) => new($"{name}:{Math.Max(lineNumber, 1)}: {cause}");

    public void Dispose() => reader.Dispose();

    private static bool IsGap(char letter) => char.IsWhiteSpace(letter) || letter is '\uFEFF' or '\u001A';

    private bool Refill()
    {
        int unread = filled - nextLine;
        if (unread == buffer.Length)
            throw new InputException(
                $"{name}:{lineNumber + 1}: the line is longer than the limit of {buffer.Length} characters."
            );
        Array.Copy(buffer, nextLine, buffer, 0, unread);
        (nextLine, filled) = (0, unread);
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
