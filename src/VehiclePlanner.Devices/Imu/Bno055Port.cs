using System.Device.I2c;
using System.Numerics;
using System.Runtime.InteropServices;
using Iot.Device.Bno055;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Devices;

/// <summary>
/// Polls a BNO055 through Iot.Device.Bindings. Each read gives six floats, so that it can be recorded like any other
/// device.
/// </summary>
internal sealed class Bno055Port : IDevicePort
{
    private const int PollMs = 15;

    private readonly I2cDevice bus;
    private readonly Bno055Sensor sensor;

    public Bno055Port(Func<I2cDevice> open)
    {
        bus = WithIOExceptions(open);
        try
        {
            sensor = WithIOExceptions(() => new Bno055Sensor(bus, OperationMode.AccelerometerGyroscope));
        }
        catch
        {
            bus.Dispose();
            throw;
        }
    }

    /// <summary>Decodes what <see cref="Read"/> gave; null if that was nothing.</summary>
    public static ImuReading? Decode(ReadOnlySpan<byte> bytes)
    {
        if (MemoryMarshal.Cast<byte, Vector3>(bytes) is not [Vector3 gyro, Vector3 acceleration])
            return null;
        return new ImuReading(ToAxes(gyro) * Angles.Degree, ToAxes(acceleration));
    }

    public int Read(Span<byte> buffer, TimeSpan wait)
    {
        Thread.Sleep(PollMs);
        Vector3 gyro = WithIOExceptions(() => sensor.Gyroscope);
        Vector3 acceleration = WithIOExceptions(() => sensor.Accelerometer);

        // After a brown-out the chip is back in its configuration mode, where every reading is zero.
        if (acceleration == Vector3.Zero)
            return 0;
        ReadOnlySpan<Vector3> reading = [gyro, acceleration];
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(reading);
        bytes.CopyTo(buffer);
        return bytes.Length;
    }

    public void Write(ReadOnlySpan<byte> bytes) => throw new IOException("a BNO055 takes no bytes");

    public void Dispose() => bus.Dispose();

    private static Axes ToAxes(Vector3 vector) => new(vector.X, vector.Y, vector.Z);

    /// <summary>The binding throws plain exceptions when the chip is absent or is another one.</summary>
    private static T WithIOExceptions<T>(Func<T> action)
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
