using System.Buffers;
using System.Buffers.Binary;
using System.Numerics;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Simulation;

/// <summary>A UM6 or UM7, broadcasting at 50 Hz.</summary>
internal sealed class SimulatedUm(World world, bool isUm7, double roll, double pitch, SeededRandom random)
    : SimulatedImu(world, roll, pitch, random)
{
    private const double PeriodSeconds = 0.02;

    // A packet's type. A batch counts its four-byte registers from the third bit on, which equals its length in bytes.
    private const byte HasData = 0x80;
    private const byte IsBatch = 0x40;

    // Where each broadcast starts.
    private const byte Um7ProcessedRegister = 0x61;
    private const byte Um6GyroRegister = 0x5C;
    private const byte Um6AccelerometerRegister = 0x5E;

    private const float Um6DegreesPerSecondPerCount = 0.0610352f;
    private const float Um6GravitiesPerCount = 0.000183105f;

    private double nextBroadcastAt;

    public static byte[] Packet(byte address, byte[] data)
    {
        int type = data.Length == 0 ? 0 : HasData + IsBatch + data.Length;
        byte[] packet = [.. "snp"u8, (byte)type, address, .. data];
        int checksum = packet.Sum(value => value);
        return [.. packet, (byte)(checksum >> 8), (byte)checksum];
    }

    /// <summary>Big-endian, one to a register.</summary>
    public static byte[] Floats(params float[] values) =>
        [.. values.SelectMany(value => BitConverter.GetBytes(value).Reverse())];

    /// <summary>Three big-endian 16-bit numbers, padded to two registers.</summary>
    public static byte[] Words(Vector3 values)
    {
        byte[] registers = new byte[8];
        for (int axis = 0; axis < 3; axis++)
            BinaryPrimitives.WriteInt16BigEndian(registers.AsSpan(2 * axis), (short)MathF.Round(values[axis]));
        return registers;
    }

    /// <summary>Acknowledges a write to one register, and ignores what was written.</summary>
    public override void Receive(ReadOnlySpan<byte> bytes, double now)
    {
        if (bytes is [(byte)'s', (byte)'n', (byte)'p', HasData, byte address, ..])
            Outgoing.Write(Packet(address, []));
    }

    public override void Advance(double now)
    {
        if (!TryStartPeriod(ref nextBroadcastAt, PeriodSeconds, now))
            return;
        (Vector3 rate, Vector3 gravity) = Measure();
        if (isUm7)
        {
            float time = (float)now;
            byte[] gyro = Floats(rate.X, rate.Y, rate.Z, time);
            byte[] accelerometer = Floats(gravity.X, gravity.Y, gravity.Z, time);
            byte[] magnetometer = Floats(0.5f, 0, 0.75f, time);
            Outgoing.Write(Packet(Um7ProcessedRegister, [.. gyro, .. accelerometer, .. magnetometer]));
        }
        else
        {
            Outgoing.Write(Packet(Um6GyroRegister, Words(rate / Um6DegreesPerSecondPerCount)));
            Outgoing.Write(Packet(Um6AccelerometerRegister, Words(gravity / Um6GravitiesPerCount)));
        }
    }
}
