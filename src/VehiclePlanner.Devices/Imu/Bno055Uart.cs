using System.Device.I2c;

namespace VehiclePlanner.Devices;

/// <summary>The BNO055's registers through its UART protocol, dressed as an I2C device for the binding.</summary>
internal sealed class Bno055Uart(IDevicePort line) : I2cDevice
{
    private const byte Request = 0xAA;
    private const byte ReadReply = 0xBB;
    private const byte Status = 0xEE;
    private const byte Written = 0x01;
    private const byte SystemTrigger = 0x3F;
    private const int MostTries = 3;

    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(200);

    private byte register;

    public override I2cConnectionSettings ConnectionSettings { get; } = new(0, 0x28);

    /// <summary>The chip often answers "bus overrun", and the request is then simply repeated.</summary>
    public override void Read(Span<byte> buffer)
    {
        Span<byte> head = stackalloc byte[2];
        for (int tries = 0; tries < MostTries; tries++)
        {
            line.Write([Request, 1, register, (byte)buffer.Length]);
            if (TryFill(head) && head[0] == ReadReply && head[1] == buffer.Length && TryFill(buffer))
                return;
        }

        throw new IOException("the BNO055 does not answer");
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        Span<byte> reply = stackalloc byte[2];
        register = buffer[0];
        for (int tries = 0; buffer.Length > 1; tries++)
        {
            if (tries == MostTries)
                throw new IOException("the BNO055 does not answer");
            line.Write([Request, 0, register, (byte)(buffer.Length - 1), .. buffer[1..]]);

            // A reset may cut its own answer off.
            if ((TryFill(reply) && reply is [Status, Written]) || register == SystemTrigger)
                return;
        }
    }

    public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
    {
        Write(writeBuffer);
        Read(readBuffer);
    }

    protected override void Dispose(bool disposing)
    {
        line.Dispose();
        base.Dispose(disposing);
    }

    private bool TryFill(Span<byte> buffer)
    {
        while (!buffer.IsEmpty && line.Read(buffer, Patience) is > 0 and int count)
            buffer = buffer[count..];
        return buffer.IsEmpty;
    }
}
