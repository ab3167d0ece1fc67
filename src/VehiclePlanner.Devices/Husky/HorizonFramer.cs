using System.Buffers;
using System.Buffers.Binary;

namespace VehiclePlanner.Devices;

/// <summary>
/// The frames of Clearpath's Horizon protocol: AA, a length and its complement, a header, 55, the payload and a CRC.
/// </summary>
internal sealed class HorizonFramer() : Framer(MaxFrameBytes)
{
    private const byte FrameStart = 0xAA;
    private const byte PayloadStart = 0x55;

    private const int LengthOffset = 1;
    private const int ComplementOffset = 2;
    private const int StampOffset = 4;
    private const int TypeOffset = 9;
    private const int PayloadStartOffset = 11;
    private const int PayloadOffset = 12;
    private const int CrcBytes = 2;

    // The length does not count the frame's start, itself or its complement.
    private const int UncountedBytes = 3;
    private const int MinLength = PayloadOffset + CrcBytes - UncountedBytes;
    private const int MaxFrameBytes = byte.MaxValue + UncountedBytes;

    public static int TypeOf(ReadOnlySpan<byte> frame) => BinaryPrimitives.ReadUInt16LittleEndian(frame[TypeOffset..]);

    public static uint StampOf(ReadOnlySpan<byte> frame) =>
        BinaryPrimitives.ReadUInt32LittleEndian(frame[StampOffset..]);

    public static ReadOnlySpan<byte> PayloadOf(ReadOnlySpan<byte> frame) => frame[PayloadOffset..^CrcBytes];

    /// <summary>Every payload that the daemon sends is a run of 16-bit words.</summary>
    public static void Write(IBufferWriter<byte> output, int type, uint stamp, params ReadOnlySpan<short> words)
    {
        Span<byte> frame = stackalloc byte[PayloadOffset + sizeof(short) * words.Length + CrcBytes];
        int length = frame.Length - UncountedBytes;
        frame[0] = FrameStart;
        frame[LengthOffset] = (byte)length;
        frame[ComplementOffset] = (byte)~length;
        BinaryPrimitives.WriteUInt32LittleEndian(frame[StampOffset..], stamp);
        BinaryPrimitives.WriteUInt16LittleEndian(frame[TypeOffset..], (ushort)type);
        frame[PayloadStartOffset] = PayloadStart;
        for (int word = 0; word < words.Length; word++)
            BinaryPrimitives.WriteInt16LittleEndian(frame[(PayloadOffset + sizeof(short) * word)..], words[word]);
        BinaryPrimitives.WriteUInt16LittleEndian(frame[^CrcBytes..], Crc(frame[..^CrcBytes]));
        output.Write(frame);
    }

    protected override int Measure(ReadOnlySpan<byte> bytes, int examined)
    {
        if (bytes[0] != FrameStart)
            return NotAFrame;
        if (bytes.Length <= ComplementOffset)
            return Incomplete;
        int length = bytes[LengthOffset];
        if (length < MinLength || length + bytes[ComplementOffset] != byte.MaxValue)
            return NotAFrame;
        if (bytes.Length > PayloadStartOffset && bytes[PayloadStartOffset] != PayloadStart)
            return NotAFrame;
        if (bytes.Length < length + UncountedBytes)
            return Incomplete;

        ReadOnlySpan<byte> frame = bytes[..(length + UncountedBytes)];
        ushort sentCrc = BinaryPrimitives.ReadUInt16LittleEndian(frame[^CrcBytes..]);
        return Crc(frame[..^CrcBytes]) == sentCrc ? frame.Length : Damaged;
    }

    /// <summary>CRC-16/CCITT-FALSE.</summary>
    private static ushort Crc(ReadOnlySpan<byte> bytes)
    {
        const ushort polynomial = 0x1021;
        ushort crc = 0xFFFF;
        foreach (byte value in bytes)
        {
            crc ^= (ushort)(value << 8);
            for (int bit = 0; bit < 8; bit++)
            {
                bool carries = (crc & 0x8000) != 0;
                crc <<= 1;
                if (carries)
                    crc ^= polynomial;
            }
        }

        return crc;
    }
}
