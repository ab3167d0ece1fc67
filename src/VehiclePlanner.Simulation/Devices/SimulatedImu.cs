using System.Buffers;
using System.Numerics;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Simulation;

/// <summary>A gyro and an accelerometer on level ground, mounted with a roll and a pitch.</summary>
internal abstract class SimulatedImu(World world, double roll, double pitch, SeededRandom random) : SimulatedDevice
{
    private readonly Vector3 up = Vector3.Transform(
        Vector3.UnitZ,
        Matrix4x4.CreateRotationY((float)-pitch) * Matrix4x4.CreateRotationX((float)-roll)
    );

    private (Vector3, Vector3) reading;

    /// <summary>In radians a second.</summary>
    public double Bias { get; set; } = 0.01;

    /// <summary>In degrees a second, and in gravities.</summary>
    protected (Vector3 Rate, Vector3 Gravity) Measure() =>
        reading = IsFrozen
            ? reading
            : (up * (float)((world.TurnRate + Bias) / Angles.Degree) + Noise(0.2), up + Noise(0.01));

    private Vector3 Noise(double sigma) =>
        new((float)random.Gaussian(sigma), (float)random.Gaussian(sigma), (float)random.Gaussian(sigma));
}

/// <summary>A UM6 or UM7, broadcasting at 50 Hz.</summary>
internal sealed class SimulatedUm(World world, bool isUm7, double roll, double pitch, SeededRandom random)
    : SimulatedImu(world, roll, pitch, random)
{
    private double next;

    public static byte[] Packet(byte address, byte[] data)
    {
        byte[] packet = [.. "snp"u8, (byte)(data.Length == 0 ? 0 : 0xC0 + data.Length), address, .. data];
        int sum = packet.Sum(value => value);
        return [.. packet, (byte)(sum >> 8), (byte)sum];
    }

    public static byte[] Floats(params float[] values) =>
        [.. values.SelectMany(value => BitConverter.GetBytes(value).Reverse())];

    public static byte[] Words(Vector3 values) =>
        [
            .. ((float[])[values.X, values.Y, values.Z, 0]).SelectMany(value =>
                BitConverter.GetBytes((short)MathF.Round(value)).Reverse()
            ),
        ];

    public override void Receive(ReadOnlySpan<byte> bytes, double now)
    {
        if (bytes is [(byte)'s', (byte)'n', (byte)'p', 0x80, byte address, ..])
            Outgoing.Write(Packet(address, []));
    }

    public override void Advance(double now)
    {
        if (!IsDue(ref next, 0.02, now))
            return;
        ((Vector3 rate, Vector3 gravity), float time) = (Measure(), (float)now);
        if (isUm7)
            Outgoing.Write(
                Packet(
                    0x61,
                    Floats(rate.X, rate.Y, rate.Z, time, gravity.X, gravity.Y, gravity.Z, time, 0.5f, 0, 0.75f, time)
                )
            );
        else
            Outgoing.Write<byte>([
                .. Packet(0x5C, Words(rate / 0.0610352f)),
                .. Packet(0x5E, Words(gravity / 0.000183105f)),
            ]);
    }
}

/// <summary>A BNO055 in its UART mode, since a program cannot stand in for an I2C bus.</summary>
internal sealed class SimulatedBno055(World world, double roll, double pitch, SeededRandom random)
    : SimulatedImu(world, roll, pitch, random)
{
    private const int Acceleration = 0x08;
    private const int Gyro = 0x14;
    private const int OperatingMode = 0x3D;

    private readonly List<byte> heard = [];
    private readonly byte[] registers = [0xA0, .. new byte[511]];

    public override void Receive(ReadOnlySpan<byte> bytes, double now)
    {
        heard.AddRange(bytes);
        while (
            heard is [byte start, byte isRead, byte register, byte count, ..]
            && heard.Count >= 4 + (isRead == 1 || start != 0xAA ? 0 : count)
        )
        {
            if (start == 0xAA && isRead == 0)
                heard.CopyTo(4, registers, register, count);
            if (start == 0xAA)
                Outgoing.Write<byte>(isRead == 1 ? [0xBB, count, .. registers.AsSpan(register, count)] : [0xEE, 0x01]);
            heard.RemoveRange(
                0,
                start != 0xAA ? 1
                    : isRead == 1 ? 4
                    : 4 + count
            );
        }
    }

    public override void Advance(double now)
    {
        (Vector3 rate, Vector3 gravity) = Measure();
        Store(Acceleration, gravity * 980.665f);
        Store(Gyro, rate * 16);
    }

    private void Store(int register, Vector3 values)
    {
        for (int axis = 0; axis < 3; axis++)
            BitConverter.TryWriteBytes(
                registers.AsSpan(register + 2 * axis),
                registers[OperatingMode] == 0 ? (short)0 : (short)MathF.Round(values[axis])
            );
    }
}
