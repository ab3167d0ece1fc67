using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>The words of a large text, one at a time, with no memory taken for each.</summary>
internal sealed class WordReader(string path) : IDisposable
{
    private const int MaxWordLength = 400;

    private readonly LimitedText text = new(path, SiteLimits.FileBytes);
    private readonly char[] block = new char[1 << 16];
    private readonly char[] word = new char[MaxWordLength];
    private int blockLength;
    private int position;
    private int wordLength;
    private int lineEnds;
    private char previous;

    public ReadOnlySpan<char> Word => word.AsSpan(0, wordLength);

    /// <summary>That of the word, from 1.</summary>
    public int Line { get; private set; }

    /// <summary>False at the end of the text.</summary>
    public bool MoveNext()
    {
        wordLength = 0;
        while (NextLetter() is char letter)
        {
            // Ctrl-Z ends a file from DOS.
            if (char.IsWhiteSpace(letter) || letter is '\uFEFF' or '\u001A')
            {
                if (wordLength > 0)
                    return true;
                continue;
            }

            Line = lineEnds + 1;
            if (wordLength == MaxWordLength)
                throw new InputException(
                    $"{path}:{Line}: {UserText.Quote(Word)} is too long. Values must be parted by spaces."
                );
            word[wordLength++] = letter;
        }

        return wordLength > 0;
    }

    public void Dispose() => text.Dispose();

    private char? NextLetter()
    {
        if (position == blockLength)
        {
            blockLength = text.Read(block, 0, block.Length);
            position = 0;
            if (blockLength == 0)
                return null;
        }

        char letter = block[position++];
        if (letter == '\r' || (letter == '\n' && previous != '\r'))
            lineEnds++;
        previous = letter;
        return letter;
    }
}
