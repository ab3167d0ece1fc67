using System.Buffers;
using System.Buffers.Binary;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Devices;

/// <summary>What one packet says, in the sensor's axes: radians a second, metres a second squared, and radians.</summary>
internal readonly record struct ImuReading(Axes? Gyro, Axes? Acceleration, Axes? Euler = null, uint? Health = null)
{
    /// <summary>Of the gyro reading, in seconds of the sensor's clock. Only a UM7 has one.</summary>
    public double? Time { get; init; }
}

/// <summary>The packets of the UM6 and UM7: "snp", a type, an address, up to 15 registers and a sum.</summary>
internal sealed class UmFramer() : Framer(LongestPacket)
{
    private const int LongestPacket = 67;
    private const int HasData = 0x80;
    private const int IsBatch = 0x40;
    private const int IsHidden = 0x02;
    private const double Gravity = 9.80665;

    public static void WriteRegister(IBufferWriter<byte> output, byte address, uint value)
    {
        byte[] packet = [(byte)'s', (byte)'n', (byte)'p', HasData, address, 0, 0, 0, 0, 0, 0];
        BinaryPrimitives.WriteUInt32BigEndian(packet.AsSpan(5), value);
        BinaryPrimitives.WriteUInt16BigEndian(packet.AsSpan(9), Sum(packet));
        output.Write(packet);
    }

    /// <summary>The two models use the same addresses for different things, so the model must be known.</summary>
    public static ImuReading Decode(ReadOnlySpan<byte> packet, ImuModel model)
    {
        uint? health = Registers(packet, 0x55, 1) is { IsEmpty: false } word
            ? BinaryPrimitives.ReadUInt32BigEndian(word)
            : null;
        return model == ImuModel.Um7
            ? new(
                Floats(Registers(packet, 0x61, 3)) * Angles.Degree,
                Floats(Registers(packet, 0x65, 3)) * Gravity,
                Words(Registers(packet, 0x70, 2)) * (Angles.Degree / 91.02222),
                health
            )
            {
                Time = Registers(packet, 0x64, 1) is { IsEmpty: false } time
                    ? BinaryPrimitives.ReadSingleBigEndian(time)
                    : null,
            }
            : new(
                Words(Registers(packet, 0x5C, 2)) * (0.0610352 * Angles.Degree),
                Words(Registers(packet, 0x5E, 2)) * 0.00179639,
                Words(Registers(packet, 0x62, 2)) * (0.0109863 * Angles.Degree),
                health
            );
    }

    protected override int Measure(ReadOnlySpan<byte> bytes, int examined)
    {
        if (!"snp"u8.StartsWith(bytes[..Math.Min(bytes.Length, 3)]))
            return NotAFrame;
        if (bytes.Length < 4)
            return Incomplete;
        int length =
            7
            + (
                (bytes[3] & HasData) == 0 ? 0
                : (bytes[3] & IsBatch) == 0 ? 4
                : bytes[3] & 0x3C
            );
        return bytes.Length < length ? Incomplete
            : Sum(bytes[..(length - 2)]) == BinaryPrimitives.ReadUInt16BigEndian(bytes[(length - 2)..]) ? length
            : Damaged;
    }

    private static ushort Sum(ReadOnlySpan<byte> bytes)
    {
        int sum = 0;
        foreach (byte value in bytes)
            sum += value;
        return (ushort)sum;
    }

    /// <summary>Empty unless the packet holds them all. How registers are grouped into packets depends on the sensor's settings.</summary>
    private static ReadOnlySpan<byte> Registers(ReadOnlySpan<byte> packet, int address, int count)
    {
        int offset = 4 * (address - packet[4]);
        return (packet[3] & IsHidden) == 0 && offset >= 0 && offset + 4 * count <= packet.Length - 7
            ? packet.Slice(5 + offset, 4 * count)
            : [];
    }

    private static Axes? Floats(ReadOnlySpan<byte> bytes) =>
        bytes.IsEmpty
            ? null
            : new(
                BinaryPrimitives.ReadSingleBigEndian(bytes),
                BinaryPrimitives.ReadSingleBigEndian(bytes[4..]),
                BinaryPrimitives.ReadSingleBigEndian(bytes[8..])
            );

    private static Axes? Words(ReadOnlySpan<byte> bytes) =>
        bytes.IsEmpty
            ? null
            : new(
                BinaryPrimitives.ReadInt16BigEndian(bytes),
                BinaryPrimitives.ReadInt16BigEndian(bytes[2..]),
                BinaryPrimitives.ReadInt16BigEndian(bytes[4..])
            );
}
