using System.Buffers.Binary;
using System.Globalization;
using System.Text;

namespace VehiclePlanner.Simulation;

/// <summary>What a driver asked of an LMS111, in CoLa-A or CoLa-B.</summary>
/// <param name="Verb">Such as <c>sRN</c>, which reads a variable.</param>
/// <param name="Name">Of the variable, method or event.</param>
/// <param name="Arguments">The rest, with one character for each byte.</param>
/// <param name="IsBinary">Whether it came in CoLa-B.</param>
internal sealed record LmsRequest(string Verb, string Name, string Arguments, bool IsBinary)
{
    /// <summary>No request is this long, so what seems to be is noise.</summary>
    private const int MaxBytes = 1024;

    // A binary telegram is four start bytes, the length of its body in four more, the body, and a checksum.
    private const int LengthOffset = 4;
    private const int BinaryHeaderBytes = 8;

    /// <summary>Removes the next sound request, and what came before it. Null if none is complete yet.</summary>
    public static LmsRequest? Take(List<byte> received)
    {
        for (; received.Count > 0; received.RemoveAt(0))
        {
            if (received[0] != LmsTelegram.StartOfText)
                continue;
            byte[] bytes = [.. received.Take(MaxBytes)];
            bool isBinary = bytes is [_, LmsTelegram.StartOfText, ..];
            long length = isBinary ? BinaryLength(bytes) : TextLength(bytes);
            if (length > MaxBytes)
                continue;
            if (length > bytes.Length)
                return null;

            int bodyStart = isBinary ? BinaryHeaderBytes : 1;
            int lastByte = (int)length - 1;
            byte[] body = bytes[bodyStart..lastByte];
            if (isBinary && LmsTelegram.Checksum(body) != bytes[lastByte])
                continue;
            received.RemoveRange(0, (int)length);
            return Parse(body, isBinary);
        }

        return null;
    }

    /// <summary>The arguments as numbers, or none if they do not have these widths in bytes.</summary>
    public long[] Numbers(params int[] widths) => IsBinary ? BinaryNumbers(widths) : TextNumbers(widths.Length);

    /// <summary>Until the end has come, it is at least one byte more than there is.</summary>
    private static long TextLength(byte[] bytes)
    {
        int end = Array.IndexOf(bytes, LmsTelegram.EndOfText);
        return end >= 0 ? end + 1 : bytes.Length + 1;
    }

    /// <summary>Until the header has come, it is at least one byte more than there is.</summary>
    private static long BinaryLength(byte[] bytes)
    {
        if (bytes.Length < BinaryHeaderBytes)
            return bytes.Length + 1;
        long bodyLength = BinaryPrimitives.ReadUInt32BigEndian(bytes.AsSpan(LengthOffset));
        return BinaryHeaderBytes + bodyLength + 1;
    }

    private static LmsRequest Parse(byte[] body, bool isBinary)
    {
        string[] words = Encoding.Latin1.GetString(body).Split(' ', 3);
        string name = words.ElementAtOrDefault(1) ?? "";
        string arguments = words.ElementAtOrDefault(2) ?? "";
        return new LmsRequest(words[0], name, arguments, isBinary);
    }

    private long[] BinaryNumbers(int[] widths)
    {
        if (Arguments.Length != widths.Sum())
            return [];
        long[] values = new long[widths.Length];
        int start = 0;
        for (int index = 0; index < widths.Length; index++)
        {
            foreach (char part in Arguments.AsSpan(start, widths[index]))
                values[index] = (values[index] << 8) | part;
            start += widths[index];
        }

        return values;
    }

    /// <summary>A number with a sign is decimal, and one without is hexadecimal.</summary>
    private long[] TextNumbers(int count)
    {
        List<long> values = [];
        foreach (string word in Arguments.Split(' '))
        {
            bool hasSign = word is ['+' or '-', ..];
            NumberStyles style = hasSign ? NumberStyles.AllowLeadingSign : NumberStyles.AllowHexSpecifier;
            if (long.TryParse(word, style, CultureInfo.InvariantCulture, out long value))
                values.Add(value);
        }

        return values.Count == count ? [.. values] : [];
    }
}
