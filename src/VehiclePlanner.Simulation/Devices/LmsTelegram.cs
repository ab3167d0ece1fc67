using System.Buffers;
using System.Numerics;
using System.Text;

namespace VehiclePlanner.Simulation;

/// <summary>Builds what an LMS111 sends, in CoLa-A or CoLa-B.</summary>
internal sealed class LmsTelegram
{
    // A text telegram lies between these. A binary one starts with four of the first.
    public const byte StartOfText = 2;
    public const byte EndOfText = 3;

    // The field of view, in 1/10000°. Straight ahead is 90°.
    public const int FirstAngle = -450_000;
    public const int LastAngle = 2_250_000;

    private const int SerialNumber = 1_000_001;

    /// <summary>From the start of a scan until it is sent.</summary>
    private const int TransmissionDelayMicroseconds = 3100;

    /// <summary>How often the laser fires, in units of 100 Hz.</summary>
    private const int MeasurementRate = 360;

    /// <summary>A space, and eight hexadecimal digits.</summary>
    private const int MaxNumberBytes = 9;

    private readonly ArrayBufferWriter<byte> body = new();

    public bool IsBinary { get; set; }

    /// <summary>Of a binary telegram's body.</summary>
    public static byte Checksum(ReadOnlySpan<byte> bytes)
    {
        byte checksum = 0;
        foreach (byte part in bytes)
            checksum ^= part;
        return checksum;
    }

    public LmsTelegram Begin(string verb, string name) => Restart(IsBinary ? $"{verb} {name} " : $"{verb} {name}");

    public LmsTelegram Error(int code) => Restart("sFA").U16(code);

    public LmsTelegram Scan(int counter, uint microseconds, int rate, ReadOnlySpan<int> millimetres, int status = 0)
    {
        Begin("sSN", "LMDscandata");

        // The version, the device's number, its serial number and its status.
        U16(1).U16(1).U32(SerialNumber).U8(0).U8(status);

        // The counts of telegrams and of scans, and the times of the scan and of its sending.
        U16(counter).U16(counter).U32(microseconds).U32(microseconds + TransmissionDelayMicroseconds);

        // The inputs, the outputs and a reserved word; the two frequencies; no encoders.
        U8(0).U8(0).U8(1).U8(0).U16(0);
        U32(rate).U32(MeasurementRate);
        U16(0);

        // One 16-bit channel: its name, scale and offset; its first angle, step and count; its values.
        U16(1).Letters("DIST1").U32(BitConverter.SingleToUInt32Bits(1)).U32(0);
        U32(FirstAngle).U16(rate).U16(millimetres.Length);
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
        if (!IsBinary)
        {
            output.Write([StartOfText]);
            output.Write(body.WrittenSpan);
            output.Write([EndOfText]);
            return;
        }

        int length = body.WrittenCount;
        output.Write([StartOfText, StartOfText, StartOfText, StartOfText]);
        output.Write<byte>([0, 0, (byte)(length >> 8), (byte)length]);
        output.Write(body.WrittenSpan);
        output.Write([Checksum(body.WrittenSpan)]);
    }

    private LmsTelegram Restart(string text)
    {
        body.ResetWrittenCount();
        Encoding.ASCII.GetBytes(text, body);
        return this;
    }

    private LmsTelegram Number(long value, int bytes)
    {
        Span<byte> space = body.GetSpan(MaxNumberBytes);
        if (IsBinary)
        {
            for (int place = 0; place < bytes; place++)
                space[place] = (byte)(value >> (8 * (bytes - 1 - place)));
            body.Advance(bytes);
        }
        else
        {
            // A negative number goes as its two's complement.
            long unsigned = value & ((1L << (8 * bytes)) - 1);
            space[0] = (byte)' ';
            int digits = BitOperations.Log2((ulong)unsigned) / 4 + 1;
            for (int place = 0; place < digits; place++)
                space[digits - place] = "0123456789ABCDEF"u8[(int)(unsigned >> (4 * place)) & 0xF];
            body.Advance(1 + digits);
        }

        return this;
    }
}
