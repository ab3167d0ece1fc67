using System.Device.I2c;
using System.Globalization;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Devices;

/// <summary>A BNO055 on an I2C bus such as /dev/i2c-1, or, at any other path, in its UART mode.</summary>
internal sealed record Bno055Address(SerialAddress Line, int I2cAddress) : DeviceAddress
{
    public const int DefaultI2cAddress = 0x28;

    private const int AlternativeI2cAddress = 0x29;
    private const string BusPrefix = "/dev/i2c-";

    public override string Remedy =>
        "Check the wiring and imu.address, and that this user is in the group i2c (or dialout, for UART mode).";

    public static Bno055Address Read(Field section, SerialAddress line) =>
        new(line, section.Optional("address")?.Integer(DefaultI2cAddress, AlternativeI2cAddress) ?? DefaultI2cAddress);

    public override IDevicePort Open(CancellationToken stop) => new Bno055Port(() => OpenBus(stop));

    public override string ToString() => Line.Path;

    private I2cDevice OpenBus(CancellationToken stop)
    {
        bool isBus = Line.Path.StartsWith(BusPrefix, StringComparison.Ordinal);
        if (isBus && int.TryParse(Line.Path[BusPrefix.Length..], CultureInfo.InvariantCulture, out int bus))
            return I2cDevice.Create(new I2cConnectionSettings(bus, I2cAddress));
        return new Bno055Uart(Line.Open(stop));
    }
}
