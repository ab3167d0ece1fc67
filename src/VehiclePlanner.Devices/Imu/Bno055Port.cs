using System.Device.I2c;
using System.Globalization;
using System.Runtime.InteropServices;
using Iot.Device.Bno055;
using VehiclePlanner.Maps;
using Floats = System.Numerics.Vector3;

namespace VehiclePlanner.Devices;

/// <summary>A BNO055 on an I2C bus such as /dev/i2c-1, or, at any other path, in its UART mode.</summary>
internal sealed record Bno055Address(SerialAddress Line, int I2cAddress) : DeviceAddress
{
    private const string Buses = "/dev/i2c-";

    public override string Remedy =>
        "Check the wiring and imu.address, and that this user is in the group i2c (or dialout, for UART mode).";

    public override IDevicePort Open(CancellationToken stop) =>
        new Bno055Port(() =>
            Line.Path.StartsWith(Buses, StringComparison.Ordinal)
            && int.TryParse(Line.Path[Buses.Length..], CultureInfo.InvariantCulture, out int bus)
                ? I2cDevice.Create(new(bus, I2cAddress))
                : new Bno055Uart(Line.Open(stop))
        );

    public override string ToString() => Line.Path;
}

/// <summary>Polls a BNO055 through Iot.Device.Bindings. Each read gives six floats, so that it can be recorded like any other device.</summary>
internal sealed class Bno055Port : IDevicePort
{
    private const int PollMs = 15;
    private const int ReadingBytes = 24;

    private readonly I2cDevice bus;
    private readonly Bno055Sensor sensor;

    public Bno055Port(Func<I2cDevice> open)
    {
        bus = Guard(open);
        try
        {
            sensor = Guard(() => new Bno055Sensor(bus, OperationMode.AccelerometerGyroscope));
        }
        catch
        {
            bus.Dispose();
            throw;
        }
    }

    public static ImuReading? Decode(ReadOnlySpan<byte> bytes) =>
        MemoryMarshal.Cast<byte, Floats>(bytes) is [var gyro, var acceleration]
            ? new(
                new Axes(gyro.X, gyro.Y, gyro.Z) * Angles.Degree,
                new Axes(acceleration.X, acceleration.Y, acceleration.Z)
            )
            : null;

    public int Read(Span<byte> buffer, TimeSpan wait)
    {
        Thread.Sleep(PollMs);
        Floats[] reading = Guard(() => (Floats[])[sensor.Gyroscope, sensor.Accelerometer]);

        // After a brown-out the chip is back in its configuration mode, where every reading is zero.
        if (reading[1] == Floats.Zero)
            return 0;
        MemoryMarshal.AsBytes<Floats>(reading).CopyTo(buffer);
        return ReadingBytes;
    }

    public void Write(ReadOnlySpan<byte> bytes) => throw new IOException("a BNO055 takes no bytes");

    public void Dispose() => bus.Dispose();

    /// <summary>The binding throws plain exceptions when the chip is absent or is another one.</summary>
    private static T Guard<T>(Func<T> action)
    {
        try
        {
            return action();
        }
        catch (Exception error) when (error is not (IOException or OutOfMemoryException))
        {
            throw new IOException(error.Message);
        }
    }
}
