using System.Buffers;
using System.Buffers.Binary;

namespace VehiclePlanner.Devices;

/// <summary>The frames of Clearpath's Horizon protocol: AA, a length and its complement, a header, 55, the payload and a CRC.</summary>
internal sealed class HorizonFramer() : Framer(LongestFrame)
{
    private const int LongestFrame = 258;
    private const int HeaderLength = 12;

    public static int TypeOf(ReadOnlySpan<byte> frame) => BinaryPrimitives.ReadUInt16LittleEndian(frame[9..]);

    public static uint StampOf(ReadOnlySpan<byte> frame) => BinaryPrimitives.ReadUInt32LittleEndian(frame[4..]);

    public static ReadOnlySpan<byte> PayloadOf(ReadOnlySpan<byte> frame) => frame[HeaderLength..^2];

    /// <summary>Every payload that the daemon sends is a run of 16-bit words.</summary>
    public static void Write(IBufferWriter<byte> output, int type, uint stamp, params ReadOnlySpan<short> words)
    {
        Span<byte> frame = stackalloc byte[HeaderLength + 2 * words.Length + 2];
        (frame[0], frame[1], frame[2], frame[11]) = (0xAA, (byte)(frame.Length - 3), (byte)~(frame.Length - 3), 0x55);
        BinaryPrimitives.WriteUInt32LittleEndian(frame[4..], stamp);
        BinaryPrimitives.WriteUInt16LittleEndian(frame[9..], (ushort)type);
        for (int word = 0; word < words.Length; word++)
            BinaryPrimitives.WriteInt16LittleEndian(frame[(HeaderLength + 2 * word)..], words[word]);
        BinaryPrimitives.WriteUInt16LittleEndian(frame[^2..], Crc(frame[..^2]));
        output.Write(frame);
    }

    protected override int Measure(ReadOnlySpan<byte> bytes, int examined)
    {
        if (
            bytes[0] != 0xAA
            || (bytes.Length > 2 && (bytes[1] < HeaderLength - 1 || bytes[1] + bytes[2] != 0xFF))
            || (bytes.Length > 11 && bytes[11] != 0x55)
        )
            return NotAFrame;
        if (bytes.Length < 3 || bytes.Length < bytes[1] + 3)
            return Incomplete;
        int length = bytes[1] + 3;
        return Crc(bytes[..(length - 2)]) == BinaryPrimitives.ReadUInt16LittleEndian(bytes[(length - 2)..])
            ? length
            : Damaged;
    }

    /// <summary>CRC-16/CCITT-FALSE.</summary>
    private static ushort Crc(ReadOnlySpan<byte> bytes)
    {
        int crc = 0xFFFF;
        foreach (byte value in bytes)
        {
            crc ^= value << 8;
            for (int bit = 0; bit < 8; bit++)
                crc = (crc << 1 ^ ((crc & 0x8000) != 0 ? 0x1021 : 0)) & 0xFFFF;
        }

        return (ushort)crc;
    }
}
