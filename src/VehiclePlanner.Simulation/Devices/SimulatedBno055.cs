using System.Buffers;
using System.Buffers.Binary;
using System.Numerics;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Simulation;

/// <summary>A BNO055 in its UART mode, since a program cannot stand in for an I2C bus.</summary>
internal sealed class SimulatedBno055(World world, double roll, double pitch, SeededRandom random)
    : SimulatedImu(world, roll, pitch, random)
{
    // A request is a start byte, an operation, a register and a count. Unless it is a read, that many bytes follow.
    private const int HeaderBytes = 4;
    private const byte StartByte = 0xAA;
    private const byte WriteOperation = 0;
    private const byte ReadOperation = 1;

    // Replies.
    private const byte DataReply = 0xBB;
    private const byte StatusReply = 0xEE;
    private const byte WriteSucceeded = 0x01;

    private const int AccelerationRegister = 0x08;
    private const int GyroRegister = 0x14;
    private const int OperatingModeRegister = 0x3D;

    private const byte ChipId = 0xA0;

    /// <summary>The mode that it starts in, in which it measures nothing.</summary>
    private const byte ConfigurationMode = 0;

    private const float CountsPerGravity = 980.665f;
    private const float CountsPerDegreePerSecond = 16;

    private readonly List<byte> received = [];

    /// <summary>Long enough for any count from any register.</summary>
    private readonly byte[] registers = [ChipId, .. new byte[511]];

    public override void Receive(ReadOnlySpan<byte> bytes, double now)
    {
        received.AddRange(bytes);
        while (received is [byte start, byte operation, byte register, byte count, ..])
        {
            if (start != StartByte)
            {
                received.RemoveAt(0);
                continue;
            }

            int length = operation == ReadOperation ? HeaderBytes : HeaderBytes + count;
            if (received.Count < length)
                return;
            if (operation == WriteOperation)
                received.CopyTo(HeaderBytes, registers, register, count);
            if (operation == ReadOperation)
                Outgoing.Write<byte>([DataReply, count, .. registers.AsSpan(register, count)]);
            else
                Outgoing.Write<byte>([StatusReply, WriteSucceeded]);
            received.RemoveRange(0, length);
        }
    }

    public override void Advance(double now)
    {
        (Vector3 rate, Vector3 gravity) = Measure();
        Store(AccelerationRegister, gravity * CountsPerGravity);
        Store(GyroRegister, rate * CountsPerDegreePerSecond);
    }

    private void Store(int register, Vector3 counts)
    {
        bool isMeasuring = registers[OperatingModeRegister] != ConfigurationMode;
        for (int axis = 0; axis < 3; axis++)
        {
            short value = isMeasuring ? (short)MathF.Round(counts[axis]) : (short)0;
            BinaryPrimitives.WriteInt16LittleEndian(registers.AsSpan(register + 2 * axis), value);
        }
    }
}
