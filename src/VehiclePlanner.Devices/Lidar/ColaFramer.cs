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

/// <summary>SICK's two framings. CoLa-A is text between 02 and 03; CoLa-B is 02 02 02 02, a length, the body and its XOR.</summary>
internal sealed class ColaFramer() : Framer(LongestFrame)
{
    private const int LongestFrame = 48 << 10;
    private const int BinaryHeader = 8;
    private const byte Start = 2;
    private const byte Stop = 3;

    public static ColaReader Open(ReadOnlySpan<byte> frame) =>
        frame[1] == Start ? new(frame[BinaryHeader..^1], ColaDialect.ColaB) : new(frame[1..^1], ColaDialect.ColaA);

    public static void Write(
        IBufferWriter<byte> output,
        ColaDialect dialect,
        string command,
        params ReadOnlySpan<ColaArgument> arguments
    )
    {
        List<byte> body =
        [
            .. Encoding.ASCII.GetBytes(dialect == ColaDialect.ColaB && arguments.Length > 0 ? command + " " : command),
        ];
        foreach ((long value, int bytes) in arguments)
        {
            body.AddRange(
                dialect == ColaDialect.ColaA
                    ? Encoding.ASCII.GetBytes($" {value & ((1L << 8 * bytes) - 1):X2}")
                    : Enumerable.Range(1, bytes).Select(place => (byte)(value >> 8 * (bytes - place)))
            );
        }

        if (dialect == ColaDialect.ColaA)
            output.Write([Start, .. body, Stop]);
        else
            output.Write<byte>([
                Start,
                Start,
                Start,
                Start,
                0,
                0,
                (byte)(body.Count >> 8),
                (byte)body.Count,
                .. body,
                Xor([.. body]),
            ]);
    }

    protected override int Measure(ReadOnlySpan<byte> bytes, int examined) =>
        bytes switch
        {
            [not Start, ..] => NotAFrame,
            [_, (byte)'s', ..] => MeasureText(bytes, Math.Max(examined, 2)),
            [_] or [_, Start] or [_, Start, Start] => Incomplete,
            [_, Start, Start, Start, ..] => MeasureBinary(bytes),
            _ => NotAFrame,
        };

    private static int MeasureText(ReadOnlySpan<byte> bytes, int from)
    {
        int end = bytes[from..].IndexOfAnyExceptInRange((byte)' ', (byte)'~');
        return end < 0 ? Incomplete
            : bytes[from + end] == Stop ? from + end + 1
            : Damaged;
    }

    private static int MeasureBinary(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length <= BinaryHeader)
            return Incomplete;
        long length = BinaryPrimitives.ReadUInt32BigEndian(bytes[4..]) + BinaryHeader + 1L;
        if (length > LongestFrame || bytes[BinaryHeader] != 's')
            return NotAFrame;
        if (bytes.Length < length)
            return Incomplete;
        ReadOnlySpan<byte> body = bytes[BinaryHeader..(int)length];
        return Xor(body) == 0 && !HoldsAHeader(body) ? (int)length : Damaged;
    }

    /// <summary>A frame that lost bytes runs on into the next, and one time in 256 its checksum still fits.</summary>
    private static bool HoldsAHeader(ReadOnlySpan<byte> body) =>
        body.IndexOf((ReadOnlySpan<byte>)[Start, Start, Start, Start, 0, 0]) is >= 0 and int at
        && body[at..] is [_, _, _, _, _, _, _, _, (byte)'s', (byte)'S' or (byte)'R', ..];
}
