using System.Buffers;
using System.Globalization;
using System.Text;

namespace VehiclePlanner.Simulation;

/// <summary>Builds what an LMS111 sends, in CoLa-A or CoLa-B.</summary>
internal sealed class LmsTelegram
{
    private readonly ArrayBufferWriter<byte> body = new();

    public bool IsBinary { get; set; }

    public LmsTelegram Begin(string verb, string name) => Restart(IsBinary ? $"{verb} {name} " : $"{verb} {name}");

    public LmsTelegram Error(int code) => Restart("sFA").U16(code);

    public LmsTelegram Scan(int counter, uint microseconds, int rate, ReadOnlySpan<int> millimetres)
    {
        Begin("sSN", "LMDscandata").U16(1).U16(1).U32(1_000_001).U8(0).U8(0).U16(counter).U16(counter);
        U32(microseconds).U32(microseconds + 3100).U8(0).U8(0).U8(1).U8(0).U16(0).U32(rate).U32(360).U16(0);
        U16(1)
            .Letters("DIST1")
            .U32(BitConverter.SingleToUInt32Bits(1))
            .U32(0)
            .U32(-450_000)
            .U16(rate)
            .U16(millimetres.Length);
        foreach (int distance in millimetres)
            U16(distance);

        // No 8-bit channels, position, name, comment, time or event.
        return U16(0).U16(0).U16(0).U16(0).U16(0).U16(0);
    }

    public LmsTelegram U8(long value) => Number(value, 1);

    public LmsTelegram U16(long value) => Number(value, 2);

    public LmsTelegram U32(long value) => Number(value, 4);

    public LmsTelegram Letters(string text)
    {
        Encoding.ASCII.GetBytes(IsBinary ? text : " " + text, body);
        return this;
    }

    public void Send(IBufferWriter<byte> output)
    {
        byte checksum = 0;
        foreach (byte part in body.WrittenSpan)
            checksum ^= part;
        output.Write<byte>(
            IsBinary ? [2, 2, 2, 2, 0, 0, (byte)(body.WrittenCount >> 8), (byte)body.WrittenCount] : [2]
        );
        output.Write(body.WrittenSpan);
        output.Write([IsBinary ? checksum : (byte)3]);
    }

    private LmsTelegram Restart(string text)
    {
        body.ResetWrittenCount();
        Encoding.ASCII.GetBytes(text, body);
        return this;
    }

    private LmsTelegram Number(long value, int bytes)
    {
        Span<byte> space = body.GetSpan(9);
        int length = bytes;
        if (IsBinary)
        {
            for (int place = 0; place < bytes; place++)
                space[place] = (byte)(value >> 8 * (bytes - 1 - place));
        }
        else
        {
            space[0] = (byte)' ';
            (value & ((1L << 8 * bytes) - 1)).TryFormat(space[1..], out length, "X", CultureInfo.InvariantCulture);
            length++;
        }

        body.Advance(length);
        return this;
    }
}
