using System.Buffers;
using System.Buffers.Binary;
using System.Text;

namespace VehiclePlanner.Devices;

internal enum ColaDialect
{
    ColaA,
    ColaB,
}

/// <summary>One argument of a request, with its width in CoLa-B.</summary>
internal readonly record struct ColaArgument(long Value, int Bytes);

/// <summary>
/// SICK's two framings. CoLa-A is text between 02 and 03. CoLa-B is 02 02 02 02, a length, the body and its XOR.
/// </summary>
internal sealed class ColaFramer() : Framer(MaxFrameBytes)
{
    private const int MaxFrameBytes = 48 << 10;
    private const int BinaryLengthOffset = 4;
    private const int BinaryHeaderBytes = 8;
    private const byte Start = 2;
    private const byte Stop = 3;

    // Every body starts with this letter, as in sRN or sAN.
    private const byte BodyStart = (byte)'s';

    public static ColaReader Open(ReadOnlySpan<byte> frame)
    {
        bool isBinary = frame[1] == Start;
        return isBinary
            ? new ColaReader(frame[BinaryHeaderBytes..^1], ColaDialect.ColaB)
            : new ColaReader(frame[1..^1], ColaDialect.ColaA);
    }

    public static void Write(
        IBufferWriter<byte> output,
        ColaDialect dialect,
        string command,
        params ReadOnlySpan<ColaArgument> arguments
    )
    {
        if (dialect == ColaDialect.ColaA)
            WriteText(output, command, arguments);
        else
            WriteBinary(output, command, arguments);
    }

    protected override int Measure(ReadOnlySpan<byte> bytes, int examined) =>
        bytes switch
        {
            [not Start, ..] => NotAFrame,
            [_, BodyStart, ..] => MeasureText(bytes, from: Math.Max(examined, 2)),
            [_] or [_, Start] or [_, Start, Start] => Incomplete,
            [_, Start, Start, Start, ..] => MeasureBinary(bytes),
            _ => NotAFrame,
        };

    private static void WriteText(IBufferWriter<byte> output, string command, ReadOnlySpan<ColaArgument> arguments)
    {
        string body = command;
        foreach (ColaArgument argument in arguments)
        {
            // A negative value is written as its two's complement, in the argument's width.
            long mask = (1L << (8 * argument.Bytes)) - 1;
            body += $" {argument.Value & mask:X2}";
        }

        output.Write([Start, .. Encoding.ASCII.GetBytes(body), Stop]);
    }

    private static void WriteBinary(IBufferWriter<byte> output, string command, ReadOnlySpan<ColaArgument> arguments)
    {
        List<byte> body = [.. Encoding.ASCII.GetBytes(command)];
        if (!arguments.IsEmpty)
            body.Add((byte)' ');
        foreach (ColaArgument argument in arguments)
        {
            for (int place = argument.Bytes - 1; place >= 0; place--)
                body.Add((byte)(argument.Value >> (8 * place)));
        }

        Span<byte> length = stackalloc byte[sizeof(int)];
        BinaryPrimitives.WriteInt32BigEndian(length, body.Count);
        output.Write<byte>([Start, Start, Start, Start, .. length, .. body, Xor([.. body])]);
    }

    private static int MeasureText(ReadOnlySpan<byte> bytes, int from)
    {
        int textBytes = bytes[from..].IndexOfAnyExceptInRange((byte)' ', (byte)'~');
        if (textBytes < 0)
            return Incomplete;
        int end = from + textBytes;
        return bytes[end] == Stop ? end + 1 : Damaged;
    }

    private static int MeasureBinary(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length <= BinaryHeaderBytes)
            return Incomplete;
        uint bodyBytes = BinaryPrimitives.ReadUInt32BigEndian(bytes[BinaryLengthOffset..]);
        long length = (long)bodyBytes + BinaryHeaderBytes + 1;
        if (length > MaxFrameBytes || bytes[BinaryHeaderBytes] != BodyStart)
            return NotAFrame;
        if (bytes.Length < length)
            return Incomplete;
        ReadOnlySpan<byte> bodyAndChecksum = bytes[BinaryHeaderBytes..(int)length];
        return Xor(bodyAndChecksum) == 0 && !HoldsAHeader(bodyAndChecksum) ? (int)length : Damaged;
    }

    /// <summary>A frame that lost bytes runs on into the next, and one time in 256 its checksum still fits.</summary>
    private static bool HoldsAHeader(ReadOnlySpan<byte> body)
    {
        ReadOnlySpan<byte> headerStart = [Start, Start, Start, Start, 0, 0];
        int header = body.IndexOf(headerStart);
        if (header < 0 || header + BinaryHeaderBytes > body.Length)
            return false;
        ReadOnlySpan<byte> nextBody = body[(header + BinaryHeaderBytes)..];
        return nextBody.StartsWith("sS"u8) || nextBody.StartsWith("sR"u8);
    }
}
