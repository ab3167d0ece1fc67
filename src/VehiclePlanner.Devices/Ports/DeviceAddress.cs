using VehiclePlanner.Maps;

namespace VehiclePlanner.Devices;

/// <summary>Where a device is plugged in.</summary>
internal abstract record DeviceAddress
{
    /// <summary>What to check when it cannot be opened.</summary>
    public abstract string Remedy { get; }

    public abstract IDevicePort Open(CancellationToken stop);
}

internal sealed record TcpAddress(string Host, int Port) : DeviceAddress
{
    public override string Remedy => "Check the device's power and cable, and that this computer is on its network.";

    public override IDevicePort Open(CancellationToken stop) => new TcpPort(this, stop);

    public override string ToString() => $"{Host}:{Port}";
}

internal sealed record SerialAddress(string Path, int Baud) : DeviceAddress
{
    public override string Remedy =>
        "Check the cable, the path (ls /dev/serial/by-id), and that this user is in the group dialout.";

    public static SerialAddress Read(Field section, string configPath, int defaultBaud) =>
        new(
            InputFile.Beside(configPath, section["device"].Text()),
            section.Optional("baud")?.Integer(1200, 4_000_000) ?? defaultBaud
        );

    public override IDevicePort Open(CancellationToken stop) => new SerialLine(this);

    public override string ToString() => Path;
}
