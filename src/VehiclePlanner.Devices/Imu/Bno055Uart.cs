using System.Device.I2c;

namespace VehiclePlanner.Devices;

/// <summary>The BNO055's registers through its UART protocol, dressed as an I2C device for the binding.</summary>
internal sealed class Bno055Uart(IDevicePort line) : I2cDevice
{
    private const byte RequestStart = 0xAA;
    private const byte WriteRequest = 0;
    private const byte ReadRequest = 1;
    private const byte ReadReply = 0xBB;
    private const byte StatusReply = 0xEE;
    private const byte WriteSucceeded = 0x01;
    private const byte SystemTriggerRegister = 0x3F;
    private const string NoAnswer = "the BNO055 does not answer";

    // The chip often answers "bus overrun", and the request is then simply repeated.
    private const int MaxTries = 3;

    private static readonly TimeSpan ReplyTimeout = TimeSpan.FromMilliseconds(200);

    private byte register;

    public override I2cConnectionSettings ConnectionSettings { get; } = new(0, Bno055Address.DefaultI2cAddress);

    public override void Read(Span<byte> buffer)
    {
        Span<byte> head = stackalloc byte[2];
        for (int tries = 0; tries < MaxTries; tries++)
        {
            line.Write([RequestStart, ReadRequest, register, (byte)buffer.Length]);
            bool dataFollows = TryFill(head) && head[0] == ReadReply && head[1] == buffer.Length;
            if (dataFollows && TryFill(buffer))
                return;
        }

        throw new IOException(NoAnswer);
    }

    /// <summary>As on I2C, the first byte selects a register, and any further bytes are written to it.</summary>
    public override void Write(ReadOnlySpan<byte> buffer)
    {
        register = buffer[0];
        ReadOnlySpan<byte> data = buffer[1..];
        if (data.IsEmpty)
            return;
        Span<byte> reply = stackalloc byte[2];
        for (int tries = 0; tries < MaxTries; tries++)
        {
            line.Write([RequestStart, WriteRequest, register, (byte)data.Length, .. data]);
            bool isWritten = TryFill(reply) && reply is [StatusReply, WriteSucceeded];

            // A reset may cut its own answer off.
            if (isWritten || register == SystemTriggerRegister)
                return;
        }

        throw new IOException(NoAnswer);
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
        while (!buffer.IsEmpty)
        {
            int count = line.Read(buffer, ReplyTimeout);
            if (count == 0)
                return false;
            buffer = buffer[count..];
        }

        return true;
    }
}
