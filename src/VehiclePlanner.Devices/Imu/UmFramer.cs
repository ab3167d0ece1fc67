using System.Buffers;
using System.Buffers.Binary;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Devices;

/// <summary>The packets of the UM6 and UM7: "snp", a type, an address, up to 15 registers and a sum.</summary>
internal sealed class UmFramer() : Framer(MaxPacketBytes)
{
    private const int TypeOffset = 3;
    private const int AddressOffset = 4;
    private const int DataOffset = 5;
    private const int RegisterBytes = 4;
    private const int SumBytes = 2;
    private const int EmptyPacketBytes = DataOffset + SumBytes;
    private const int MaxPacketBytes = EmptyPacketBytes + 15 * RegisterBytes;

    // The bits of the type. The batch's length lies where it reads as a count of bytes.
    private const int HasData = 0x80;
    private const int IsBatch = 0x40;
    private const int BatchBytesMask = 0x3C;
    private const int IsHidden = 0x02;

    private const int HealthRegister = 0x55;

    private const int Um7GyroRegister = 0x61;
    private const int Um7GyroTimeRegister = 0x64;
    private const int Um7AccelerationRegister = 0x65;
    private const int Um7EulerRegister = 0x70;
    private const double Um7RadiansPerEulerUnit = Angles.Degree / 91.02222;
    private const double MetresPerSecondSquaredPerG = 9.80665;

    private const int Um6GyroRegister = 0x5C;
    private const int Um6AccelerationRegister = 0x5E;
    private const int Um6EulerRegister = 0x62;
    private const double Um6RadiansPerSecondPerUnit = 0.0610352 * Angles.Degree;
    private const double Um6MetresPerSecondSquaredPerUnit = 0.00179639;
    private const double Um6RadiansPerEulerUnit = 0.0109863 * Angles.Degree;

    private static ReadOnlySpan<byte> PacketStart => "snp"u8;

    public static void WriteRegister(IBufferWriter<byte> output, byte address, uint value)
    {
        Span<byte> packet = stackalloc byte[EmptyPacketBytes + RegisterBytes];
        PacketStart.CopyTo(packet);
        packet[TypeOffset] = HasData;
        packet[AddressOffset] = address;
        BinaryPrimitives.WriteUInt32BigEndian(packet[DataOffset..], value);
        BinaryPrimitives.WriteUInt16BigEndian(packet[^SumBytes..], Sum(packet[..^SumBytes]));
        output.Write(packet);
    }

    /// <summary>The two models use the same addresses for different things, so the model must be known.</summary>
    public static ImuReading Decode(ReadOnlySpan<byte> packet, ImuModel model)
    {
        ReadOnlySpan<byte> healthBytes = Registers(packet, HealthRegister, count: 1);
        uint? health = healthBytes.IsEmpty ? null : BinaryPrimitives.ReadUInt32BigEndian(healthBytes);
        return model == ImuModel.Um7 ? DecodeUm7(packet, health) : DecodeUm6(packet, health);
    }

    protected override int Measure(ReadOnlySpan<byte> bytes, int examined)
    {
        ReadOnlySpan<byte> start = bytes[..Math.Min(bytes.Length, PacketStart.Length)];
        if (!PacketStart.StartsWith(start))
            return NotAFrame;
        if (bytes.Length <= TypeOffset)
            return Incomplete;
        int length = EmptyPacketBytes + DataBytes(bytes[TypeOffset]);
        if (bytes.Length < length)
            return Incomplete;
        ReadOnlySpan<byte> packet = bytes[..length];
        ushort sentSum = BinaryPrimitives.ReadUInt16BigEndian(packet[^SumBytes..]);
        return Sum(packet[..^SumBytes]) == sentSum ? length : Damaged;
    }

    private static ImuReading DecodeUm7(ReadOnlySpan<byte> packet, uint? health)
    {
        Axes? gyro = ThreeFloats(packet, Um7GyroRegister, Angles.Degree);
        Axes? acceleration = ThreeFloats(packet, Um7AccelerationRegister, MetresPerSecondSquaredPerG);
        Axes? euler = ThreeShorts(packet, Um7EulerRegister, Um7RadiansPerEulerUnit);
        ReadOnlySpan<byte> timeBytes = Registers(packet, Um7GyroTimeRegister, count: 1);
        double? time = timeBytes.IsEmpty ? null : BinaryPrimitives.ReadSingleBigEndian(timeBytes);
        return new ImuReading(gyro, acceleration, euler, health) { Time = time };
    }

    private static ImuReading DecodeUm6(ReadOnlySpan<byte> packet, uint? health)
    {
        Axes? gyro = ThreeShorts(packet, Um6GyroRegister, Um6RadiansPerSecondPerUnit);
        Axes? acceleration = ThreeShorts(packet, Um6AccelerationRegister, Um6MetresPerSecondSquaredPerUnit);
        Axes? euler = ThreeShorts(packet, Um6EulerRegister, Um6RadiansPerEulerUnit);
        return new ImuReading(gyro, acceleration, euler, health);
    }

    private static int DataBytes(byte type)
    {
        if ((type & HasData) == 0)
            return 0;
        return (type & IsBatch) == 0 ? RegisterBytes : type & BatchBytesMask;
    }

    private static ushort Sum(ReadOnlySpan<byte> bytes)
    {
        int sum = 0;
        foreach (byte value in bytes)
            sum += value;
        return (ushort)sum;
    }

    /// <summary>
    /// Empty unless the packet holds them all. How registers are grouped into packets depends on the sensor's settings.
    /// </summary>
    private static ReadOnlySpan<byte> Registers(ReadOnlySpan<byte> packet, int address, int count)
    {
        if ((packet[TypeOffset] & IsHidden) != 0)
            return [];
        ReadOnlySpan<byte> data = packet[DataOffset..^SumBytes];
        int offset = RegisterBytes * (address - packet[AddressOffset]);
        int length = RegisterBytes * count;
        return offset >= 0 && offset + length <= data.Length ? data.Slice(offset, length) : [];
    }

    private static Axes? ThreeFloats(ReadOnlySpan<byte> packet, int address, double scale)
    {
        ReadOnlySpan<byte> bytes = Registers(packet, address, count: 3);
        if (bytes.IsEmpty)
            return null;
        float x = BinaryPrimitives.ReadSingleBigEndian(bytes);
        float y = BinaryPrimitives.ReadSingleBigEndian(bytes[4..]);
        float z = BinaryPrimitives.ReadSingleBigEndian(bytes[8..]);
        return new Axes(x, y, z) * scale;
    }

    private static Axes? ThreeShorts(ReadOnlySpan<byte> packet, int address, double scale)
    {
        ReadOnlySpan<byte> bytes = Registers(packet, address, count: 2);
        if (bytes.IsEmpty)
            return null;
        short x = BinaryPrimitives.ReadInt16BigEndian(bytes);
        short y = BinaryPrimitives.ReadInt16BigEndian(bytes[2..]);
        short z = BinaryPrimitives.ReadInt16BigEndian(bytes[4..]);
        return new Axes(x, y, z) * scale;
    }
}
