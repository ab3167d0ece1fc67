using System.IO.Compression;
using System.Text;

namespace VehiclePlanner.Maps;

/// <summary>The one place where users' files are opened and decoded.</summary>
internal static class InputFile
{
    public static FileStream Open(string path)
    {
        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = error switch
            {
                FileNotFoundException or DirectoryNotFoundException => "no such file",
                UnauthorizedAccessException when Directory.Exists(path) => "this is a folder, not a file",
                UnauthorizedAccessException => "permission denied",
                ArgumentException => "this is not a file name",
                _ => error.Message,
            };
            throw new InputException($"{path}: {cause}.");
        }
    }

    public static byte[] ReadBytes(string path, int maxBytes)
    {
        InputException TooLarge() => new($"{path}: the file is larger than the limit of {maxBytes >> 20} MB.");

        using FileStream file = Open(path);
        if (file.CanSeek && file.Length > maxBytes)
            throw TooLarge();

        // A pipe or a device does not tell its length, so the limit is checked while reading too.
        using var content = new MemoryStream();
        byte[] block = new byte[1 << 16];
        while (true)
        {
            int count = file.Read(block);
            if (count == 0)
                return content.ToArray();
            content.Write(block, 0, count);
            if (content.Length > maxBytes)
                throw TooLarge();
        }
    }

    /// <summary>A small text file, whatever its byte-order mark and line ends, with every line ended by LF.</summary>
    public static string ReadText(string path)
    {
        byte[] bytes = ReadBytes(path, DocumentLimits.DocumentBytes);
        using StreamReader reader = Decode(new MemoryStream(bytes), mayBeGzip: false);
        string text = reader.ReadToEnd().TrimStart('\uFEFF');
        return text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
    }

    /// <summary>
    /// Reads a seekable stream as text, in UTF-8 or UTF-16. Gzip is for readers that need no more memory for a longer
    /// text.
    /// </summary>
    public static StreamReader Decode(Stream stream, bool mayBeGzip)
    {
        Span<byte> head = stackalloc byte[2];
        if (!stream.CanSeek)
            return new StreamReader(stream);
        stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        return head switch
        {
            [0x1F, 0x8B] when mayBeGzip => new StreamReader(new GZipStream(stream, CompressionMode.Decompress)),

            // UTF-16 without a byte-order mark. The reader itself recognizes a mark.
            [> 0, 0] => new StreamReader(stream, Encoding.Unicode),
            [0, > 0] => new StreamReader(stream, Encoding.BigEndianUnicode),
            _ => new StreamReader(stream),
        };
    }

    /// <summary>
    /// For a device's bytes: turns a text log that Windows saved as UTF-16 into UTF-8, and leaves all else alone.
    /// </summary>
    public static Stream AsUtf8(Stream stream)
    {
        if (!stream.CanSeek)
            return stream;
        Span<byte> head = stackalloc byte[4];
        int count = stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        bool isUtf16 = head[..count] is [0xFF, 0xFE, > 0, 0];
        if (!isUtf16)
        {
            stream.Position = 0;
            return stream;
        }

        stream.Position = Encoding.Unicode.Preamble.Length;
        return Encoding.CreateTranscodingStream(stream, Encoding.Unicode, Encoding.UTF8);
    }

    /// <summary>A path found inside a file: relative ones start at that file's folder.</summary>
    public static string Beside(string file, string path) => Path.Combine(Path.GetDirectoryName(file) ?? "", path);
}
