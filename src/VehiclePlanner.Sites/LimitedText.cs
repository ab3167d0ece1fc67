using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>A text file of any encoding that <see cref="InputFile"/> knows, perhaps in gzip, read up to a limit.</summary>
internal sealed class LimitedText : TextReader
{
    private const int HeadLength = 256;

    private readonly string path;
    private readonly long maxLength;
    private readonly FileStream file;
    private readonly StreamReader reader;

    public LimitedText(string path, int maxLength)
    {
        this.path = path;
        this.maxLength = maxLength;
        file = InputFile.Open(path);
        if (!file.CanSeek)
        {
            file.Dispose();
            throw new InputException($"{path}: this must be a file, not a pipe.");
        }

        reader = InputFile.Decode(file, mayBeGzip: true);
    }

    /// <summary>The letters read so far.</summary>
    public long Length { get; private set; }

    /// <summary>A reader that holds each piece of the text in memory moves this on as it goes, to bound a piece.</summary>
    public long PieceMustEndBy { get; set; } = long.MaxValue;

    public double ShareRead => (double)file.Position / Math.Max(1, file.Length);

    /// <summary>How a file begins, less any white space and byte-order marks.</summary>
    public static string Head(string path)
    {
        using var text = new LimitedText(path, int.MaxValue);
        char[] head = new char[HeadLength];
        int count = text.ReadBlock(head, 0, head.Length);
        return new string(head, 0, count).TrimStart('\uFEFF').TrimStart();
    }

    public override int Read()
    {
        char[] one = new char[1];
        return Read(one, 0, 1) == 0 ? -1 : one[0];
    }

    public override int Read(char[] buffer, int index, int count)
    {
        int read;
        try
        {
            read = reader.Read(buffer, index, count);
        }
        catch (InvalidDataException)
        {
            throw new InputException($"{path}: the gzip file is damaged.");
        }

        Length += read;
        if (Length > maxLength || (file.Length > maxLength && Length > HeadLength))
            throw new InputException(
                $"{path}: the file is larger than the limit of {maxLength >> 20} MB. Cut the site out of it first."
            );
        if (Length > PieceMustEndBy)
            throw new InputException($"{path}: one element or comment is too long, near letter {Length}.");
        return read;
    }

    protected override void Dispose(bool disposing)
    {
        reader.Dispose();
        file.Dispose();
        base.Dispose(disposing);
    }
}
